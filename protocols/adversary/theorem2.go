package adversary

import (
	"errors"
	"fmt"

	"github.com/conset/conset/linearize"
	"github.com/conset/conset/model"
	"github.com/conset/conset/protocols"
)

// Theorem2 defeats a candidate for test-and-set among any number of processes.
// spec is model.Queue() or model.Stack(). The candidate reports whether process
// id won. It may use a set of that spec for any key, and all start empty.
//
// The adversary runs ids alone until two of them do the same to the sets that
// they share: the ids below 1,024, then the powers of two, then ids scattered
// below 2³¹. The theorem promises such a pair only among infinitely many ids, so
// after 4 million steps it gives up, with an error that says so.
func Theorem2[K comparable, T any](spec model.Spec, testAndSet func(sets func(key K) protocols.Set[T], id int) bool) (*Defeat, error) {
	kind, err := kindOf(spec, testAndSet == nil)
	if err != nil {
		return nil, err
	}
	return defaultLimits.defeatTestAndSet(kind, func(p *process) any {
		return testAndSet(supply[K, T](p, kind, ""), p.id)
	})
}

// A kind is "queue" or "stack".
type kind string

const stack kind = "stack"

func kindOf(spec model.Spec, nilCandidate bool) (kind, error) {
	switch k := kind(spec.String()); {
	case nilCandidate:
		return "", errors.New("the candidate is nil")
	case k == "queue" || k == stack:
		return k, nil
	}
	return "", outsideTerms("the spec is %v: want model.Queue() or model.Stack()", spec)
}

func ruleOf[T any](k kind) model.F[T] {
	if k == stack {
		return func(items []T) int { return len(items) - 1 }
	}
	return func([]T) int { return 0 }
}

// supply returns p's way to the sets that the named object is built from.
func supply[K comparable, T any](p *process, k kind, object string) func(K) protocols.Set[T] {
	f := ruleOf[T](k)
	return func(key K) protocols.Set[T] { return open(p, place{object, string(k), key}, f) }
}

// defeatTestAndSet is Theorem 2 for a program whose answer is a bool.
func (l limits) defeatTestAndSet(k kind, prog program) (*Defeat, error) {
	solos, err := l.findTwins(prog)
	if err != nil {
		return nil, err
	}
	defeat, calls, err := l.replay(prog, solos, lockStep(k, solos), func(int) string { return "TestAndSet()" })
	if err != nil {
		return nil, err
	}
	defeat.Reason = fmt.Sprintf("not test-and-set: processes %d and %d both win", solos[0].id, solos[1].id)
	return defeat.confirm(linearize.CheckTestAndSet([]linearize.Attempt{
		{Call: calls[0].start, Return: calls[0].end, Won: answerOf[bool](solos[0])},
		{Call: calls[1].start, Return: calls[1].end, Won: answerOf[bool](solos[1])},
	}))
}

// lockStep returns which of two twins takes each step. They take turns on the
// sets that they share, which so hold their items alternately.
func lockStep(k kind, twins [2]solo) (order []int) {
	theirs := [2]footprint{footprintOf(twins[1]), footprintOf(twins[0])}
	rest := [2][]step{twins[0].steps, twins[1].steps}
	for {
		for j := range rest {
			for len(rest[j]) > 0 && !theirs[j][rest[j][0].place] {
				order, rest[j] = append(order, j), rest[j][1:]
			}
		}
		if len(rest[0]) == 0 {
			return order
		}
		if k == stack && rest[0][0].remove {
			order = append(order, 1, 0)
		} else {
			order = append(order, 0, 1)
		}
		rest[0], rest[1] = rest[0][1:], rest[1][1:]
	}
}
