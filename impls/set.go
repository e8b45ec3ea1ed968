package impls

import (
	"github.com/conset/conset/model"
	"github.com/conset/conset/model/sched/sync"
)

// Set gives out the item that a rule picks. Make one with [NewSet].
type Set[T any] struct {
	mu  sync.Mutex
	set *model.Set[T]
}

// NewSet returns a set driven by f that holds the initial items, oldest first.
// f runs under the set's lock, so it must not call the set. NewSet panics if f is nil.
func NewSet[T any](f model.F[T], initial ...T) *Set[T] {
	if f == nil {
		panic("impls.NewSet: f is nil")
	}
	return &Set[T]{set: model.NewSet(f, initial...)}
}

// Insert adds item as the newest.
func (s *Set[T]) Insert(item T) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.set.Insert(item)
}

// Remove takes the item that the rule picks. It reports false if the set is empty.
func (s *Set[T]) Remove() (item T, ok bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.set.Remove()
}

// Peek returns what Remove would, and leaves it in.
func (s *Set[T]) Peek() (item T, ok bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.set.Peek()
}

// Len returns the number of items inside.
func (s *Set[T]) Len() int {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.set.Len()
}
