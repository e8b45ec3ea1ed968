package faulty

import (
	"github.com/conset/conset/model"
	"github.com/conset/conset/model/sched/atomic"
	"github.com/conset/conset/model/sched/shim"
	"github.com/conset/conset/model/sched/sync"
	"github.com/conset/conset/props"
)

// treiber is a sound lock-free stack, so long as no node is pushed twice.
type treiber struct{ top atomic.Pointer[node] }

func (s *treiber) push(n *node) {
	for {
		if n.next = s.top.Load(); s.top.CompareAndSwap(n.next, n) {
			return
		}
	}
}

// pop gives the node that it takes to release.
func (s *treiber) pop(release func(*node)) (model.Item, bool) {
	for {
		n := s.top.Load()
		if n == nil {
			return 0, false
		}
		if s.top.CompareAndSwap(n, n.next) {
			item := n.item
			release(n)
			return item, true
		}
	}
}

// recycling is a stack whose nodes come from get and, unless it is mended, go back to put.
func recycling(mended bool, get func() *node, put func(*node)) props.Ops {
	var s treiber
	if mended {
		put = func(*node) {}
	}
	return props.Ops{
		Insert: func(item model.Item) {
			n := get()
			n.item = item
			s.push(n)
		},
		Remove: func() (model.Item, bool) { return s.pop(put) },
	}
}

func freeListStack(mended bool) props.Ops {
	var mu sync.Mutex
	var free []*node
	return recycling(mended, func() (n *node) {
		mu.Lock()
		defer mu.Unlock()
		if len(free) == 0 {
			return new(node)
		}
		n, free = free[0], free[1:]
		return n
	}, func(n *node) {
		mu.Lock()
		defer mu.Unlock()
		free = append(free, n)
	})
}

func pooledStack(mended bool) props.Ops {
	pool := sync.Pool{New: func() any { return new(node) }}
	return recycling(mended, func() *node { return pool.Get().(*node) }, func(n *node) { pool.Put(n) })
}

func staleRetryStack(mended bool) props.Ops {
	var s treiber
	return props.Ops{
		Insert: func(item model.Item) {
			n := &node{item, s.top.Load()}
			for !s.top.CompareAndSwap(n.next, n) {
				if shim.Gosched(); mended {
					n.next = s.top.Load()
				}
			}
		},
		Remove: func() (model.Item, bool) { return s.pop(func(*node) {}) },
	}
}

// lockedStack is sound if its lock is. Its top is atomic so that Peek needs no lock.
func lockedStack(lock, unlock func()) props.Ops {
	var top atomic.Pointer[node]
	return props.Ops{
		Insert: func(item model.Item) {
			lock()
			defer unlock()
			top.Store(&node{item, top.Load()})
		},
		Remove: func() (model.Item, bool) {
			lock()
			defer unlock()
			n := top.Load()
			if n == nil {
				return 0, false
			}
			top.Store(n.next)
			return n.item, true
		},
		Peek: func() (model.Item, bool) {
			if n := top.Load(); n != nil {
				return n.item, true
			}
			return 0, false
		},
	}
}

func politeStack(mended bool) props.Ops {
	var claims atomic.Int32
	return lockedStack(func() {
		for mended && !claims.CompareAndSwap(0, 1) {
			shim.Gosched()
		}
		for !mended && claims.Add(1) > 1 {
			shim.Gosched()
			claims.Add(-1)
		}
	}, func() { claims.Add(-1) })
}

func testThenSetStack(mended bool) props.Ops {
	var held atomic.Bool
	return lockedStack(func() {
		for held.Load() || mended && held.Swap(true) {
			shim.Gosched()
		}
		held.Store(true)
	}, func() { held.Store(false) })
}
