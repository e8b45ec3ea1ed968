package impls

import "github.com/conset/conset/model/sched/atomic"

// MSQueue is Michael and Scott's lock-free queue. The zero MSQueue is empty and
// ready to use.
type MSQueue[T any] struct {
	// head is the node before the oldest item. tail is the last node or the one
	// before it, and may fall behind head by that one node: no node is used
	// twice, so nothing is harmed. Both are nil until the first Insert.
	head, tail atomic.Pointer[queueNode[T]]
}

type queueNode[T any] struct {
	// item is cleared when the node becomes the head, while Peek may be reading it.
	item atomic.Pointer[T]
	next atomic.Pointer[queueNode[T]]
	// number counts the nodes that were linked before this one.
	number uint64
}

// Insert adds item as the newest.
func (q *MSQueue[T]) Insert(item T) {
	node := &queueNode[T]{}
	node.item.Store(&item)
	for {
		last := q.last()
		node.number = last.number + 1
		if last.next.CompareAndSwap(nil, node) {
			q.tail.CompareAndSwap(last, node)
			return
		}
	}
}

// last returns a node that was the last one during the call. It finishes the
// work of any Insert that has linked its node and not yet moved the tail.
func (q *MSQueue[T]) last() *queueNode[T] {
	for {
		tail := q.tail.Load()
		if tail == nil {
			// The head cannot move while the tail is nil, as nothing is linked.
			q.head.CompareAndSwap(nil, &queueNode[T]{})
			q.tail.CompareAndSwap(nil, q.head.Load())
			continue
		}
		next := tail.next.Load()
		if next == nil {
			return tail
		}
		q.tail.CompareAndSwap(tail, next)
	}
}

// first returns the head and the node of the oldest item, which is nil if there is none.
func (q *MSQueue[T]) first() (head, oldest *queueNode[T]) {
	if head = q.head.Load(); head == nil {
		return nil, nil
	}
	return head, head.next.Load()
}

// Remove takes the oldest item. It reports false if the queue is empty.
func (q *MSQueue[T]) Remove() (item T, ok bool) {
	for {
		head, oldest := q.first()
		if oldest == nil {
			return item, false
		}
		if q.head.CompareAndSwap(head, oldest) {
			return *oldest.item.Swap(nil), true
		}
	}
}

// Peek returns what Remove would, and leaves it in.
func (q *MSQueue[T]) Peek() (item T, ok bool) {
	for {
		_, oldest := q.first()
		if oldest == nil {
			return item, false
		}
		if held := oldest.item.Load(); held != nil {
			return *held, true
		}
	}
}

// Len returns the number of items inside.
func (q *MSQueue[T]) Len() int {
	for {
		head := q.head.Load()
		if head == nil {
			return 0
		}
		if last := q.last(); q.head.Load() == head {
			return int(last.number - head.number)
		}
	}
}
