package model

import (
	"cmp"
	"errors"
	"fmt"
	"strings"
)

// Spec says which item a container may give out: a ranking of items into
// classes, and an order inside each class. The zero Spec is not valid.
type Spec struct {
	ranking ranking
	ties    Ties
	f       F[Item]
}

type ranking uint8

const (
	oneClass ranking = iota + 1
	lowestFirst
	highestFirst
	byRule
)

// Queue gives out the oldest item.
func Queue() Spec { return Spec{ranking: oneClass, ties: FIFO} }

// Stack gives out the newest item.
func Stack() Spec { return Spec{ranking: oneClass, ties: LIFO} }

// Bag gives out any item.
func Bag() Spec { return Spec{ranking: oneClass, ties: AnyOrder} }

// MinPriority gives out an item of the lowest priority, chosen by ties.
func MinPriority(ties Ties) Spec { return Spec{ranking: lowestFirst, ties: ties} }

// MaxPriority gives out an item of the highest priority, chosen by ties.
func MaxPriority(ties Ties) Spec { return Spec{ranking: highestFirst, ties: ties} }

// Rule gives out the item that f picks. f must be consistent, and safe to call
// from several goroutines.
func Rule(f F[Item]) Spec { return Spec{ranking: byRule, f: f} }

// RuleOf is [Rule] for an F on your own type. wrap makes the value that stands
// for an item, the same one each time.
func RuleOf[T any](f func([]T) int, wrap func(Item) T) Spec {
	if f == nil || wrap == nil {
		return Rule(nil)
	}
	return Rule(func(items []Item) int {
		values := make([]T, len(items))
		for i, item := range items {
			values[i] = wrap(item)
		}
		return f(values)
	})
}

// ParseSpec reads a spec's name, in any case: queue, stack, bag, min or max.
// The last two take :fifo, :lifo or :any, which is the default.
func ParseSpec(name string) (Spec, error) {
	want := strings.ToLower(strings.TrimSpace(name))
	if want == "min" || want == "max" {
		want += ":any"
	}
	for r := oneClass; r < byRule; r++ {
		for ties := FIFO; ties <= AnyOrder; ties++ {
			if spec := (Spec{ranking: r, ties: ties}); spec.String() == want {
				return spec, nil
			}
		}
	}
	return Spec{}, fmt.Errorf("unknown spec %q: want queue, stack, bag, min or max; min and max take :fifo, :lifo or :any", name)
}

// String returns the name that [ParseSpec] reads, or "rule" for a [Rule].
func (s Spec) String() string {
	switch {
	case s.ranking == byRule:
		return "rule"
	case s.Validate() != nil:
		return "invalid"
	case s.ranking == lowestFirst:
		return "min:" + s.ties.String()
	case s.ranking == highestFirst:
		return "max:" + s.ties.String()
	}
	return [...]string{"queue", "stack", "bag"}[s.ties]
}

// Validate reports a zero Spec, a nil F or unknown ties. It does not call F.
func (s Spec) Validate() error {
	switch {
	case s.ranking == 0:
		return errors.New("the spec is the zero Spec: use model.Queue, Stack, Bag, MinPriority, MaxPriority or Rule")
	case s.ranking == byRule && s.f == nil:
		return errors.New("the spec was made from a nil function")
	case s.ties > AnyOrder:
		return fmt.Errorf("the spec has unknown ties %d: use model.FIFO, LIFO or AnyOrder", uint8(s.ties))
	}
	return nil
}

// Rank returns a number for the item's class; lower ranks leave first. It
// reports false for a [Rule], whose classes only [Spec.Compare] can tell.
func (s Spec) Rank(item Item) (rank int, ok bool) {
	switch s.ranking {
	case lowestFirst:
		return item.Priority(), true
	case highestFirst:
		return -item.Priority(), true
	}
	return 0, s.ranking == oneClass
}

// Compare is negative if a's class leaves before b's, positive if after, and
// zero if they share a class.
func (s Spec) Compare(a, b Item) int {
	if s.ranking == byRule {
		return s.f([]Item{a, b}) - s.f([]Item{b, a})
	}
	rankA, _ := s.Rank(a)
	rankB, _ := s.Rank(b)
	return cmp.Compare(rankA, rankB)
}

// Ties returns the order inside the class that a and b share.
func (s Spec) Ties(a, b Item) Ties {
	if s.ranking != byRule {
		return s.ties
	}
	if s.f([]Item{a, b}) == 0 {
		return FIFO
	}
	return LIFO
}

// Pick is the spec as an F. Under [AnyOrder] it picks the oldest item that may leave.
func (s Spec) Pick(items []Item) int {
	switch {
	case s.ranking == byRule:
		return s.f(items)
	case s.ranking == oneClass && s.ties == LIFO:
		return len(items) - 1
	case s.ranking == oneClass:
		return 0
	}
	pick := 0
	for i, item := range items {
		if c := s.Compare(item, items[pick]); c < 0 || c == 0 && s.ties == LIFO {
			pick = i
		}
	}
	return pick
}

// Allows reports whether items[i] may leave a set that holds items, in insertion order.
func (s Spec) Allows(items []Item, i int) bool {
	pick := s.Pick(items)
	return i == pick || s.ties == AnyOrder && s.Compare(items[i], items[pick]) == 0
}
