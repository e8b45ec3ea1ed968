package impls

import "github.com/conset/conset/model/sched/atomic"

// TreiberStack is Treiber's lock-free stack. The zero TreiberStack is empty and
// ready to use.
type TreiberStack[T any] struct {
	top atomic.Pointer[stackNode[T]]
}

// stackNode never changes once it is on the stack, and is never used again, so
// that a top which compares equal is the same stack.
type stackNode[T any] struct {
	item  T
	below *stackNode[T]
	depth int
}

func (n *stackNode[T]) len() int {
	if n == nil {
		return 0
	}
	return n.depth
}

// Insert adds item as the newest.
func (s *TreiberStack[T]) Insert(item T) {
	node := &stackNode[T]{item: item}
	for {
		top := s.top.Load()
		node.below, node.depth = top, top.len()+1
		if s.top.CompareAndSwap(top, node) {
			return
		}
	}
}

// Remove takes the newest item. It reports false if the stack is empty.
func (s *TreiberStack[T]) Remove() (item T, ok bool) {
	for {
		top := s.top.Load()
		if top == nil {
			return item, false
		}
		if s.top.CompareAndSwap(top, top.below) {
			return top.item, true
		}
	}
}

// Peek returns what Remove would, and leaves it in.
func (s *TreiberStack[T]) Peek() (item T, ok bool) {
	if top := s.top.Load(); top != nil {
		return top.item, true
	}
	return item, false
}

// Len returns the number of items inside.
func (s *TreiberStack[T]) Len() int { return s.top.Load().len() }
