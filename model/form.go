package model

import (
	"fmt"
	"iter"
	"slices"
	"strconv"
	"strings"
)

// Ties says which item of a class leaves first.
type Ties uint8

const (
	// FIFO lets the oldest item of the class leave first.
	FIFO Ties = iota
	// LIFO lets the newest item of the class leave first.
	LIFO
	// AnyOrder lets any item of the class leave. No F behaves so; bags and
	// heaps with unstable ties do.
	AnyOrder
)

// String returns "fifo", "lifo" or "any".
func (t Ties) String() string {
	if t > AnyOrder {
		return fmt.Sprintf("Ties(%d)", uint8(t))
	}
	return [...]string{"fifo", "lifo", "any"}[t]
}

// Form is the normal form of a consistent F on the items 0 to n-1: a ranking
// of classes, each FIFO or LIFO inside. A class of one item is FIFO, which
// makes the form of an F unique.
type Form struct {
	// Class holds the class of each item. Class 0 leaves first.
	Class []int
	// Ties holds the order inside each class.
	Ties []Ties
}

// String lists the classes in the order in which they leave, as in "2 < lifo(0 3) < 1".
func (f Form) String() string {
	members := make([][]string, len(f.Ties))
	for item, class := range f.Class {
		members[class] = append(members[class], strconv.Itoa(item))
	}
	classes := make([]string, len(members))
	for class, items := range members {
		classes[class] = strings.Join(items, " ")
		if len(items) != 1 {
			classes[class] = fmt.Sprintf("%v(%s)", f.Ties[class], classes[class])
		}
	}
	return strings.Join(classes, " < ")
}

// F returns the rule that the form describes, on the items 0 to n-1.
func (f Form) F() F[int] { return FormF(f, func(item int) int { return item }) }

// FormF returns the rule that form describes, on any type whose values index
// maps to the form's items.
func FormF[T any](form Form, index func(T) int) F[T] {
	return func(items []T) int {
		pick, best := 0, form.Class[index(items[0])]
		for i := 1; i < len(items); i++ {
			if c := form.Class[index(items[i])]; c < best || c == best && form.Ties[c] == LIFO {
				pick, best = i, c
			}
		}
		return pick
	}
}

// Forms yields every consistent F on n distinct items, each once. There are
// 1, 1, 4, 20, 138, 1182, 12166… of them for n = 0, 1, 2… It panics if n is negative.
func Forms(n int) iter.Seq[Form] {
	if n < 0 {
		panic(fmt.Sprintf("model.Forms: cannot rank %d items: want 0 or more", n))
	}
	return func(yield func(Form) bool) {
		rankRest(Form{Class: make([]int, n)}, upTo(n), yield)
	}
}

// rankRest makes each non-empty subset of unranked the next class in turn.
func rankRest(form Form, unranked []int, yield func(Form) bool) bool {
	if len(unranked) == 0 {
		return yield(Form{slices.Clone(form.Class), slices.Clone(form.Ties)})
	}
	for subset := 1; subset < 1<<len(unranked); subset++ {
		var rest []int
		for i, item := range unranked {
			if subset&(1<<i) != 0 {
				form.Class[item] = len(form.Ties)
			} else {
				rest = append(rest, item)
			}
		}
		orders := []Ties{FIFO, LIFO}
		if len(unranked)-len(rest) == 1 {
			orders = orders[:1]
		}
		for _, ties := range orders {
			if !rankRest(Form{form.Class, append(form.Ties, ties)}, rest, yield) {
				return false
			}
		}
	}
	return true
}
