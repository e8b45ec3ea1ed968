package sync

import (
	"cmp"
	"slices"
	"sync"
	"unsafe"

	"github.com/conset/conset/model/sched/internal/rt"
)

// Map stands in for [sync.Map]. In a run, Range takes the keys in the order in
// which the run first stored them.
type Map struct{ real sync.Map }

func (m *Map) before(label string) *rt.Process { return rt.Before(unsafe.Pointer(m), label) }

func (m *Map) beforeAdding(key any, label string) *rt.Process {
	p := m.before(label)
	if p != nil {
		p.Rank(key)
	}
	return p
}

// Load returns the value of key, and whether it has one.
func (m *Map) Load(key any) (value any, ok bool) {
	m.before("Map.Load")
	return m.real.Load(key)
}

// Store sets the value of key.
func (m *Map) Store(key, value any) {
	p := m.beforeAdding(key, "Map.Store")
	m.real.Store(key, value)
	p.After(true)
}

// Swap sets the value of key, and returns the one before, if there was one.
func (m *Map) Swap(key, value any) (previous any, loaded bool) {
	p := m.beforeAdding(key, "Map.Swap")
	previous, loaded = m.real.Swap(key, value)
	p.After(true)
	return previous, loaded
}

// LoadOrStore returns the value of key, after setting it if it had none.
func (m *Map) LoadOrStore(key, value any) (actual any, loaded bool) {
	p := m.beforeAdding(key, "Map.LoadOrStore")
	actual, loaded = m.real.LoadOrStore(key, value)
	p.After(!loaded)
	return actual, loaded
}

// LoadAndDelete removes key, and returns its value, if it had one.
func (m *Map) LoadAndDelete(key any) (value any, loaded bool) {
	p := m.before("Map.LoadAndDelete")
	value, loaded = m.real.LoadAndDelete(key)
	p.After(loaded)
	return value, loaded
}

// Delete removes key.
func (m *Map) Delete(key any) {
	p := m.before("Map.Delete")
	_, loaded := m.real.LoadAndDelete(key)
	p.After(loaded)
}

// CompareAndSwap sets the value of key if it is old, and reports whether it was.
func (m *Map) CompareAndSwap(key, old, value any) (swapped bool) {
	p := m.before("Map.CompareAndSwap")
	swapped = m.real.CompareAndSwap(key, old, value)
	p.After(swapped)
	return swapped
}

// CompareAndDelete removes key if its value is old, and reports whether it was.
func (m *Map) CompareAndDelete(key, old any) (deleted bool) {
	p := m.before("Map.CompareAndDelete")
	deleted = m.real.CompareAndDelete(key, old)
	p.After(deleted)
	return deleted
}

// Clear removes every key.
func (m *Map) Clear() {
	p := m.before("Map.Clear")
	m.real.Clear()
	p.After(true)
}

// Range calls f with each key and its value, until f returns false.
func (m *Map) Range(f func(key, value any) bool) {
	p := m.before("Map.Range")
	if p == nil {
		m.real.Range(f)
		return
	}
	var keys []any
	for key := range m.real.Range {
		keys = append(keys, key)
	}
	slices.SortFunc(keys, func(a, b any) int { return cmp.Compare(p.Rank(a), p.Rank(b)) })
	for i, key := range keys {
		if i > 0 {
			m.before("Map.Range")
		}
		if value, ok := m.real.Load(key); ok && !f(key, value) {
			return
		}
	}
}
