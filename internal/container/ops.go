package container

import (
	"slices"
	"time"

	"github.com/conset/conset/internal/scenario"
	"github.com/conset/conset/model"
)

// Ops has the fields of props.Ops, which documents them.
type Ops struct {
	Insert     func(model.Item)
	TryInsert  func(model.Item) bool
	InsertAll  func([]model.Item)
	Remove     func() (model.Item, bool)
	RemoveUpTo func(int) []model.Item
	Take       func() model.Item
	TakeWithin func(time.Duration) (model.Item, bool)
	Peek       func() (model.Item, bool)
	Len        func() int
	Cap        int
	Close      func()
}

// The limits of TakeWithin: one that may run out, and one that must not.
const (
	shortLimit = time.Millisecond
	longLimit  = time.Hour
)

// set lists the operations that are set.
func (o *Ops) set() (ops []scenario.Op) {
	for op, set := range [...]bool{
		scenario.Insert:     o.Insert != nil,
		scenario.TryInsert:  o.TryInsert != nil,
		scenario.InsertAll:  o.InsertAll != nil,
		scenario.Remove:     o.Remove != nil,
		scenario.Take:       o.Take != nil,
		scenario.Await:      o.TakeWithin != nil,
		scenario.Poll:       o.TakeWithin != nil,
		scenario.RemoveUpTo: o.RemoveUpTo != nil,
		scenario.Peek:       o.Peek != nil,
		scenario.Len:        o.Len != nil,
	} {
		if set {
			ops = append(ops, scenario.Op(op))
		}
	}
	return ops
}

// reply is what a call returned.
type reply struct {
	// item is the count, for Len.
	item  model.Item
	batch []model.Item
	// refused says empty, full or too late. For RemoveUpTo it says fewer than asked for.
	refused bool
}

// do makes a call. Slices are copied both ways, as a container may keep or reuse them.
func (o *Ops) do(call scenario.Call) reply {
	switch call.Op {
	case scenario.Insert:
		o.Insert(call.Items[0])
	case scenario.TryInsert:
		return reply{refused: !o.TryInsert(call.Items[0])}
	case scenario.InsertAll:
		o.InsertAll(slices.Clone(call.Items))
	case scenario.Remove:
		return itemReply(o.Remove())
	case scenario.Take:
		return reply{item: o.Take()}
	case scenario.Await:
		return itemReply(o.TakeWithin(longLimit))
	case scenario.Poll:
		return itemReply(o.TakeWithin(shortLimit))
	case scenario.RemoveUpTo:
		batch := slices.Clone(o.RemoveUpTo(call.N))
		return reply{batch: batch, refused: len(batch) < call.N}
	case scenario.Peek:
		return itemReply(o.Peek())
	case scenario.Len:
		return reply{item: model.Item(o.Len())}
	}
	return reply{}
}

func itemReply(item model.Item, ok bool) reply {
	if !ok {
		return reply{refused: true}
	}
	return reply{item: item}
}
