package protocheck

import (
	"errors"
	"fmt"
	"slices"

	"github.com/conset/conset/internal/campaign"
	"github.com/conset/conset/model/sched"
)

// ErrOtherCheck is wrapped in the error for a case that this check could never
// have made, as when one test holds several checks.
var ErrOtherCheck = errors.New("the case belongs to another check")

// Replay runs one case again, if it is within so many processes.
func (p Protocol) Replay(r campaign.Replay, processes int) (Account, error) {
	if r.Kind != string(p.Task) {
		return Account{}, fmt.Errorf("%w: its kind is %q, not %q", ErrOtherCheck, r.Kind, p.Task)
	}
	t, schedule, err := parseTrial(r.Case)
	if err != nil {
		return Account{}, err
	}
	if id := slices.Max(t.ids); id >= processes {
		return Account{}, fmt.Errorf("%w: it has a process %d", ErrOtherCheck, id)
	}
	for _, input := range t.inputs {
		if len(p.Inputs) > 0 && !slices.Contains(p.Inputs, input) {
			return Account{}, fmt.Errorf("%w: it has the input %d", ErrOtherCheck, input)
		}
	}
	return p.tell(t, sched.Schedule(schedule))
}

// replay takes a schedule that does not fit for the nearest one that does.
func (s *search) replay(t trial, schedule sched.Schedule) (sched.Outcome, error) {
	outcome, err := sched.Replay(s.fixed(t), schedule, s.shape(sched.Options{}))
	if err != nil && !errors.Is(err, sched.ErrMisfit) {
		return outcome, err
	}
	return outcome, s.misuseIn(&outcome)
}

// fixed returns the program of a trial whose tapes are all that is to be chosen.
func (s *search) fixed(t trial) sched.Program { return s.program(t, &chooser{tapes: t.clone().tapes}) }

// Illustrate returns one random schedule of the plainest case for so many processes.
func (p Protocol) Illustrate(processes int, seed uint64) (Account, error) {
	ids := upTo(processes)
	t := trial{ids: ids, inputs: p.plainest(ids), tapes: tapes{}}
	var schedule sched.Schedule
	visit := func(o sched.Outcome) { schedule = o.Schedule }
	sched.Explore(p.search(Limit{}).fixed(t), p.shape(sched.Options{Strategy: sched.Random, Seed: seed, MaxRuns: 1, Visit: visit}))
	return p.tell(t, schedule)
}

func (p Protocol) plainest(ids []int) []int {
	if len(p.Inputs) == 0 {
		return plainInputs(ids)
	}
	return slices.Repeat(p.Inputs[:1], len(ids))
}
