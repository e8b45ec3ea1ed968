package faulty

import (
	"github.com/conset/conset/model"
	"github.com/conset/conset/model/sched/atomic"
	"github.com/conset/conset/model/sched/shim"
	"github.com/conset/conset/props"
)

// lamport is Lamport's ring for one producer and one consumer, with two ways to get it wrong.
type lamport struct {
	publishEarly, releaseEarly bool

	slots      list
	head, tail atomic.Int64
}

func earlyPublishRing(mended bool, capacity int) props.Ops {
	r := &lamport{publishEarly: !mended, slots: make(list, capacity)}
	return props.Ops{TryInsert: r.tryInsert, Remove: r.remove}
}

func earlyReleaseRing(mended bool, capacity int) props.Ops {
	r := &lamport{releaseEarly: !mended, slots: make(list, capacity)}
	return props.Ops{TryInsert: r.tryInsert, Remove: r.remove}
}

func (r *lamport) slot(i int64) *model.Item { return &r.slots[i%int64(len(r.slots))] }

func (r *lamport) tryInsert(item model.Item) bool {
	tail := r.tail.Load()
	switch {
	case tail-r.head.Load() == int64(len(r.slots)):
		return false
	case r.publishEarly:
		r.tail.Store(tail + 1)
		*r.slot(tail) = item
	default:
		*r.slot(tail) = item
		r.tail.Store(tail + 1)
	}
	return true
}

func (r *lamport) remove() (item model.Item, ok bool) {
	head := r.head.Load()
	switch {
	case head == r.tail.Load():
		return 0, false
	case r.releaseEarly:
		r.head.Store(head + 1)
		item = *r.slot(head)
	default:
		item = *r.slot(head)
		r.head.Store(head + 1)
	}
	return item, true
}

// chain is a linked queue whose head is the node before the oldest item.
type chain struct{ head, tail atomic.Pointer[link] }

type link struct {
	item model.Item
	next atomic.Pointer[link]
}

func newChain() *chain {
	c, first := &chain{}, &link{}
	c.head.Store(first)
	c.tail.Store(first)
	return c
}

func (c *chain) remove() (model.Item, bool) {
	for {
		head := c.head.Load()
		next := head.next.Load()
		if next == nil {
			return 0, false
		}
		if c.head.CompareAndSwap(head, next) {
			return next.item, true
		}
	}
}

func swapQueue(mended bool) props.Ops {
	c := newChain()
	return props.Ops{
		Insert: func(item model.Item) {
			l := &link{item: item}
			c.tail.Swap(l).next.Store(l)
		},
		Remove: func() (model.Item, bool) {
			for {
				if item, ok := c.remove(); ok || !mended || c.head.Load() == c.tail.Load() {
					return item, ok
				}
				shim.Gosched()
			}
		},
	}
}

func unhelpfulQueue(mended bool) props.Ops {
	c := newChain()
	return props.Ops{Remove: c.remove, Insert: func(item model.Item) {
		for l := (&link{item: item}); ; {
			tail := c.tail.Load()
			if tail.next.CompareAndSwap(nil, l) {
				c.tail.CompareAndSwap(tail, l)
				return
			}
			if mended {
				c.tail.CompareAndSwap(tail, tail.next.Load())
			}
		}
	}}
}
