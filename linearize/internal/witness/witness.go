// Package witness looks for an order of the calls that explains a history with
// batches or a capacity, which the monitor cannot vouch for.
//
// It takes the calls as late as their returns allow, and backtracks. Unlike a
// general search it knows when each item will leave, so it refuses an insert
// that would hide a later reply at once, and not a whole queue's length later.
package witness

import (
	"math"
	"slices"

	"github.com/conset/conset/linearize/internal/order"
	"github.com/conset/conset/model"
)

const never int64 = math.MaxInt64

// None stands for no call or no item.
const None int32 = -1

// Kind is what a call did.
type Kind uint8

// An Empty or a Full has no item. Nor has a Remove that never returned, unless
// it is meant to take that one.
const (
	Insert Kind = iota
	Remove
	Peek
	Empty
	Full
)

// Op is one call.
type Op struct {
	Call, Return int64
	Item         int32
	// After is the call before this one in its batch.
	After int32
	Kind  Kind
}

// History is a history of distinct items, each removed at most once.
type History struct {
	// Ops stand in the order of their calls.
	Ops []Op
	// Items is the number of items. The first Initial of them are inside at the
	// start, oldest first, and each other has one insert.
	Items, Initial int
	// Ranks holds each item's class, or is nil if there is one. Lower ranks leave first.
	Ranks    []int64
	Ties     func(rank int64) model.Ties
	Capacity int
}

// item is what is known of an item in advance.
type item struct {
	insert, remove int32
	class          int32
	// looks holds the item's peeks and its remove, soonest return first.
	looks []int32
	// leaves is the earliest time at which it can leave.
	leaves int64
}

// plan is a history with what the search looks up in it.
type plan struct {
	ops      []Op
	items    []item
	ties     []model.Ties
	capacity int
	byReturn []int32
	// earliest holds the earliest time at which each call can take effect.
	earliest []int64
	// batch holds the first call of each call's batch.
	batch []int32
	// counted marks the calls that a Full overlaps.
	counted []bool
	// spares reports a Remove without an item.
	spares bool
}

func newPlan(h *History) *plan {
	p := &plan{ops: h.Ops, items: make([]item, h.Items), capacity: h.Capacity, batch: make([]int32, len(h.Ops))}
	if p.capacity == 0 {
		p.capacity = math.MaxInt
	}
	p.narrow()
	p.byReturn, _ = order.Sort(len(h.Ops), func(i int) int64 { return h.Ops[i].Return })
	for i, op := range h.Ops {
		if p.batch[i] = int32(i); op.After != None {
			p.batch[i] = p.batch[op.After]
		}
	}
	p.gatherCalls()
	p.numberClasses(h)
	p.markCounted()
	return p
}

func (p *plan) gatherCalls() {
	looks := make([]int32, len(p.items))
	for _, op := range p.ops {
		if op.Item != None && op.Kind != Insert {
			looks[op.Item]++
		}
	}
	room := make([]int32, len(p.ops))
	for i, n := range looks {
		p.items[i], room = item{insert: None, remove: None, looks: room[:0:n], leaves: math.MinInt64}, room[n:]
	}
	for _, i := range p.byReturn {
		op := &p.ops[i]
		if op.Item == None {
			p.spares = p.spares || op.Kind == Remove
			continue
		}
		it := &p.items[op.Item]
		if op.Kind == Insert {
			it.insert = i
			continue
		}
		if it.looks, it.leaves = append(it.looks, i), max(it.leaves, p.earliest[i]); op.Kind == Remove {
			it.remove = i
		}
	}
	for i := range p.items {
		if p.items[i].remove == None {
			p.items[i].leaves = never
		}
	}
}

func (p *plan) numberClasses(h *History) {
	if h.Ranks == nil {
		p.ties = []model.Ties{h.Ties(0)}
		return
	}
	byRank, ranks := order.Sort(h.Items, func(i int) int64 { return h.Ranks[i] })
	for i, item := range byRank {
		if i == 0 || ranks[i] != ranks[i-1] {
			p.ties = append(p.ties, h.Ties(ranks[i]))
		}
		p.items[item].class = int32(len(p.ties) - 1)
	}
}

func (p *plan) markCounted() {
	p.counted = make([]bool, len(p.ops))
	end, seen := int64(0), false
	for i, op := range p.ops {
		if op.Kind == Full && (!seen || op.Return > end) {
			end, seen = op.Return, true
		}
		p.counted[i] = seen && end >= op.Call
	}
	start, seen := int64(0), false
	for i := len(p.ops) - 1; i >= 0; i-- {
		if p.ops[i].Kind == Full {
			start, seen = p.ops[i].Call, true
		}
		p.counted[i] = p.counted[i] || seen && start <= p.ops[i].Return
	}
}

// precedes reports whether the look must take effect while x is still inside.
func (p *plan) precedes(look int32, x *item) bool {
	return p.ops[look].Return < x.leaves || look < x.remove && p.batch[look] == p.batch[x.remove]
}

// narrow carries the limits of calls along their batches and their items.
func (p *plan) narrow() {
	p.earliest = make([]int64, len(p.ops))
	inserts := make([]int32, len(p.items))
	for i, op := range p.ops {
		if p.earliest[i] = op.Call; op.Kind == Insert {
			inserts[op.Item] = int32(i) + 1
		}
	}
	for i, op := range p.ops {
		if op.Kind != Insert && op.Item != None && inserts[op.Item] > 0 {
			insert := &p.ops[inserts[op.Item]-1]
			p.earliest[i], insert.Return = max(op.Call, insert.Call), min(insert.Return, op.Return)
		}
		if op.After != None {
			p.earliest[i] = max(p.earliest[i], p.earliest[op.After])
		}
	}
	for _, op := range slices.Backward(p.ops) {
		if op.After != None {
			p.ops[op.After].Return = min(p.ops[op.After].Return, op.Return)
		}
	}
}
