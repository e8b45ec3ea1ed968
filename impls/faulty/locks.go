package faulty

import (
	"github.com/conset/conset/model"
	"github.com/conset/conset/model/sched/atomic"
	"github.com/conset/conset/model/sched/sync"
	"github.com/conset/conset/props"
)

// guarded is a list and its lock.
type guarded struct {
	mu    sync.Mutex
	items list
}

func (g *guarded) insert(item model.Item) {
	g.mu.Lock()
	defer g.mu.Unlock()
	g.items.push(item)
}

func (g *guarded) remove() (model.Item, bool) {
	g.mu.Lock()
	defer g.mu.Unlock()
	return g.items.popOldest()
}

func (g *guarded) removeAll() (items list) {
	g.mu.Lock()
	defer g.mu.Unlock()
	items, g.items = g.items, nil
	return items
}

func earlyReturnQueue(mended bool) props.Ops {
	var q guarded
	return props.Ops{Insert: q.insert, Remove: func() (model.Item, bool) {
		q.mu.Lock()
		if len(q.items) == 0 {
			if mended {
				q.mu.Unlock()
			}
			return 0, false
		}
		item := q.items.shift()
		q.mu.Unlock()
		return item, true
	}}
}

// halfLockedStack is linked, since a slice that is torn by a race can crash the process.
func halfLockedStack(mended bool) props.Ops {
	var mu sync.Mutex
	var top *node
	return props.Ops{
		Insert: func(item model.Item) {
			mu.Lock()
			defer mu.Unlock()
			top = &node{item, top}
		},
		Remove: func() (model.Item, bool) {
			if mended {
				mu.Lock()
				defer mu.Unlock()
			}
			n := top
			if n == nil {
				return 0, false
			}
			top = n.next
			return n.item, true
		},
	}
}

func checkThenActQueue(mended bool) props.Ops {
	var mu sync.RWMutex
	var items list
	empty := func() bool {
		mu.RLock()
		defer mu.RUnlock()
		return len(items) == 0
	}
	return props.Ops{
		Insert: func(item model.Item) {
			mu.Lock()
			defer mu.Unlock()
			items.push(item)
		},
		Remove: func() (model.Item, bool) {
			if empty() {
				return 0, false
			}
			mu.Lock()
			defer mu.Unlock()
			if mended {
				return items.popOldest()
			}
			return items.shift(), true
		},
	}
}

// twoLists is a queue whose producers and consumers seldom want the same lock.
type twoLists struct{ in, out guarded }

func (q *twoLists) remove() (model.Item, bool) {
	q.out.mu.Lock()
	defer q.out.mu.Unlock()
	if len(q.out.items) == 0 {
		q.out.items = q.in.removeAll()
	}
	return q.out.items.popOldest()
}

func carryingQueue(mended bool) props.Ops {
	var q twoLists
	if mended {
		return props.Ops{Insert: q.in.insert, Remove: q.remove}
	}
	return props.Ops{Insert: q.in.insert, Remove: func() (model.Item, bool) {
		if item, ok := q.out.remove(); ok {
			return item, true
		}
		carried := q.in.removeAll()
		q.out.mu.Lock()
		defer q.out.mu.Unlock()
		q.out.items = append(q.out.items, carried...)
		return q.out.items.popOldest()
	}}
}

func lockOrderQueue(mended bool) props.Ops {
	var q twoLists
	first, second := &q.in.mu, &q.out.mu
	if mended {
		first, second = second, first
	}
	return props.Ops{Insert: q.in.insert, Remove: q.remove, Len: func() int {
		first.Lock()
		defer first.Unlock()
		second.Lock()
		defer second.Unlock()
		return len(q.in.items) + len(q.out.items)
	}}
}

func shardedBag(mended bool) props.Ops {
	var shards [2]guarded
	var inserts, removes atomic.Uint32
	return props.Ops{
		Insert: func(item model.Item) { shards[inserts.Add(1)%2].insert(item) },
		Remove: func() (model.Item, bool) {
			first := removes.Add(1) % 2
			if item, ok := shards[first].remove(); ok {
				return item, true
			}
			if item, ok := shards[1-first].remove(); ok || !mended {
				return item, ok
			}
			shards[0].mu.Lock()
			defer shards[0].mu.Unlock()
			if item, ok := shards[0].items.popOldest(); ok {
				return item, true
			}
			return shards[1].remove()
		},
	}
}
