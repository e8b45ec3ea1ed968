// Package pairtable finds every consistent F from the axioms alone, as a check
// on the normal form, which it does not use.
//
// The axioms say that F always picks the same one of an ordered pair. So a
// consistent F is a table of its picks from pairs in which every sequence has a
// winner: an item that is picked from each of its pairs.
package pairtable

import (
	"iter"
	"slices"
)

// MaxItems is the most items that a [Table] has room for. Searching all tables
// is practical up to 5.
const MaxItems = 8

// Table holds a pick from each ordered pair of distinct items from 0 to n-1.
// Tables are equal under == if all their picks are.
type Table struct {
	n     int
	later uint64
}

// All yields the 2^(n(n-1)) tables on n items. It panics past [MaxItems].
func All(n int) iter.Seq[Table] {
	empty := newTable(n)
	return func(yield func(Table) bool) {
		for t := empty; t.later < 1<<(n*(n-1)); t.later++ {
			if !yield(t) {
				return
			}
		}
	}
}

// Of returns the table of f's picks from pairs of n items. It panics past [MaxItems].
func Of(f func([]int) int, n int) Table {
	t := newTable(n)
	for a := range n {
		for b := range n {
			if a != b && f([]int{a, b}) == 1 {
				t.later |= t.bit(a, b)
			}
		}
	}
	return t
}

func newTable(n int) Table {
	if n < 0 || n > MaxItems {
		panic("pairtable: the number of items must be from 0 to MaxItems")
	}
	return Table{n: n}
}

func (t Table) bit(a, b int) uint64 {
	if b > a {
		b--
	}
	return 1 << (a*(t.n-1) + b)
}

// Consistent reports whether every sequence of distinct items has a winner.
func (t Table) Consistent() bool { return t.winnersFrom(make([]int, 0, t.n)) }

func (t Table) winnersFrom(seq []int) bool {
	if len(seq) > 0 && t.winner(seq) < 0 {
		return false
	}
	for item := range t.n {
		if !slices.Contains(seq, item) && !t.winnersFrom(append(seq, item)) {
			return false
		}
	}
	return true
}

// Pick is the table as an F on sequences of distinct items. It picks the
// winner, or the first item if there is none.
func (t Table) Pick(seq []int) int { return max(t.winner(seq), 0) }

// winner returns the position of the winner of seq, or -1.
func (t Table) winner(seq []int) int {
	for i := range seq {
		if t.wins(seq, i) {
			return i
		}
	}
	return -1
}

func (t Table) wins(seq []int, i int) bool {
	for j := range seq {
		if j == i {
			continue
		}
		picksLater := t.later&t.bit(seq[min(i, j)], seq[max(i, j)]) != 0
		if picksLater != (i > j) {
			return false
		}
	}
	return true
}
