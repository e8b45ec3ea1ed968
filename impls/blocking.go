package impls

import (
	"fmt"
	"time"

	"github.com/conset/conset/model/sched/shim"
	"github.com/conset/conset/model/sched/sync"
)

// BlockingQueue is a first-in, first-out queue with a bound, whose calls can
// wait for room or for an item. Make one with [NewBlockingQueue].
type BlockingQueue[T any] struct {
	mu                sync.Mutex
	notFull, notEmpty *sync.Cond
	items             ring[T]
	capacity          int
}

// NewBlockingQueue returns an empty queue with room for capacity items. Memory
// is taken as items come. It panics if capacity is below 1.
func NewBlockingQueue[T any](capacity int) *BlockingQueue[T] {
	if capacity < 1 {
		panic(fmt.Sprintf("impls.NewBlockingQueue: the capacity is %d: want 1 or more", capacity))
	}
	q := &BlockingQueue[T]{capacity: capacity}
	q.notFull, q.notEmpty = sync.NewCond(&q.mu), sync.NewCond(&q.mu)
	return q
}

// Insert waits for room, and adds item as the newest.
func (q *BlockingQueue[T]) Insert(item T) { q.InsertAll([]T{item}) }

// InsertAll inserts the items in order. Other calls may come between them only
// while it waits for room.
func (q *BlockingQueue[T]) InsertAll(items []T) {
	q.mu.Lock()
	defer q.mu.Unlock()
	for _, item := range items {
		for !q.put(item) {
			q.notFull.Wait()
		}
	}
}

// TryInsert adds item as the newest, or reports false if the queue is full.
func (q *BlockingQueue[T]) TryInsert(item T) bool {
	q.mu.Lock()
	defer q.mu.Unlock()
	return q.put(item)
}

// Remove takes the oldest item. It reports false if the queue is empty.
func (q *BlockingQueue[T]) Remove() (item T, ok bool) {
	q.mu.Lock()
	defer q.mu.Unlock()
	return q.get()
}

// RemoveUpTo takes the n oldest items, or all if there are fewer. It does not wait.
func (q *BlockingQueue[T]) RemoveUpTo(n int) []T {
	q.mu.Lock()
	defer q.mu.Unlock()
	items := make([]T, max(min(n, q.items.size), 0))
	for i := range items {
		items[i], _ = q.get()
	}
	return items
}

// Take waits for an item, and takes the oldest.
func (q *BlockingQueue[T]) Take() T {
	q.mu.Lock()
	defer q.mu.Unlock()
	for q.items.size == 0 {
		q.notEmpty.Wait()
	}
	item, _ := q.get()
	return item
}

// TakeWithin is Take with a limit. It reports false if the queue is still empty after it.
func (q *BlockingQueue[T]) TakeWithin(limit time.Duration) (item T, ok bool) {
	q.mu.Lock()
	defer q.mu.Unlock()
	if q.items.size > 0 || limit <= 0 {
		return q.get()
	}
	expired := false
	timer := shim.AfterFunc(limit, func() {
		q.mu.Lock()
		defer q.mu.Unlock()
		expired = true
		q.notEmpty.Broadcast()
	})
	defer timer.Stop()
	for q.items.size == 0 && !expired {
		q.notEmpty.Wait()
	}
	// A taker that has expired takes an item too, since it may have used up that item's signal.
	return q.get()
}

// Peek returns what Remove would, and leaves it in.
func (q *BlockingQueue[T]) Peek() (item T, ok bool) {
	q.mu.Lock()
	defer q.mu.Unlock()
	return q.items.oldest()
}

// Len returns the number of items inside.
func (q *BlockingQueue[T]) Len() int {
	q.mu.Lock()
	defer q.mu.Unlock()
	return q.items.size
}

// Cap returns the most items that fit.
func (q *BlockingQueue[T]) Cap() int { return q.capacity }

func (q *BlockingQueue[T]) put(item T) bool {
	if q.items.size == q.capacity {
		return false
	}
	q.items.push(item)
	q.notEmpty.Signal()
	return true
}

func (q *BlockingQueue[T]) get() (item T, ok bool) {
	if item, ok = q.items.popOldest(); ok {
		q.notFull.Signal()
	}
	return item, ok
}
