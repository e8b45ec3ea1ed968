// Package monitor decides in O(n log n) time whether a history of distinct
// items is linearizable, for any ranking of FIFO, LIFO and any-order classes.
//
// A look at an item is a peek that saw it or the remove that took it. An item's
// stay is the open interval in which it is inside in every order of the calls:
// from the earliest end of its calls to their latest start. A history is
// linearizable if and only if
//
//   - each item's own calls can be put in order,
//   - each look has a point outside the stays of all better classes, and each
//     empty reply has one outside all stays, and
//   - with each look put off to the first such point, each class by itself is
//     a queue, a stack or a bag.
package monitor

import (
	"cmp"
	"math"
	"slices"
	"sync"

	"github.com/conset/conset/linearize/internal/order"
	"github.com/conset/conset/model"
)

// Never is the time of what did not happen.
const Never int64 = math.MaxInt64

// Span is the closed interval in which a call takes effect.
type Span struct{ Call, Return int64 }

// Item is the life of one item. If it was never removed, both ends of Remove are Never.
type Item struct{ Insert, Remove Span }

func (it *Item) stay() (from, to int64) {
	return min(it.Insert.Return, it.Remove.Return), max(it.Remove.Call, it.Insert.Call)
}

// see narrows the item to what a peek at it implies.
func (it *Item) see(peek Span) {
	it.Insert.Return = min(it.Insert.Return, peek.Return)
	it.Remove.Call = max(it.Remove.Call, peek.Call)
}

// Peek is a peek that saw Items[Item].
type Peek struct {
	Span
	Item int32
}

// History is a history whose calls are paired by item.
type History struct {
	// Items stand in the order of their inserts' calls.
	Items []Item
	// Ranks holds each item's class, and lower ranks leave first. It is nil if
	// there is one class.
	Ranks []int64
	// Ties gives the order inside a class.
	Ties func(rank int64) model.Ties
	// Peeks stand in the order of their items.
	Peeks   []Peek
	Empties []Span
}

func (h *History) rank(item int32) int64 {
	if h.Ranks == nil {
		return 0
	}
	return h.Ranks[item]
}

// run is one check of a History.
type run struct {
	raw *History
	// class holds all items and peeks, each narrowed by the item's other calls.
	class
	// firstPeek[i] is the index of item i's first peek. It is nil without peeks.
	firstPeek []int32
}

// class is items of one rank, with their peeks.
type class struct {
	items []Item
	peeks []Peek
}

// Check returns a fault of h, or nil if h is linearizable. It does not change h.
func Check(h *History) *Fault {
	r := newRun(h)
	fault := r.narrow()
	switch {
	case fault != nil:
	case h.Ranks == nil:
		fault = r.checkOneClass()
	default:
		fault = r.checkClasses()
	}
	if fault == nil {
		return nil
	}
	if r.complete(fault); len(fault.Items)+len(fault.Links) > 2 {
		return cmp.Or(r.plainFault(), fault)
	}
	return fault
}

func newRun(h *History) *run { return &run{raw: h, class: class{h.Items, h.Peeks}} }

func (r *run) narrow() *Fault {
	for i := range r.items {
		if it := &r.items[i]; it.Remove.Return < it.Insert.Call {
			return &Fault{Kind: Early, Items: []int32{int32(i)}}
		}
	}
	if len(r.peeks) == 0 {
		return nil
	}
	r.items, r.peeks = slices.Clone(r.items), slices.Clone(r.peeks)
	r.firstPeek = make([]int32, len(r.items)+1)
	for i := range r.peeks {
		p := &r.peeks[i]
		it := &r.items[p.Item]
		p.Call, p.Return = max(p.Call, it.Insert.Call), min(p.Return, it.Remove.Return)
		if p.Return < p.Call {
			fault := &Fault{Kind: Late, Items: []int32{p.Item}, Peeks: []int32{int32(i)}}
			if p.Return < it.Insert.Call {
				fault.Kind = Early
			}
			return fault
		}
		it.see(p.Span)
		r.firstPeek[p.Item+1]++
	}
	for i := range r.items {
		r.firstPeek[i+1] += r.firstPeek[i]
	}
	return nil
}

