package protocheck

import (
	"cmp"
	"iter"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/conset/conset/model/sched"
)

// schedulesPerAttempt bounds each search for a simpler failure.
const schedulesPerAttempt = 2000

// scheduleShrinkTime is kept for the schedule, however long the rest took.
const scheduleShrinkTime = 2 * time.Second

// Shrink returns the simplest failure that it can reach from found by about the
// deadline, which may be zero: fewer processes, plainer inputs, F and states,
// and then fewer preemptions.
func (p Protocol) Shrink(found Found, deadline time.Time) (Account, error) {
	if found.outcome.Verdict == sched.Stuck {
		return p.tellStuck(found.trial, found.outcome), nil
	}
	s := p.search(Limit{Deadline: deadline})
	for simpler := &found; simpler != nil; simpler = s.simplify(found) {
		found = *simpler
	}
	if !deadline.IsZero() {
		s.limit.Deadline = deadline.Add(scheduleShrinkTime)
	}
	account, err := p.tell(found.trial, s.fewestPreemptions(found).Schedule)
	if err == nil && account.Reason == "" {
		err = errNotDeterministic
	}
	return account, err
}

// fewestPreemptions tries random schedules with fewer where there are too many to search.
func (s *search) fewestPreemptions(f Found) sched.Outcome {
	program := s.fixed(f.trial)
	options := s.shape(sched.Options{MaxRuns: schedulesPerAttempt, Deadline: s.limit.Deadline, Crashes: f.crashes()})
	best, minimal := sched.Shrink(program, f.outcome, options)
	for !minimal && best.Preemptions > 1 && !s.over() {
		fewer := options
		fewer.Strategy, fewer.MaxPreemptions = sched.Random, best.Preemptions-1
		failure := sched.Explore(program, fewer).Failure
		if !shrinkable(failure) || failure.Preemptions >= best.Preemptions {
			break
		}
		best, minimal = sched.Shrink(program, *failure, options)
	}
	return best
}

// waits reports whether the failure is one of wait-freedom. A crash is the
// plainest way to show those, and only clutters the others.
func (f Found) waits() bool {
	if cause := causeOf(f.outcome); cause != nil {
		return strings.HasPrefix(cause.Error(), notWaitFree)
	}
	return f.outcome.Verdict != sched.Panicked && f.outcome.Verdict != sched.Failed
}

func (f Found) crashes() int {
	if f.waits() {
		return len(f.trial.ids) - 1
	}
	return f.outcome.Crashes
}

// simplify returns a failure that is one change simpler, or nil. It keeps the
// schedule if it can, since to find another costs a search.
func (s *search) simplify(f Found) *Found {
	for t := range s.simplerTrials(f.trial) {
		if outcome, err := s.replay(t, f.outcome.Schedule); err == nil && shrinkable(&outcome) {
			return &Found{t, outcome}
		}
	}
	if f.outcome.Crashes > 0 && !f.waits() {
		if simpler := s.seek(f.trial, 0); simpler != nil {
			return simpler
		}
	}
	for t := range s.simplerTrials(f.trial) {
		if simpler := s.seek(t, min(f.crashes(), len(t.ids)-1)); simpler != nil {
			return simpler
		}
	}
	return nil
}

// seek looks for any failing schedule of a trial.
func (s *search) seek(t trial, crashes int) *Found {
	for _, strategy := range []sched.Strategy{sched.Exhaustive, sched.Random} {
		options := sched.Options{Strategy: strategy, Crashes: crashes, MaxRuns: schedulesPerAttempt, Deadline: s.limit.Deadline}
		result := sched.Explore(s.fixed(t), s.shape(options))
		if shrinkable(result.Failure) && s.misuseIn(result.Failure) == nil {
			return &Found{t, *result.Failure}
		}
		if result.Complete {
			break
		}
	}
	return nil
}

func shrinkable(o *sched.Outcome) bool {
	return o != nil && o.Verdict != sched.Passed && o.Verdict != sched.Stuck
}

// simplerTrials yields trials that are simpler than t, the boldest first, until the deadline.
func (s *search) simplerTrials(t trial) iter.Seq[trial] {
	return func(yield func(trial) bool) {
		for _, change := range slices.Concat(fewerProcesses(t), s.plainerCalls(t), plainerTapes(t.tapes)) {
			simpler := t.clone()
			if change(&simpler); s.over() || !yield(simpler) {
				return
			}
		}
	}
}

type change func(*trial)

func fewerProcesses(t trial) (changes []change) {
	for i := len(t.ids) - 1; i >= 0 && len(t.ids) > 1; i-- {
		changes = append(changes, func(t *trial) {
			t.late = t.late && i < len(t.ids)-1 && len(t.ids) > 2
			t.ids, t.inputs = slices.Delete(t.ids, i, i+1), slices.Delete(t.inputs, i, i+1)
		})
	}
	return changes
}

func (p Protocol) plainerCalls(t trial) (changes []change) {
	if ids := upTo(len(t.ids)); !slices.Equal(t.ids, ids) {
		changes = append(changes, func(t *trial) { t.ids = ids })
	}
	if inputs := p.plainest(t.ids); !slices.Equal(t.inputs, inputs) {
		changes = append(changes, func(t *trial) { t.inputs = inputs })
	}
	return changes
}

func plainerTapes(all tapes) (changes []change) {
	for _, key := range slices.SortedFunc(maps.Keys(all), func(a, b topic) int {
		return cmp.Or(cmp.Compare(b.subject, a.subject), cmp.Compare(a.set, b.set))
	}) {
		for _, tape := range plainerTape(trimZeros(all[key]), key.subject) {
			changes = append(changes, func(t *trial) { t.tapes[key] = tape })
		}
	}
	if len(changes) > 0 {
		changes = slices.Insert(changes, 0, func(t *trial) { t.tapes = tapes{} })
	}
	return changes
}

// plainerTape returns tapes with a smaller sum, or with no greater one and shorter.
func plainerTape(tape []int, of subject) (plainer [][]int) {
	if len(tape) == 0 {
		return nil
	}
	plainer = append(plainer, nil)
	if of == ofRule && !slices.Equal(tape, stackTape) {
		plainer = append(plainer, stackTape)
	}
	for i, pick := range tape {
		if pick > 0 && of == ofStart {
			plainer = append(plainer, slices.Delete(slices.Clone(tape), i, i+1))
		}
		for lower := range min(pick, 2) {
			plainer = append(plainer, slices.Replace(slices.Clone(tape), i, i+1, lower))
		}
	}
	return plainer
}

var stackTape = []int{1}
