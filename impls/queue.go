package impls

import "github.com/conset/conset/model/sched/sync"

// Queue is a first-in, first-out queue on a ring buffer that grows and shrinks.
// Its calls take amortized constant time. The zero Queue is empty and ready to use.
type Queue[T any] struct {
	mu    sync.Mutex
	items ring[T]
}

// Insert adds item as the newest.
func (q *Queue[T]) Insert(item T) {
	q.mu.Lock()
	defer q.mu.Unlock()
	q.items.push(item)
}

// Remove takes the oldest item. It reports false if the queue is empty.
func (q *Queue[T]) Remove() (item T, ok bool) {
	q.mu.Lock()
	defer q.mu.Unlock()
	return q.items.popOldest()
}

// Peek returns what Remove would, and leaves it in.
func (q *Queue[T]) Peek() (item T, ok bool) {
	q.mu.Lock()
	defer q.mu.Unlock()
	return q.items.oldest()
}

// Len returns the number of items inside.
func (q *Queue[T]) Len() int {
	q.mu.Lock()
	defer q.mu.Unlock()
	return q.items.size
}
