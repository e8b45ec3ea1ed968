package impls

import "github.com/conset/conset/model/sched/sync"

// Stack is a last-in, first-out stack on a buffer that grows and shrinks.
// Its calls take amortized constant time. The zero Stack is empty and ready to use.
type Stack[T any] struct {
	mu    sync.Mutex
	items ring[T]
}

// Insert adds item as the newest.
func (s *Stack[T]) Insert(item T) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.items.push(item)
}

// Remove takes the newest item. It reports false if the stack is empty.
func (s *Stack[T]) Remove() (item T, ok bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.items.popNewest()
}

// Peek returns what Remove would, and leaves it in.
func (s *Stack[T]) Peek() (item T, ok bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.items.newest()
}

// Len returns the number of items inside.
func (s *Stack[T]) Len() int {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.items.size
}
