package impls

import "github.com/conset/conset/model/sched/sync"

// PriorityQueue gives out its least item, and the oldest of those that tie.
// Insert and Remove take logarithmic time. Make one with [NewPriorityQueue].
type PriorityQueue[T any] struct {
	mu       sync.Mutex
	compare  func(a, b T) int
	heap     ring[stamped[T]]
	inserted uint64
}

// stamped is an item with the number of items inserted before it, which breaks ties.
type stamped[T any] struct {
	item  T
	stamp uint64
}

// NewPriorityQueue returns an empty queue ordered by compare, which is negative
// if a leaves before b, as [cmp.Compare] is. compare runs under the queue's
// lock, so it must not call the queue. NewPriorityQueue panics if compare is nil.
func NewPriorityQueue[T any](compare func(a, b T) int) *PriorityQueue[T] {
	if compare == nil {
		panic("impls.NewPriorityQueue: compare is nil")
	}
	return &PriorityQueue[T]{compare: compare}
}

// Insert adds item, behind those that it ties with.
func (q *PriorityQueue[T]) Insert(item T) {
	q.mu.Lock()
	defer q.mu.Unlock()
	q.heap.push(stamped[T]{item, q.inserted})
	q.inserted++
	for i := q.heap.size - 1; i > 0 && q.before(i, (i-1)/2); i = (i - 1) / 2 {
		q.swap(i, (i-1)/2)
	}
}

// Remove takes the least item. It reports false if the queue is empty.
func (q *PriorityQueue[T]) Remove() (item T, ok bool) {
	q.mu.Lock()
	defer q.mu.Unlock()
	if q.heap.size == 0 {
		return item, false
	}
	q.swap(0, q.heap.size-1)
	least, _ := q.heap.popNewest()
	for parent, child := 0, 1; child < q.heap.size; parent, child = child, 2*child+1 {
		if child+1 < q.heap.size && q.before(child+1, child) {
			child++
		}
		if !q.before(child, parent) {
			break
		}
		q.swap(parent, child)
	}
	return least.item, true
}

// Peek returns what Remove would, and leaves it in.
func (q *PriorityQueue[T]) Peek() (item T, ok bool) {
	q.mu.Lock()
	defer q.mu.Unlock()
	least, ok := q.heap.oldest()
	return least.item, ok
}

// Len returns the number of items inside.
func (q *PriorityQueue[T]) Len() int {
	q.mu.Lock()
	defer q.mu.Unlock()
	return q.heap.size
}

func (q *PriorityQueue[T]) before(i, j int) bool {
	a, b := q.heap.at(i), q.heap.at(j)
	order := q.compare(a.item, b.item)
	return order < 0 || order == 0 && a.stamp < b.stamp
}

func (q *PriorityQueue[T]) swap(i, j int) {
	a, b := q.heap.at(i), q.heap.at(j)
	*a, *b = *b, *a
}
