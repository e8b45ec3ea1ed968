package linearize_test

import (
	"math/rand/v2"
	"slices"

	"github.com/conset/conset/linearize"
	"github.com/conset/conset/model"
)

// traits says what a generated history may hold beyond inserts and removes.
type traits struct {
	peeks, open, initial, bounded, lens, batches, repeats bool
}

// dice draws from a seed, or from a fuzzer's bytes.
type dice struct{ intN func(int) int }

func seeded(seed uint64) dice { return dice{rand.New(rand.NewPCG(seed, 7)).IntN} }

func fromBytes(data []byte) dice {
	return dice{func(n int) int {
		if len(data) == 0 {
			return 0
		}
		roll := int(data[0]) % n
		data = data[1:]
		return roll
	}}
}

func (d dice) oneIn(n int) bool { return d.intN(n) == n-1 }

const priorities = 4

// spec draws a built-in spec, or a rule with any ranking of FIFO and LIFO classes.
func (d dice) spec() model.Spec {
	switch ties := model.Ties(d.intN(3)); d.intN(8) {
	case 0:
		return model.Queue()
	case 1, 2:
		return model.Stack()
	case 3:
		return []model.Spec{model.Queue(), model.Bag(), model.MaxPriority(model.LIFO)}[ties]
	case 4:
		return model.MinPriority(ties)
	case 5:
		return model.MaxPriority(ties)
	}
	var form model.Form
	classes := 1 + d.intN(priorities)
	for range priorities {
		form.Class, form.Ties = append(form.Class, d.intN(classes)), append(form.Ties, model.Ties(d.intN(2)))
	}
	return model.Rule(model.FormF(form, model.Item.Priority))
}

// borderline runs a correct container, widens its calls over a coarse clock,
// and then spoils it a little, so that about half of its histories are violations
// and most are one small change from the other verdict.
func (d dice) borderline(most int, t traits) linearize.History { return d.run(d.spec(), most, t) }

func (d dice) run(spec model.Spec, most int, t traits) linearize.History {
	r := sequentialRun{dice: d, traits: t, History: linearize.History{Spec: spec}, classes: 1 + d.intN(priorities)}
	if t.bounded {
		r.Capacity = 1 + d.intN(3)
	}
	for t.initial && d.oneIn(2) && len(r.inside) < 3 && !r.full() {
		r.inside = append(r.inside, r.newItem())
	}
	r.Initial = slices.Clone(r.inside)
	pace, width := 1+d.intN(3), 1+d.intN(7)
	for n, now := most/2+d.intN(most/2+1), 0; len(r.Ops) < n; now += d.intN(pace + 1) {
		r.call(int64(now-d.intN(width)*d.intN(2)), int64(now+d.intN(width)*d.intN(2)))
	}
	for range d.intN(4) {
		r.spoil()
	}
	if !t.batches && d.oneIn(2) {
		for i := range r.Ops {
			j := d.intN(i + 1)
			r.Ops[i], r.Ops[j] = r.Ops[j], r.Ops[i]
		}
	}
	return r.History
}

type sequentialRun struct {
	dice
	traits
	linearize.History
	inside       []model.Item
	classes, ids int
}

func (r *sequentialRun) full() bool { return r.Capacity > 0 && len(r.inside) == r.Capacity }

func (r *sequentialRun) newItem() model.Item {
	if r.ids++; r.repeats && r.oneIn(3) {
		return model.NewItem(1, 0)
	}
	return model.NewItem(r.ids, r.intN(r.classes))
}

func (r *sequentialRun) call(from, to int64) {
	op, size := linearize.Op{Call: from, Return: to, Client: int32(len(r.Ops)), Kind: linearize.Remove}, 1
	switch {
	case r.lens && r.oneIn(6):
		op.Kind = linearize.Len
	case r.peeks && r.oneIn(4):
		op.Kind = linearize.Peek
	case r.oneIn(2) || len(r.inside) == 0 && r.oneIn(2):
		op.Kind = linearize.Insert
	}
	if r.batches && op.Kind <= linearize.Remove && r.oneIn(3) {
		op.Batch, size = true, 2+r.intN(2)
	}
	if r.open && r.oneIn(5) {
		op.Return = linearize.Never
	}
	for range size {
		r.Ops = append(r.Ops, r.apply(op))
	}
}

func (r *sequentialRun) apply(op linearize.Op) linearize.Op {
	switch {
	case op.Kind == linearize.Len:
		op.Item = model.Item(len(r.inside))
	case op.Kind == linearize.Insert:
		if op.Item, op.Refused = r.newItem(), r.full(); !op.Refused {
			r.inside = append(r.inside, op.Item)
		}
	case len(r.inside) == 0:
		op.Refused = true
	default:
		i := r.intN(len(r.inside))
		if !r.Spec.Allows(r.inside, i) {
			i = r.Spec.Pick(r.inside)
		}
		if op.Item = r.inside[i]; op.Kind == linearize.Remove {
			r.inside = slices.Delete(r.inside, i, i+1)
		}
	}
	return op
}

func (r *sequentialRun) spoil() {
	i := r.intN(len(r.Ops))
	a, b := &r.Ops[i], &r.Ops[r.intN(len(r.Ops))]
	for range 8 {
		if a.Kind != b.Kind || a == b {
			b = &r.Ops[r.intN(len(r.Ops))]
		}
	}
	switch shift := int64(r.intN(9) - 4); r.intN(8) {
	case 0, 1, 2:
		if a.Kind == b.Kind {
			a.Item, b.Item, a.Refused, b.Refused = b.Item, a.Item, b.Refused, a.Refused
		}
	case 3, 4:
		if a.Call += shift; a.Return != linearize.Never {
			a.Return += shift
		}
	case 5:
		if a.Kind == linearize.Remove && len(r.Ops) > 1 {
			r.Ops = slices.Delete(r.Ops, i, i+1)
		}
	case 6:
		a.Refused = a.Kind != linearize.Len && (a.Kind != linearize.Insert || r.bounded)
	case 7:
		if a.Kind == b.Kind && (a.Kind != linearize.Insert || r.repeats) {
			a.Item = b.Item
		}
	}
}