func (r *run) peeksAt(item int32) (from, to int32) {
	if r.firstPeek == nil {
		return 0, 0
	}
	return r.firstPeek[item], r.firstPeek[item+1]
}

func (r *run) checkOneClass() *Fault {
	var inOrder, whenEmpty *Fault
	r.both(func() { inOrder = r.check(r.raw.Ties(0)) }, func() { whenEmpty = r.checkEmpties(nil) })
	if inOrder != nil {
		return inOrder
	}
	return whenEmpty
}

func (c *class) check(ties model.Ties) *Fault {
	switch {
	case len(c.items) < 2 || ties == model.AnyOrder:
		return nil
	case ties == model.FIFO:
		return c.checkQueue()
	}
	return c.checkStack()
}

// checkEmpties wants a timeline with every stay on it, or nil to make one.
func (r *run) checkEmpties(t *timeline) *Fault {
	if len(r.raw.Empties) == 0 {
		return nil
	}
	if t == nil {
		t = r.timeline()
		for i := range r.items {
			t.block(int32(i))
		}
	}
	for i, empty := range r.raw.Empties {
		if t.firstFree(t.empties[i]) > empty.Return {
			return &Fault{Kind: NotEmpty, Empties: []int32{int32(i)}, waits: []Span{empty}}
		}
	}
	return nil
}

func (r *run) checkClasses() *Fault {
	var (
		t      *timeline
		byRank []int32
		ranks  []int64
		c      class
	)
	r.both(func() { t = r.timeline() }, func() {
		byRank, ranks = order.Sort(len(r.items), func(i int) int64 { return r.raw.Ranks[i] })
	})
	for from, to := 0, 0; from < len(byRank); from = to {
		for to < len(byRank) && ranks[to] == ranks[from] {
			to++
		}
		members := byRank[from:to]
		for _, item := range members {
			if fault := r.checkLooks(t, item); fault != nil {
				return fault
			}
		}
		if ties := r.raw.Ties(ranks[from]); len(members) > 1 && ties != model.AnyOrder {
			r.gather(&c, t, members)
			if fault := c.check(ties); fault != nil {
				return r.lift(fault, &c, members)
			}
		}
		for _, item := range members {
			t.block(item)
		}
	}
	return r.checkEmpties(t)
}

// checkLooks asks that no look at item lies wholly in what t has blocked.
func (r *run) checkLooks(t *timeline, item int32) *Fault {
	if point := t.stays[item].to; t.blocked.has(point) {
		it := &r.items[item]
		if _, start := it.stay(); t.firstFree(point) > it.Remove.Return {
			return &Fault{Kind: Outranked, Items: []int32{item}, waits: []Span{{start, it.Remove.Return}}}
		}
	}
	for p, end := r.peeksAt(item); p < end; p++ {
		if peek := r.peeks[p]; t.firstFree(t.peeks[p]) > peek.Return {
			return &Fault{Kind: Outranked, Items: []int32{item}, Peeks: []int32{p}, waits: []Span{peek.Span}}
		}
	}
	return nil
}

// gather fills c with the members, each look put off until t is free.
func (r *run) gather(c *class, t *timeline, members []int32) {
	c.items, c.peeks = slices.Grow(c.items[:0], len(members)), c.peeks[:0]
	for i, item := range members {
		it := r.items[item]
		if point := t.stays[item].to; t.blocked.has(point) {
			it.Remove.Call = t.firstFree(point)
		}
		c.items = append(c.items, it)
		for p, end := r.peeksAt(item); p < end; p++ {
			c.peeks = append(c.peeks, Peek{Span{t.firstFree(t.peeks[p]), r.peeks[p].Return}, int32(i)})
		}
	}
}

// both runs f and g, at the same time if the history is long enough to gain by it.
func (c *class) both(f, g func()) {
	if len(c.items) < 10_000 {
		f()
		g()
		return
	}
	var wg sync.WaitGroup
	wg.Go(g)
	f()
	wg.Wait()
}
