package rulecheck

import (
	"cmp"
	"fmt"
	"iter"
	"slices"
	"time"

	"github.com/conset/conset/internal/search"
	"github.com/conset/conset/internal/text"
)

const (
	// samples is how many values are drawn in search of simple ones.
	samples = 512
	// mostTuples bounds the sequences of simple values that are tried at one length.
	mostTuples = 1024
	// fewValues is the most distinct values in a sequence that are shrunk one by one.
	fewValues = 16
)

// shrinker looks for a simpler fault: on fewer items, then on items that are
// shorter to spell. Every value that it tries comes from the generator.
type shrinker[T any] struct {
	*Checker[T]
	best     *fault[T]
	deadline time.Time
	// simple holds distinct values to put in the place of others, the simplest first.
	simple []*item[T]
}

func (c *Checker[T]) shrunk(found *fault[T]) *Failure {
	s := &shrinker[T]{Checker: c, best: found, deadline: time.Now().Add(c.ShrinkTime)}
	finished := false
	if found.kind == hangs {
		finished = s.shrinkHang()
	} else {
		finished = s.shrink()
	}
	history := "found with " + text.Count(len(found.seq), "item")
	if len(s.best.seq) < len(found.seq) {
		history = fmt.Sprintf("shrunk from %s to %s", text.Count(len(found.seq), "item"), text.Number(len(s.best.seq)))
	}
	if !finished {
		history += "; shrinking was cut short, so there may be a smaller case"
	}
	return c.failure(s.best, history)
}

func (s *shrinker[T]) late() bool { return !time.Now().Before(s.deadline) }

func (s *shrinker[T]) shrink() (finished bool) {
	s.erase()
	s.findSimpleValues()
	for before := (*fault[T])(nil); before != s.best && !s.late(); {
		before = s.best
		s.tryEach(s.rebuilt())
		if values := distinct(s.best.seq); len(values) <= fewValues {
			for _, value := range slices.Backward(values) {
				s.shrinkValue(value)
			}
		}
		s.flatten()
		s.erase()
	}
	return !s.late()
}

// shrinkHang tries sequences from the shortest up and stops at the first that
// hangs, since each one that does costs a wait and leaves a goroutine behind.
func (s *shrinker[T]) shrinkHang() (finished bool) {
	s.findSimpleValues()
	// A hang that holds a lock makes every later call hang too.
	if s.answered != nil && s.supervise(s.deadline, func(call *caller[T]) { call.pick(s.answered) }) != nil {
		return false
	}
	found := s.supervise(s.deadline, func(call *caller[T]) {
		for seq := range s.rebuilt() {
			if call.pick(seq); call.stopped() {
				return
			}
		}
	})
	if found != nil {
		s.best = found
	}
	return found != nil || !s.late()
}

// compareSequences puts first the sequence that is easier to read.
func compareSequences[T any](a, b sequence[T]) int {
	if len(a) != len(b) {
		return cmp.Compare(len(a), len(b))
	}
	longer := 0
	for i := range a {
		longer += len(a[i].String()) - len(b[i].String())
	}
	return cmp.Or(longer, slices.CompareFunc(a, b, compareItems))
}

// fails reports whether seq shows a fault, and keeps that if it is the simplest yet.
func (s *shrinker[T]) fails(seq sequence[T]) bool {
	if len(seq) == 0 || slices.Contains(seq, nil) || s.late() {
		return false
	}
	repeats := quickRepeats
	if s.best.kind == twoAnswers {
		repeats = suspectRepeats(len(seq))
	}
	found := s.supervise(s.deadline, func(call *caller[T]) { call.examine(seq, repeats) })
	switch {
	case found == nil:
		return false
	case found.kind == hangs:
		s.deadline = time.Now()
		return false
	case compareSequences(found.seq, s.best.seq) < 0:
		s.best = found
	}
	return true
}

// improves is fails for a sequence that is of use only if it is simpler.
func (s *shrinker[T]) improves(seq sequence[T]) bool {
	return !slices.Contains(seq, nil) && compareSequences(seq, s.best.seq) < 0 && s.fails(seq)
}

func (s *shrinker[T]) tryEach(candidates iter.Seq[sequence[T]]) {
	for seq := range candidates {
		if s.improves(seq) || s.late() {
			return
		}
	}
}

func (s *shrinker[T]) erase() {
	search.Slice(s.best.seq, s.deadline, func(items []*item[T]) bool { return s.fails(items) })
}

