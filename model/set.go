package model

import "slices"

// F is the rule by which a set picks what to remove. It is given at least one
// item, in insertion order, and returns an index, so that equal values stay
// distinct. It must not change or keep the slice.
type F[T any] func(items []T) int

// Set is the paper's sequential consistent set: the reference that containers
// are held against. It is not safe for concurrent use.
type Set[T any] struct {
	f     F[T]
	items []T
}

// NewSet returns a set driven by f, into which the initial items have been
// inserted in order.
func NewSet[T any](f F[T], initial ...T) *Set[T] {
	return &Set[T]{f: f, items: slices.Clone(initial)}
}

// Insert adds item as the newest.
func (s *Set[T]) Insert(item T) { s.items = append(s.items, item) }

// Remove takes out the item that F picks. It reports false if the set is empty.
func (s *Set[T]) Remove() (item T, ok bool) {
	if len(s.items) == 0 {
		return item, false
	}
	i := s.f(s.items)
	item = s.items[i]
	s.items = slices.Delete(s.items, i, i+1)
	return item, true
}

// Peek returns what Remove would, and leaves it in.
func (s *Set[T]) Peek() (item T, ok bool) {
	if len(s.items) == 0 {
		return item, false
	}
	return s.items[s.f(s.items)], true
}

// Len returns the number of items inside.
func (s *Set[T]) Len() int { return len(s.items) }

// Items returns a copy of the set's state: its items in insertion order.
func (s *Set[T]) Items() []T { return slices.Clone(s.items) }
