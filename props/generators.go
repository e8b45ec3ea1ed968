package props

import (
	"fmt"
	"slices"

	"pgregory.net/rapid"

	"github.com/conset/conset/model"
)

// Forms generates the normal forms on n items. It reaches every one, rejects no
// draw, and shrinks towards a queue. It panics if n is negative.
func Forms(n int) *rapid.Generator[model.Form] {
	return rapid.Map(rankings(n), func(form model.Form) model.Form {
		members := make([]int, len(form.Ties))
		for _, class := range form.Class {
			members[class]++
		}
		for class, count := range members {
			if count == 1 {
				form.Ties[class] = model.FIFO
			}
		}
		return form
	})
}

// ConsistentF generates every consistent F on the items 0 to n-1, which may
// repeat in a sequence. For a rule that prints well, or on another type, use
// [Forms] and [model.FormF]. It panics if n is negative.
func ConsistentF(n int) *rapid.Generator[model.F[int]] {
	return rapid.Map(rankings(n), model.Form.F)
}

// rankings generates forms in which a class of one item may be LIFO too, which
// shows when that item repeats.
func rankings(n int) *rapid.Generator[model.Form] {
	if n < 0 {
		panic(fmt.Sprintf("props: cannot rank %d items: want 0 or more", n))
	}
	return rapid.Custom(func(t *rapid.T) model.Form {
		worst := rapid.IntRange(0, max(n-1, 0)).Draw(t, "worst rank")
		ranks := rapid.SliceOfN(rapid.IntRange(0, worst), n, n).Draw(t, "ranks")
		used := slices.Compact(slices.Sorted(slices.Values(ranks)))
		for item, rank := range ranks {
			ranks[item], _ = slices.BinarySearch(used, rank)
		}
		ties := rapid.SampledFrom([]model.Ties{model.FIFO, model.LIFO})
		return model.Form{Class: ranks, Ties: rapid.SliceOfN(ties, len(used), len(used)).Draw(t, "ties")}
	})
}

// InconsistentF generates rules on the items 0 to n-1 that return an index in
// range and always break the axioms, on some sequence of distinct items. Their
// picks depend on position, on length or on a third item, or their preference
// runs in a circle. It panics if n is below 3, where no such rule exists.
func InconsistentF(n int) *rapid.Generator[model.F[int]] {
	if n < 3 {
		panic(fmt.Sprintf("props: every F on %d distinct items is consistent: want 3 or more", n))
	}
	items := make([]int, n)
	for i := range items {
		items[i] = i
	}
	return rapid.Custom(func(t *rapid.T) model.F[int] {
		f := ConsistentF(n).Draw(t, "base")
		switch rapid.SampledFrom([]string{"position", "length", "third item", "circle"}).Draw(t, "fault") {
		case "position":
			return func(items []int) int { return len(items) / 2 }
		case "length":
			length := rapid.IntRange(3, n).Draw(t, "length")
			return missWhen(f, func(items []int) bool { return len(items) == length })
		case "third item":
			third := rapid.SampledFrom(items).Draw(t, "third item")
			return missWhen(f, func(items []int) bool { return len(items) > 2 && slices.Contains(items, third) })
		}
		return withCircle(f, rapid.Permutation(items).Draw(t, "circle")[:3])
	})
}

// missWhen picks the neighbour of f's pick from the sequences that when accepts.
func missWhen(f model.F[int], when func([]int) bool) model.F[int] {
	return func(items []int) int {
		if when(items) {
			return (f(items) + 1) % len(items)
		}
		return f(items)
	}
}

// withCircle scans by f's picks from pairs, but each item of circle beats the one before it.
func withCircle(f model.F[int], circle []int) model.F[int] {
	beats := func(later, earlier int) bool {
		i, j := slices.Index(circle, earlier), slices.Index(circle, later)
		if i < 0 || j < 0 || i == j {
			return f([]int{earlier, later}) == 1
		}
		return j == (i+1)%len(circle)
	}
	return func(items []int) int {
		pick := 0
		for i := 1; i < len(items); i++ {
			if beats(items[i], items[pick]) {
				pick = i
			}
		}
		return pick
	}
}

// States generates the initial states of a set: any finite sequence of items,
// oldest first, the empty one included.
func States[T any](items *rapid.Generator[T]) *rapid.Generator[[]T] {
	return rapid.SliceOf(items)
}

// Histories generates serial runs of a set: an initial state, then bursts of
// inserts and of removes, so that the set fills, drains and is found empty.
func Histories[T any](items *rapid.Generator[T]) *rapid.Generator[model.History[T]] {
	const longestBurst = 8
	insert := rapid.Map(items, func(item T) model.Call[T] { return model.Call[T]{Item: item} })
	remove := rapid.Just(model.Call[T]{Remove: true})
	bursts := rapid.SliceOf(rapid.OneOf(rapid.SliceOfN(remove, 1, longestBurst), rapid.SliceOfN(insert, 1, longestBurst)))
	return rapid.Custom(func(t *rapid.T) model.History[T] {
		return model.History[T]{
			Initial: States(items).Draw(t, "initial"),
			Calls:   slices.Concat(bursts.Draw(t, "bursts")...),
		}
	})
}
