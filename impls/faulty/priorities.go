package faulty

import (
	"math"
	"slices"

	"github.com/conset/conset/model"
	"github.com/conset/conset/props"
)

// heap is sound if it is stable and overlooks nothing.
type heap struct {
	stable     bool
	overlooked int

	entries  []entry
	inserted int
}

type entry struct {
	item model.Item
	age  int
}

func unstableHeap(mended bool) props.Ops {
	h := &heap{stable: mended}
	return props.Ops{Insert: h.insert, Remove: h.remove}
}

func shortSiftHeap(mended bool) props.Ops {
	h := &heap{}
	if !mended {
		h.overlooked = 1
	}
	return props.Ops{Insert: h.insert, Remove: h.remove}
}

func (h *heap) less(i, j int) bool {
	a, b := h.entries[i], h.entries[j]
	if h.stable && a.item.Priority() == b.item.Priority() {
		return a.age < b.age
	}
	return a.item.Priority() < b.item.Priority()
}

func (h *heap) swap(i, j int) { h.entries[i], h.entries[j] = h.entries[j], h.entries[i] }

func (h *heap) insert(item model.Item) {
	h.entries = append(h.entries, entry{item, h.inserted})
	h.inserted++
	for i := len(h.entries) - 1; i > 0 && h.less(i, (i-1)/2); i = (i - 1) / 2 {
		h.swap(i, (i-1)/2)
	}
}

func (h *heap) remove() (model.Item, bool) {
	last := len(h.entries) - 1
	if last < 0 {
		return 0, false
	}
	least := h.entries[0].item
	h.swap(0, last)
	h.entries = h.entries[:last]
	for parent := 0; ; {
		best := parent
		for child := 2*parent + 1; child <= 2*parent+2 && child < last-h.overlooked; child++ {
			if h.less(child, best) {
				best = child
			}
		}
		if best == parent {
			return least, true
		}
		h.swap(parent, best)
		parent = best
	}
}

func scanningQueue(mended bool) props.Ops {
	var items list
	return props.Ops{
		Insert: items.push,
		Remove: func() (model.Item, bool) {
			if len(items) == 0 {
				return 0, false
			}
			pick, highest := 0, 0
			if mended {
				highest = math.MinInt
			}
			for i, item := range items {
				if item.Priority() > highest {
					pick, highest = i, item.Priority()
				}
			}
			item := items[pick]
			items = slices.Delete(items, pick, pick+1)
			return item, true
		},
	}
}
