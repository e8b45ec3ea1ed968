package props

import (
	"slices"

	"pgregory.net/rapid"

	"github.com/conset/conset/internal/text"
	"github.com/conset/conset/model"
)

// FirstAxiom returns a property for [rapid.Check]: if f picks the earlier of two
// items from one sequence, it picks the later from no other that holds them in
// that order. To validate a rule, [CheckF] searches much further.
func FirstAxiom[T any](f func([]T) int, items *rapid.Generator[T]) func(*rapid.T) {
	return axiom(f, items, "the first axiom", true)
}

// SecondAxiom is the mirror of [FirstAxiom]: if f picks the later of two items
// from one sequence, it picks the earlier from no other.
func SecondAxiom[T any](f func([]T) int, items *rapid.Generator[T]) func(*rapid.T) {
	return axiom(f, items, "the second axiom", false)
}

func axiom[T any](f func([]T) int, items *rapid.Generator[T], name string, picksEarlier bool) func(*rapid.T) {
	return func(t *rapid.T) {
		first := rapid.SliceOfN(items, 2, -1).Draw(t, "sequence")
		around := rapid.SliceOfN(rapid.SliceOfN(items, 0, 3), 3, 3).Draw(t, "left, middle and right")
		pick := pickInRange(t, f, first)
		for other := range first {
			if other == pick || pick < other != picksEarlier {
				continue
			}
			one := model.Sequence[T]{Items: first, Earlier: min(pick, other), Later: max(pick, other)}
			for _, two := range []model.Sequence[T]{surround(one, nil, nil, nil), surround(one, around[0], around[1], around[2])} {
				switch again := pickInRange(t, f, two.Items); {
				case picksEarlier && again == two.Later:
					breaks(t, name, &model.Witness[T]{PicksEarlier: one, PicksLater: two})
				case !picksEarlier && again == two.Earlier:
					breaks(t, name, &model.Witness[T]{PicksEarlier: two, PicksLater: one})
				}
			}
		}
	}
}

// surround puts the pair of s among other items.
func surround[T any](s model.Sequence[T], left, middle, right []T) model.Sequence[T] {
	return model.Sequence[T]{
		Items:   slices.Concat(left, []T{s.Items[s.Earlier]}, middle, []T{s.Items[s.Later]}, right),
		Earlier: len(left),
		Later:   len(left) + 1 + len(middle),
	}
}

func pickInRange[T any](t *rapid.T, f func([]T) int, items []T) int {
	pick := f(slices.Clone(items))
	if pick < 0 || pick >= len(items) {
		t.Fatalf("F returns %d for %s, which is out of range", pick, text.Count(len(items), "item"))
	}
	return pick
}

// Erasure returns a property for [rapid.Check]: erasing an item from a history
// of a set driven by f changes no other remove. See [model.CheckErasure].
func Erasure[T any](f func([]T) int, items *rapid.Generator[T]) func(*rapid.T) {
	return func(t *rapid.T) {
		breaks(t, "erasure", model.CheckErasure(f, Histories(items).Draw(t, "history")))
	}
}

// ErasureStates is the stronger form of [Erasure]: every state stays the same
// but for the erased item. See [model.CheckErasureStates].
func ErasureStates[T any](f func([]T) int, items *rapid.Generator[T]) func(*rapid.T) {
	return func(t *rapid.T) {
		breaks(t, "erasure on states", model.CheckErasureStates(f, Histories(items).Draw(t, "history")))
	}
}

// breaks fails t if there is an error. The cause is only logged: it may hold
// addresses, and rapid does not shrink a failure whose message varies.
func breaks(t *rapid.T, property string, cause error) {
	if cause != nil {
		t.Log(text.Safe(cause.Error()))
		t.Fatalf("F breaks %s", property)
	}
}
