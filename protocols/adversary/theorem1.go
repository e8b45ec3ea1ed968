package adversary

import (
	"errors"
	"fmt"

	"github.com/conset/conset/linearize"
	"github.com/conset/conset/model"
	"github.com/conset/conset/protocols"
)

// Theorem1 defeats a candidate for two-process consensus from one set, which
// starts empty and is driven by f. Process 0 runs decide on the input v0, and
// process 1 on v1. The inputs must differ.
func Theorem1[T any, V comparable](f func([]T) int, decide func(set protocols.Set[T], id int, input V) V, v0, v1 V) (*Defeat, error) {
	switch {
	case f == nil || decide == nil:
		return nil, errors.New("the rule or the candidate is nil")
	case alike(v0, v1):
		return nil, fmt.Errorf("both inputs are %s: they must differ, or there is nothing to agree on", show(v0))
	}
	inputs := [2]V{v0, v1}
	prog := func(p *process) any { return decide(open(p, place{}, guard(f)), p.id, inputs[p.id]) }

	var solos [2]solo
	for id, input := range inputs {
		var err error
		if solos[id], err = defaultLimits.alone(prog, id); err != nil {
			return nil, err
		}
		if !alike(solos[id].answer, input) {
			return nil, outsideTerms("process %d loses alone: it decides %s, and the only input is %s", id, show(solos[id].answer), show(input))
		}
	}
	order, err := interleave(f, solos)
	if err != nil {
		return nil, err
	}
	defeat, calls, err := defaultLimits.replay(prog, solos, order, func(id int) string { return fmt.Sprintf("Decide(%v)", inputs[id]) })
	if err != nil {
		return nil, err
	}
	defeat.Reason = fmt.Sprintf("not consensus: process 0 decides %v and process 1 decides %v", v0, v1)
	// replay has checked that each process gave the answer that it gave alone.
	return defeat.confirm(linearize.CheckConsensus([]linearize.Proposal[V]{
		{Call: calls[0].start, Return: calls[0].end, Value: v0, Decided: answerOf[V](solos[0])},
		{Call: calls[1].start, Return: calls[1].end, Value: v1, Decided: answerOf[V](solos[1])},
	}))
}

// answerOf allows for a nil answer of an interface type.
func answerOf[V any](s solo) V {
	answer, _ := s.answer.(V)
	return answer
}

// interleave returns which of the solo runs takes each step of their merge.
func interleave[T any](f model.F[T], solos [2]solo) (order []int, err error) {
	defer func() {
		if value := recover(); value != nil {
			fault, ok := value.(faultOfF)
			if !ok {
				panic(value)
			}
			err = fault.err
		}
	}()
	n := &numbering[T]{f: guard(f)}
	runs := [2][]move{n.number(0, solos[0].steps), n.number(1, solos[1].steps)}
	if err := model.CheckAxioms(f, n.items); err != nil {
		return nil, inconsistent(err)
	}
	merged, ok := merger{n.keeps}.merge(nil, runs)
	for _, moves := range [][]move{runs[0], runs[1], merged} {
		if err := n.audit(moves); err != nil {
			return nil, inconsistent(err)
		}
	}
	if !ok {
		return nil, inconsistent(errNoRanking)
	}
	for _, mv := range merged {
		order = append(order, mv.process)
	}
	return order, nil
}
