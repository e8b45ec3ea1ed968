package props_test

import (
	"slices"
	"sync"
	"time"

	"github.com/conset/conset/model"
	"github.com/conset/conset/props"
)

// monitor is a correct container of any spec with every operation, on the real
// sync package. Tests plant a fault by wrapping one of its Ops.
type monitor struct {
	spec     model.Spec
	capacity int // 0 for no bound

	mu      sync.Mutex
	changed sync.Cond
	items   []model.Item
}

func newMonitor(spec model.Spec, capacity int) *monitor {
	m := &monitor{spec: spec, capacity: capacity}
	m.changed.L = &m.mu
	return m
}

// await runs f under the lock once ready holds, or the limit has passed.
func (m *monitor) await(ready func() bool, limit time.Duration, f func()) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if late := false; limit > 0 && !ready() {
		defer time.AfterFunc(limit, func() { m.await(always, 0, func() { late = true }) }).Stop()
		for !ready() && !late {
			m.changed.Wait()
		}
	}
	f()
	m.changed.Broadcast()
}

const forever = 24 * time.Hour

func always() bool { return true }

func (m *monitor) hasRoom() bool { return m.capacity == 0 || len(m.items) < m.capacity }
func (m *monitor) hasItem() bool { return len(m.items) > 0 }

func (m *monitor) insert(item model.Item, limit time.Duration) (ok bool) {
	m.await(m.hasRoom, limit, func() {
		if ok = m.hasRoom(); ok {
			m.items = append(m.items, item)
		}
	})
	return ok
}

func (m *monitor) look(limit time.Duration, take bool) (item model.Item, ok bool) {
	m.await(m.hasItem, limit, func() {
		if ok = m.hasItem(); !ok {
			return
		}
		i := m.spec.Pick(m.items)
		if item = m.items[i]; take && i == 0 {
			m.items = m.items[1:]
		} else if take {
			m.items = slices.Delete(m.items, i, i+1)
		}
	})
	return item, ok
}

func (m *monitor) Insert(item model.Item)         { m.insert(item, forever) }
func (m *monitor) TryInsert(item model.Item) bool { return m.insert(item, 0) }
func (m *monitor) Remove() (model.Item, bool)     { return m.look(0, true) }
func (m *monitor) Peek() (model.Item, bool)       { return m.look(0, false) }

func (m *monitor) TakeWithin(limit time.Duration) (model.Item, bool) { return m.look(limit, true) }

func (m *monitor) Take() model.Item {
	item, _ := m.look(forever, true)
	return item
}

func (m *monitor) InsertAll(items []model.Item) {
	for _, item := range items {
		m.Insert(item)
	}
}

func (m *monitor) RemoveUpTo(n int) (items []model.Item) {
	for len(items) < n {
		item, ok := m.Remove()
		if !ok {
			break
		}
		items = append(items, item)
	}
	return items
}

func (m *monitor) Len() (n int) {
	m.await(always, 0, func() { n = len(m.items) })
	return n
}

func (m *monitor) all() props.Ops {
	return props.Ops{
		Insert: m.Insert, TryInsert: m.TryInsert, InsertAll: m.InsertAll, Remove: m.Remove, RemoveUpTo: m.RemoveUpTo,
		Take: m.Take, TakeWithin: m.TakeWithin, Peek: m.Peek, Len: m.Len,
	}
}

func (m *monitor) plain() props.Ops { return props.Ops{Insert: m.Insert, Remove: m.Remove} }
