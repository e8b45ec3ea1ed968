package linearize

import (
	"github.com/conset/conset/linearize/internal/witness"
	"github.com/conset/conset/model"
)

// findWitness decides a history that the monitor has passed, but whose batches
// or capacity matter. It takes turns, each time with more effort, at looking
// for an order of all calls, and at refuting the calls around the place where
// that search is held up.
func (h History) findWitness(p *paired, taken []int32, b *budget) finding {
	const firstSteps, rounds = 20_000, 8
	if len(h.Ops) <= shortHistory/8 {
		if found := h.exhaust(p, b.within(firstSteps)); found.verdict != Undecided {
			return found
		}
	}
	w, ops := h.forWitness(p, taken)
	search := witness.New(w)
	for round := 0; round < rounds && b.inTime(); round++ {
		if search.Run(16<<round, b.step) == witness.Found {
			return finding{verdict: Linearizable, checker: Monitor}
		}
		if b.spent != "" {
			break
		}
		suspects := pickOut(ops, search.Suspects())
		if found := h.tryAround(suspects, firstSteps<<round, b); found.verdict != Undecided {
			return found
		}
	}
	return finding{checker: Monitor, reason: "the order of the items is right, but the search for an order of the calls that also keeps to the batches and the capacity gave up"}
}

// tryAround decides ever larger parts of h that hold the first of the suspects,
// until one fails or takes too many steps.
func (h History) tryAround(suspects []int, steps int64, b *budget) finding {
	for _, withCounts := range []bool{false, true} {
		for n := 2; n < 2*len(suspects) && b.inTime(); n += (n + 1) / 2 {
			around := h.around(suspects[:min(n, len(suspects))], withCounts)
			census, _ := takeCensus(around.Ops)
			found := around.exhaust(around.pair(census), b.within(steps))
			if found.verdict == Violation {
				found.flaw = &flaw{kind: unordered, items: around.items(), calls: pickOut(around.ops, around.readings())}
				return found
			}
			if found.verdict == Linearizable && n >= len(suspects) && withCounts {
				return found
			}
			if found.verdict == Undecided {
				break
			}
		}
	}
	return finding{}
}

// around returns the part of h with the given calls and their items.
func (h History) around(ops []int, withCounts bool) part {
	items, calls := map[model.Item]bool{}, []int(nil)
	for _, i := range ops {
		op := &h.Ops[i]
		if op.adds() || op.takes() || op.sees() {
			items[op.Item] = true
		}
		if !op.open() && !op.adds() && !op.takes() && (withCounts || !op.counts()) {
			calls = append(calls, i)
		}
	}
	return h.cut(items, calls)
}

// exhaust tries all orders of the calls of h, whose Len replies are known to be right.
func (h History) exhaust(p *paired, b *budget) finding {
	if len(p.openRemoves) > 0 {
		return h.search(b)
	}
	w, _ := h.forWitness(p, nil)
	switch witness.Exhaust(w, b.step) {
	case witness.Found:
		return finding{verdict: Linearizable, checker: Monitor}
	case witness.Refuted:
		return violation(&flaw{kind: unordered})
	}
	return finding{}
}

// forWitness returns h as the search takes it, with the first removes that never
// returned taking the given items, and the index in h of each call.
func (h History) forWitness(p *paired, taken []int32) (*witness.History, []int) {
	steps := h.steps()
	w := &witness.History{Ops: make([]witness.Op, 0, len(steps)), Items: len(p.items), Initial: len(h.Initial), Ranks: p.Ranks, Ties: p.Ties, Capacity: h.Capacity}
	ops, after := make([]int, 0, len(steps)), make([]int32, len(h.Ops))
	for i := range steps {
		s := &steps[i]
		op := witness.Op{Call: s.Call, Return: s.Return, Item: witness.None, After: after[s.index] - 1}
		switch {
		case s.Kind == Len:
			continue
		case s.adds():
			op.Kind, op.Item = witness.Insert, p.find(s.Item)
		case s.takes():
			op.Kind, op.Item = witness.Remove, p.find(s.Item)
		case s.sees():
			op.Kind, op.Item = witness.Peek, p.find(s.Item)
		case s.open():
			if op.Kind, op.After = witness.Remove, witness.None; len(taken) > 0 {
				op.Item, taken = taken[0], taken[1:]
			}
		case s.Kind == Insert:
			op.Kind = witness.Full
		default:
			op.Kind = witness.Empty
		}
		if w.Ops, ops = append(w.Ops, op), append(ops, int(s.index)); s.leads {
			after[s.next] = int32(len(w.Ops))
		}
	}
	return w, ops
}
