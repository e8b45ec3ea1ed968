package container

import (
	"cmp"
	"slices"

	"github.com/conset/conset/internal/scenario"
	"github.com/conset/conset/model"
)

// reference is the sequential model. By the normal form, the order in which two
// items leave depends on those two alone, so a heap serves every spec, and at
// sizes where calling F on the whole state would take too long.
type reference struct {
	spec        model.Spec
	bound, size int
	inserted    int
	heap        []entry
	// inside is kept under AnyOrder only. There the heap also holds items that have left.
	inside map[model.Item]bool
}

type entry struct {
	item model.Item
	age  int
}

func (m *reference) reset(spec model.Spec, bound int) {
	*m = reference{spec: spec, bound: bound, heap: m.heap[:0], inside: m.inside}
	if _, builtIn := spec.Rank(0); builtIn && m.inside == nil && spec.Ties(0, 0) == model.AnyOrder {
		m.inside = map[model.Item]bool{}
	}
	clear(m.inside)
}

// apply follows a call, and reports whether its reply is right. If not, the
// model stays at the first part of the reply that is wrong.
func (m *reference) apply(rec *record) bool {
	switch {
	case rec.Op == scenario.TryInsert && rec.refused:
		return m.size == m.bound
	case rec.Op.Inserts():
		if m.size+len(rec.Items) > m.bound {
			return false
		}
		for _, item := range rec.Items {
			m.push(item)
		}
		return true
	case rec.Op == scenario.Len:
		return int(rec.item) == m.size
	case rec.Op == scenario.RemoveUpTo:
		return len(rec.batch) <= rec.N &&
			!slices.ContainsFunc(rec.batch, func(item model.Item) bool { return !m.remove(item) }) &&
			(!rec.refused || m.size == 0)
	case rec.refused:
		return m.size == 0
	case rec.Op == scenario.Peek:
		return m.allows(rec.item)
	}
	return m.remove(rec.item)
}

// allows reports whether item may leave next.
func (m *reference) allows(item model.Item) bool {
	return m.size > 0 && (item == m.next() || m.inside[item] && m.spec.Compare(item, m.next()) == 0)
}

// next returns an item that may leave. There must be one inside.
func (m *reference) next() model.Item { return m.heap[0].item }

func (m *reference) remove(item model.Item) bool {
	if !m.allows(item) {
		return false
	}
	m.size--
	if m.inside == nil {
		m.pop()
		return true
	}
	for delete(m.inside, item); len(m.heap) > 0 && !m.inside[m.next()]; {
		m.pop()
	}
	return true
}

// items returns what is inside, oldest first.
func (m *reference) items() []model.Item {
	var items []model.Item
	for _, e := range slices.SortedFunc(slices.Values(m.heap), func(a, b entry) int { return cmp.Compare(a.age, b.age) }) {
		if m.inside == nil || m.inside[e.item] {
			items = append(items, e.item)
		}
	}
	return items
}

func (m *reference) before(i, j int) bool {
	a, b := m.heap[i], m.heap[j]
	if order := m.spec.Compare(a.item, b.item); order != 0 {
		return order < 0
	}
	return a.age < b.age != (m.spec.Ties(a.item, b.item) == model.LIFO)
}

func (m *reference) push(item model.Item) {
	m.size, m.inserted = m.size+1, m.inserted+1
	if m.inside != nil {
		m.inside[item] = true
	}
	m.heap = append(m.heap, entry{item, m.inserted})
	for i := len(m.heap) - 1; i > 0 && m.before(i, (i-1)/2); i = (i - 1) / 2 {
		m.heap[i], m.heap[(i-1)/2] = m.heap[(i-1)/2], m.heap[i]
	}
}

func (m *reference) pop() {
	n := len(m.heap) - 1
	m.heap[0], m.heap = m.heap[n], m.heap[:n]
	for i, child := 0, 1; child < n; i, child = child, 2*child+1 {
		if child+1 < n && m.before(child+1, child) {
			child++
		}
		if !m.before(child, i) {
			return
		}
		m.heap[i], m.heap[child] = m.heap[child], m.heap[i]
	}
}
