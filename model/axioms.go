package model

import (
	"math/rand/v2"
	"slices"
)

const (
	// exhaustiveItems is the most items whose sequences are all tried: 1,956 of them.
	exhaustiveItems = 6
	// sampledLength is the length up to which sequences of every length are sampled.
	sampledLength = 64
)

// CheckSequence reports whether f's pick from one sequence keeps both axioms:
// whether f picks that item from every pair of it and another, in their order.
// It makes len(items) calls of f. Its errors are those of [CheckAxioms].
func CheckSequence[T any](f F[T], items []T) error {
	p := newProbe(f, items)
	if len(items) > 0 {
		p.check(upTo(len(items)))
	}
	return p.err
}

// CheckAxioms reports whether f is consistent on the given items. The error is
// a *[Witness] if f breaks the axioms; a panic, an index out of range and two
// answers to one input are errors too. items is not changed.
//
// On up to 6 items it tries every sequence, shortest first, so that nil is a
// proof. On more it tries a fixed sample: short sequences, all that [Classify]
// tries, then longer sequences up to the whole.
func CheckAxioms[T any](f F[T], items []T) error {
	p := newProbe(f, items)
	p.checkAll(upTo(min(len(items), exhaustiveItems)))
	if len(items) > exhaustiveItems {
		p.rank()
		p.checkSample()
	}
	return p.err
}

// checkAll checks every sequence of distinct members of among, shortest first.
func (p *probe[T]) checkAll(among []int) {
	for length := 1; length <= len(among); length++ {
		p.checkExtensions(make([]int, 0, length), among)
	}
}

// checkExtensions checks every way to fill seq to its capacity.
func (p *probe[T]) checkExtensions(seq, among []int) {
	if len(seq) == cap(seq) {
		p.check(seq)
		return
	}
	for _, item := range among {
		if p.err == nil && !slices.Contains(seq, item) {
			p.checkExtensions(append(seq, item), among)
		}
	}
}

func (p *probe[T]) checkSample() {
	n := len(p.items)
	random := rand.New(rand.NewPCG(0, 0))
	seq := upTo(n)
	for length := 3; length < n && p.err == nil; length = nextLength(length) {
		for range 1 + 4*sampledLength/length {
			for i := range length {
				j := i + random.IntN(n-i)
				seq[i], seq[j] = seq[j], seq[i]
			}
			p.check(seq[:length])
		}
	}
	p.checkWhole()
}

// checkWhole checks the sequence of all items, and its reverse.
func (p *probe[T]) checkWhole() {
	if seq := upTo(len(p.items)); len(seq) > 0 {
		p.check(seq)
		slices.Reverse(seq)
		p.check(seq)
	}
}

// upTo returns 0, 1, … n-1.
func upTo(n int) []int {
	numbers := make([]int, n)
	for i := range numbers {
		numbers[i] = i
	}
	return numbers
}

func nextLength(length int) int {
	if length < sampledLength {
		return length + 1
	}
	return length + length/4
}
