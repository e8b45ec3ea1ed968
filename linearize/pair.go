package linearize

import (
	"math"
	"slices"

	"github.com/conset/conset/internal/huge"
	"github.com/conset/conset/linearize/internal/monitor"
	"github.com/conset/conset/linearize/internal/order"
	"github.com/conset/conset/linearize/internal/split"
	"github.com/conset/conset/model"
)

// paired is a history as the monitor takes it, with its calls gathered by item.
type paired struct {
	monitor.History
	// index lists the items as History.Items does.
	index
	// peekOps and emptyOps give the operations that Peeks and Empties came from.
	peekOps, emptyOps []int32
	// openRemoves holds the calls' times of the removes that never returned, in order.
	openRemoves []int64
	// repeated holds the items inserted more than once, which are left out.
	repeated []model.Item
	// flaw is set if an item came out more often than it went in.
	flaw *flaw
}

func (h History) pair(c census) *paired {
	if c.firstCall < math.MinInt64+int64(len(h.Initial)) {
		h, c.firstCall = h.renumbered(), 0
	}
	p := &paired{}
	copies := p.addInserts(h, c)
	if p.flaw = p.addLooks(h, c, copies); p.flaw == nil {
		p.sortPeeks()
		slices.Sort(p.openRemoves)
		p.Ranks, p.Ties = rank(h.Spec, p.items)
	}
	return p
}

// renumbered returns h with its times in the same order, counted from 0.
func (h History) renumbered() History {
	times := make([]int64, 0, 2*len(h.Ops))
	for _, op := range h.Ops {
		times = append(times, op.Call, op.Return)
	}
	slices.Sort(times)
	renumber := func(time *int64) {
		if place, _ := slices.BinarySearch(times, *time); *time != Never {
			*time = int64(place)
		}
	}
	h.Ops = slices.Clone(h.Ops)
	for i := range h.Ops {
		renumber(&h.Ops[i].Call)
		renumber(&h.Ops[i].Return)
	}
	return h
}

// addInserts lists the items, and returns the number of copies of each repeated one.
func (p *paired) addInserts(h History, c census) (copies map[model.Item]int) {
	initial, stays := len(h.Initial), monitor.Span{Call: Never, Return: Never}
	n := initial + len(c.inserts)
	lives, items := huge.Make[monitor.Item](n, n), huge.Make[model.Item](n, n)
	for i, item := range h.Initial {
		time := c.firstCall - int64(initial-i)
		lives[i], items[i] = monitor.Item{Insert: monitor.Span{Call: time, Return: time}, Remove: stays}, item
	}
	ops, inserts := h.Ops, h.byCall(c.inserts)
	split.Halves(len(inserts), func(from, to int) {
		for i := from; i < to; i++ {
			op := &ops[inserts[i]]
			lives[initial+i], items[initial+i] = monitor.Item{Insert: op.span(), Remove: stays}, op.Item
		}
	})
	p.Items = lives
	if p.index, p.repeated = newIndex(items); p.repeated != nil {
		return p.dropRepeated()
	}
	return nil
}

func (op *Op) span() monitor.Span { return monitor.Span{Call: op.Call, Return: op.Return} }

// byCall returns the given operations in the order of their calls.
func (h History) byCall(ops []int32) []int32 {
	inOrder := 1
	for inOrder < len(ops) && h.Ops[ops[inOrder-1]].Call <= h.Ops[ops[inOrder]].Call {
		inOrder++
	}
	if inOrder >= len(ops) {
		return ops
	}
	sorted, _ := order.Sort(len(ops), func(i int) int64 { return h.Ops[ops[i]].Call })
	for i, from := range sorted {
		sorted[i] = ops[from]
	}
	return sorted
}

func (p *paired) dropRepeated() (copies map[model.Item]int) {
	copies = map[model.Item]int{}
	for _, item := range p.repeated {
		copies[item] = max(copies[item], 1) + 1
	}
	lives, items := p.Items[:0], p.items[:0]
	for i, item := range p.items {
		if copies[item] == 0 {
			lives, items = append(lives, p.Items[i]), append(items, item)
		}
	}
	p.Items = lives
	p.index, _ = newIndex(items)
	return copies
}

// addLooks gives each remove and peek to its item. It counts the removes of
// repeated items off copies.
func (p *paired) addLooks(h History, c census, copies map[model.Item]int) *flaw {
	p.Peeks, p.peekOps = huge.Make[monitor.Peek](0, c.peeks), huge.Make[int32](0, c.peeks)
	p.Empties, p.emptyOps = huge.Make[monitor.Span](0, c.empties), huge.Make[int32](0, c.empties)
	for _, i := range slices.Backward(c.others) {
		switch op := &h.Ops[i]; {
		case op.Kind != Remove && op.Kind != Peek:
		case op.open():
			if op.Kind == Remove {
				p.openRemoves = append(p.openRemoves, op.Call)
			}
		case op.Refused:
			p.Empties, p.emptyOps = append(p.Empties, op.span()), append(p.emptyOps, i)
		default:
			switch place := p.find(op.Item); {
			case place < 0:
				if f := countOff(copies, op, int(i)); f != nil {
					return f
				}
			case op.Kind == Peek:
				p.Peeks, p.peekOps = append(p.Peeks, monitor.Peek{Span: op.span(), Item: place}), append(p.peekOps, i)
			case p.Items[place].Remove.Call != Never:
				return &flaw{kind: surplus, items: []model.Item{op.Item}}
			default:
				p.Items[place].Remove = op.span()
			}
		}
	}
	return nil
}

// countOff takes the look op, at index i, whose item is not among the distinct ones.
func countOff(copies map[model.Item]int, op *Op, i int) *flaw {
	left, inserted := copies[op.Item]
	switch {
	case op.Kind == Peek && !inserted:
		return &flaw{kind: surplus, items: []model.Item{op.Item}, calls: []int{i}}
	case op.Kind == Peek:
	case left == 0:
		return &flaw{kind: surplus, items: []model.Item{op.Item}}
	default:
		copies[op.Item]--
	}
	return nil
}

func (p *paired) sortPeeks() {
	if len(p.Peeks) < 2 {
		return
	}
	byItem, _ := order.Sort(len(p.Peeks), func(i int) int64 { return int64(p.Peeks[i].Item) })
	peeks := huge.Make[monitor.Peek](len(byItem), len(byItem))
	for i, from := range byItem {
		peeks[i], byItem[i] = p.Peeks[from], p.peekOps[from]
	}
	p.Peeks, p.peekOps = peeks, byItem
}

// flawOf puts a fault of the monitor in the history's own terms.
func (p *paired) flawOf(fault *monitor.Fault) *flaw {
	f := &flaw{kind: misordered, fault: fault.Kind, tight: fault.Tight}
	for _, item := range fault.Items {
		f.items = append(f.items, p.items[item])
	}
	for _, item := range fault.Links {
		f.links = append(f.links, p.items[item])
	}
	for _, peek := range fault.Peeks {
		f.calls = append(f.calls, int(p.peekOps[peek]))
	}
	for _, empty := range fault.Empties {
		f.calls = append(f.calls, int(p.emptyOps[empty]))
	}
	return f
}