// findSimpleValues draws values, and has rapid shrink a few to the least that
// are not known yet. A shrunk value has no seed, so it must be one that can be spelled.
func (s *shrinker[T]) findSimpleValues() {
	deadline := time.Now().Add(time.Until(s.deadline) / 4)
	known := map[string]bool{}
	for seed := uint32(1); seed <= samples && time.Now().Before(deadline); seed++ {
		s.simple = append(s.simple, s.source.draw(seed))
		if seed <= fewValues && s.source.portable && s.source.pure {
			least := s.source.adopt(search.Shrink(s.source.gen, uint64(seed), deadline, func(value T) bool {
				return !known[s.source.adopt(value).String()]
			}))
			known[least.String()] = true
			s.simple = append(s.simple, least)
		}
	}
	s.simple = slices.DeleteFunc(distinct(s.simple), func(it *item[T]) bool { return s.source.again(it) == nil })
}

// rebuilt yields sequences no longer than the best, the shortest first: ones
// made of simple values alone, and both ends of the best.
func (s *shrinker[T]) rebuilt() iter.Seq[sequence[T]] {
	seq := s.best.seq
	return func(yield func(sequence[T]) bool) {
		for length := 1; length <= len(seq); length++ {
			if length > fewValues && length < len(seq) && s.best.kind != hangs {
				continue
			}
			for choice := range choices(length, len(s.simple), s.best.picks) {
				candidate := make(sequence[T], length)
				for i := range candidate {
					candidate[i] = s.source.again(s.simple[choice[i]])
				}
				if !yield(candidate) {
					return
				}
			}
			if length < len(seq) && (!yield(seq[:length]) || !yield(seq[len(seq)-length:])) {
				return
			}
		}
	}
}

// choices yields ways to fill length places from the first few of n values,
// those with fewer values first. If there is no room for all the ways with two
// values, it yields those in which at most one place differs: the last or a marked one.
func choices(length, n int, marked []int) iter.Seq[[]int] {
	return func(yield func([]int) bool) {
		if length > 8 {
			oddOneOut(length, min(n, 3), append([]int{length - 1}, marked...), yield)
			return
		}
		choice := make([]int, length)
		for base := 1; base <= n; base++ {
			tuples := 1
			for range length {
				tuples *= base
			}
			for code := 0; code < tuples && tuples <= mostTuples; code++ {
				for i, rest := length-1, code; i >= 0; i, rest = i-1, rest/base {
					choice[i] = rest % base
				}
				if slices.Contains(choice, base-1) && !yield(choice) {
					return
				}
			}
		}
	}
}

func oddOneOut(length, n int, places []int, yield func([]int) bool) {
	for code := range n * n {
		for _, place := range places {
			if place < 0 || place >= length {
				continue
			}
			choice := slices.Repeat([]int{code / n}, length)
			if choice[place] = code % n; !yield(choice) {
				return
			}
		}
	}
}

// replaced returns seq with a copy of value at each position that where accepts.
func (s *shrinker[T]) replaced(seq sequence[T], value *item[T], where func(i int) bool) sequence[T] {
	seq = slices.Clone(seq)
	for i := range seq {
		if where(i) {
			seq[i] = s.source.again(value)
		}
	}
	return seq
}

// shrinkValue replaces all items that are spelled like old at once, since the
// fault may need them equal.
func (s *shrinker[T]) shrinkValue(old *item[T]) {
	seq := s.best.seq
	with := func(value *item[T]) sequence[T] {
		return s.replaced(seq, value, func(i int) bool { return seq[i].String() == old.String() })
	}
	for _, value := range s.simple {
		if compareItems(value, old) >= 0 || s.late() || s.improves(with(value)) {
			break
		}
	}
	if old.seed != 0 && s.source.portable && s.source.pure {
		search.Shrink(s.source.gen, uint64(old.seed), s.deadline, func(value T) bool {
			shrunk := s.source.adopt(value)
			shrunk.seed = old.seed
			return s.fails(with(shrunk))
		})
	}
}

// flatten overwrites runs of items, long ones first, with the simplest values
// that there are and with the simplest that the sequence holds.
func (s *shrinker[T]) flatten() {
	held := distinct(s.best.seq)
	for _, value := range slices.Concat(s.simple[:min(len(s.simple), 2)], held[:min(len(held), 2)]) {
		for run := len(s.best.seq); run >= 1; run /= 2 {
			for start := 0; start < len(s.best.seq) && !s.late(); start += run {
				s.improves(s.replaced(s.best.seq, value, func(i int) bool { return i >= start && i < start+run }))
			}
		}
	}
}
