package linearize

import (
	"cmp"
	"slices"

	"github.com/anishathalye/porcupine"
)

// Porcupine returns h as a model and operations, for those who want to run
// porcupine themselves. The model serves these operations only.
func (h History) Porcupine() (porcupine.Model, []porcupine.Operation, error) {
	if _, err := h.validate(); err != nil {
		return porcupine.Model{}, nil, err
	}
	c, steps := h.container(), h.steps()
	return c.model([]*state{newState(c.arrange(h.Initial))}, steps), operations(steps), nil
}

// step is an operation as porcupine's model takes it.
type step struct {
	Op
	index int32 // in the history's Ops
	// follows and leads say that a call of the same batch stands before, or
	// after, this one. next is the index of the latter.
	follows, leads bool
	next           int32
}

// steps returns the operations that bind the container, in the order of their calls.
func (h History) steps() []step {
	steps := make([]step, len(h.Ops))
	for i, op := range h.Ops {
		steps[i] = step{Op: op, index: int32(i)}
	}
	byCall := func(a, b step) int { return cmp.Or(cmp.Compare(a.Call, b.Call), cmp.Compare(a.index, b.index)) }
	slices.SortFunc(steps, byCall)

	kept, busyUntil := steps[:0], int64(0)
	for i, s := range steps {
		overlapped := i > 0 && busyUntil >= s.Call || i+1 < len(steps) && steps[i+1].Call <= s.Return
		if i == 0 || s.Return > busyUntil {
			busyUntil = s.Return
		}
		if s.Kind == Len && overlapped || s.Return == Never && s.Kind >= Peek {
			continue
		}
		kept = append(kept, s)
	}
	linkBatches(kept)
	return kept
}

func linkBatches(steps []step) {
	var last map[int32]*step
	for i := range steps {
		s := &steps[i]
		if !s.Batch {
			continue
		}
		if last == nil {
			last = map[int32]*step{}
		}
		if before := last[s.Client]; before != nil && before.Call == s.Call {
			before.leads, before.next, s.follows = true, s.index, true
		}
		last[s.Client] = s
	}
}

func operations(steps []step) []porcupine.Operation {
	ops := make([]porcupine.Operation, len(steps))
	for i := range steps {
		s := &steps[i]
		ops[i] = porcupine.Operation{ClientId: int(s.Client), Call: s.Call, Return: s.Return, Input: s}
	}
	return ops
}

// model returns the container for porcupine, starting in any of the given
// states. A call that never returned needs no case for having had no effect:
// porcupine can put it last.
func (c container) model(starts []*state, steps []step) porcupine.Model {
	if len(starts) > 1 || slices.ContainsFunc(steps, c.branches) {
		return c.branchingModel(starts)
	}
	return porcupine.Model{
		Init: func() any { return starts[0] },
		Step: func(from, input, _ any) (bool, any) {
			var to *state
			c.step(from.(*state), input.(*step), func(s *state) { to = s })
			return to != nil, to
		},
		Equal: equalStates,
		Hash:  hashState,
	}
}

func (c container) branchingModel(starts []*state) porcupine.Model {
	m := porcupine.NondeterministicModel{
		Init: func() (states []any) {
			for _, s := range starts {
				states = append(states, s)
			}
			return states
		},
		Step: func(from, input, _ any) (to []any) {
			c.step(from.(*state), input.(*step), func(s *state) { to = append(to, s) })
			return to
		},
		Equal: equalStates,
		Hash:  hashState,
	}
	return m.ToModel()
}

func equalStates(a, b any) bool { return a.(*state).equal(b.(*state)) }
func hashState(s any) uint64    { return s.(*state).hash }

// step yields each state that s can lead to.
func (c container) step(from *state, s *step, yield func(*state)) {
	if s.follows && !slices.Contains(from.turns, s.index) {
		return
	}
	e := c.effect(from.items, &s.Op)
	if e.illegal {
		return
	}
	if s.follows || s.leads {
		turns := slices.DeleteFunc(slices.Clone(from.turns), func(i int32) bool { return i == s.index })
		if s.leads {
			turns = append(turns, s.next)
		}
		from = &state{from.items, from.hash, turns}
	}
	switch {
	case e.grow:
		yield(from.with(e.from, s.Item))
	case e.from == e.to:
		yield(from)
	default:
		for i := e.from; i < e.to; i++ {
			yield(from.without(i))
		}
	}
}
