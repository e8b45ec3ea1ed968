package model

import (
	"fmt"
	"slices"
	"strings"
)

// History is a serial run of a [Set]. Its items are numbered from 0 in the
// order of their insertion, the initial ones first, so that equal values stay
// distinct.
type History[T any] struct {
	Initial []T
	Calls   []Call[T]
}

// Call is one call of a [History]: an insert of Item, or a remove.
type Call[T any] struct {
	Remove bool
	Item   T
}

// None stands for an item's number where no item went in or came out.
const None = -1

// Items returns every item that h inserts, by number.
func (h History[T]) Items() []T {
	items := slices.Clone(h.Initial)
	for _, call := range h.Calls {
		if !call.Remove {
			items = append(items, call.Item)
		}
	}
	return items
}

// Run runs h on a set driven by f. For each call it returns the number of the
// item that went in or came out, or [None] for a remove from the empty set.
func (h History[T]) Run(f F[T]) []int {
	var moved []int
	items := h.Items()
	h.run(func(state []int) int {
		values := make([]T, len(state))
		for i, item := range state {
			values[i] = items[item]
		}
		return f(values)
	}, func(item int, _ []int) { moved = append(moved, item) })
	return moved
}

// run runs h on the numbers of its items, and shows visit the item and the
// state that each call leaves.
func (h History[T]) run(f F[int], visit func(item int, state []int)) {
	set, next := NewSet(f, upTo(len(h.Initial))...), len(h.Initial)
	for _, call := range h.Calls {
		item, ok := next, true
		if call.Remove {
			item, ok = set.Remove()
		} else {
			set.Insert(item)
			next++
		}
		if !ok {
			item = None
		}
		visit(item, set.items)
	}
}

// Erase returns h without the item of that number: without its insert, and
// without the remove that returns it under f, if there is one. It panics if h
// has no such item.
func (h History[T]) Erase(f F[T], item int) History[T] {
	if n := len(h.Items()); item < 0 || item >= n {
		panic(fmt.Sprintf("model.History.Erase: no item %d in a history of %d items", item, n))
	}
	return h.without(item, h.Run(f))
}

func (h History[T]) without(item int, moved []int) History[T] {
	erased := History[T]{Initial: slices.Clone(h.Initial)}
	if item < len(h.Initial) {
		erased.Initial = slices.Delete(erased.Initial, item, item+1)
	}
	for i, call := range h.Calls {
		if moved[i] != item {
			erased.Calls = append(erased.Calls, call)
		}
	}
	return erased
}

// String spells h as its initial state, then +item for an insert and - for a remove.
func (h History[T]) String() string {
	var b strings.Builder
	fmt.Fprint(&b, h.Initial)
	for _, call := range h.Calls {
		if call.Remove {
			b.WriteString(" -")
		} else {
			fmt.Fprintf(&b, " +%v", call.Item)
		}
	}
	return b.String()
}

// CheckErasure tests the paper's erasure proposition on every item of h in
// turn: after [History.Erase], every other remove returns what it did before.
// It holds for every consistent f.
func CheckErasure[T any](f F[T], h History[T]) error {
	return checkErasure(f, h, "returns", func(item int, _ []int) []int {
		if item == None {
			return nil
		}
		return []int{item}
	})
}

// CheckErasureStates tests the stronger form of [CheckErasure]: after every
// call that is left, the set's state is the same but for the erased item.
func CheckErasureStates[T any](f F[T], h History[T]) error {
	return checkErasure(f, h, "leaves", func(_ int, state []int) []int { return slices.Clone(state) })
}

// checkErasure compares the items that observe sees at each call, before and after each erasure.
func checkErasure[T any](f F[T], h History[T], verb string, observe func(item int, state []int) []int) error {
	p := newProbe(f, h.Items())
	var moved []int
	var seen [][]int
	h.run(p.pick, func(item int, state []int) {
		moved, seen = append(moved, item), append(seen, observe(item, state))
	})
	for gone := 0; gone < len(p.items) && p.err == nil; gone++ {
		call := 0
		pick := func(state []int) int { return p.pick(renumber(slices.Clone(state), gone)) }
		h.without(gone, moved).run(pick, func(item int, state []int) {
			for moved[call] == gone {
				call++
			}
			want := slices.DeleteFunc(slices.Clone(seen[call]), func(item int) bool { return item == gone })
			call++
			if got := renumber(observe(item, state), gone); p.err == nil && !slices.Equal(got, want) {
				p.err = fmt.Errorf("erasing item %d (%v) from %v changes call %d: it %s items %v (%s), not %v (%s)",
					gone, p.items[gone], h, call, verb, got, list(p.values(got)), want, list(p.values(want)))
			}
		})
	}
	return p.err
}

// renumber gives items, in place, the numbers that they had before gone was erased.
func renumber(items []int, gone int) []int {
	for i, item := range items {
		if item >= gone {
			items[i]++
		}
	}
	return items
}
