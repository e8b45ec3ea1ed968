// Package rulecheck tests whether a user's F is consistent.
//
// A case is one sequence of items. F keeps both axioms exactly if, from every
// sequence, it picks an item that it also picks from each pair of that item and
// another. So one sequence is all that a failure needs to be shrunk, stored and
// run again.
package rulecheck

import (
	"errors"
	"time"

	"pgregory.net/rapid"

	"github.com/conset/conset/internal/campaign"
)

// Checker checks one F. It is not safe for concurrent use.
type Checker[T any] struct {
	// Ordinal tells apart the checks of one test, from 1, in their stored cases.
	Ordinal int
	// Patience is how long one call of F may take before it counts as a hang.
	Patience time.Duration
	// QuickTime ends a search that has no budget, if F is too slow for its one round.
	QuickTime time.Duration
	// QuickItems is the length of that round's longest sequence.
	QuickItems int
	// ShrinkTime bounds the shrinking of a failure.
	ShrinkTime time.Duration

	f      func([]T) int
	source *source[T]
	// answered is an input from which F has returned, if there is one yet.
	answered sequence[T]
}

// Failure is a fault of F, ready to print.
type Failure struct {
	// Reason is one sentence, and Detail shows the calls that prove it.
	Reason, Detail string
	// Calls counts the calls in Detail.
	Calls int
	// Replay has no Kind if the items can be neither spelled nor drawn again.
	Replay campaign.Replay
}

// Result is the outcome of a search.
type Result struct {
	// Cases counts the sequences that passed, and Largest the items of the longest.
	Cases, Largest int
	// Calls counts the calls of F.
	Calls   int
	Summary string
	// Failure is nil if F passed.
	Failure *Failure
}

// New returns a checker of f on the items of gen, or an error that names a misuse.
func New[T any](f func([]T) int, gen *rapid.Generator[T]) (_ *Checker[T], err error) {
	switch {
	case f == nil:
		return nil, errors.New("the rule F is nil: pass the function that returns the index of the item to remove")
	case gen == nil:
		return nil, errors.New("the generator is nil: pass one that makes the items, such as rapid.Int()")
	}
	defer catchGenerator(&err)
	return &Checker[T]{
		Ordinal: 1, Patience: 4 * time.Second, QuickTime: 4 * time.Second, QuickItems: 1 << 12, ShrinkTime: 6 * time.Second,
		f: f, source: newSource(gen),
	}, nil
}

// Try checks one sequence that the generator made, and shrinks any failure.
func (c *Checker[T]) Try(values []T) (_ *Failure, err error) {
	defer catchGenerator(&err)
	seq := c.source.adoptAll(values)
	if found := c.supervise(time.Time{}, func(call *caller[T]) { call.examine(seq, quickRepeats) }); found != nil {
		return c.shrunk(found), nil
	}
	return nil, nil
}
