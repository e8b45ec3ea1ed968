package props

import (
	"time"

	"github.com/conset/conset/model"
)

// Adapt lets a check use a container of your own item type. wrap makes the value
// that stands for an item, and unwrap gives the item back, so the value must have
// room for all of it. Both must be safe for concurrent use, and not nil.
func Adapt[T any](ops OpsOf[T], wrap func(model.Item) T, unwrap func(T) model.Item) Ops {
	if wrap == nil || unwrap == nil {
		panic("props.Adapt was given a nil function: it needs both wrap and unwrap")
	}
	reply := func(value T, ok bool) (model.Item, bool) {
		if !ok {
			return 0, false
		}
		return unwrap(value), true
	}
	adapted := Ops{Len: ops.Len, Cap: ops.Cap, Close: ops.Close}
	if ops.Insert != nil {
		adapted.Insert = func(item model.Item) { ops.Insert(wrap(item)) }
	}
	if ops.TryInsert != nil {
		adapted.TryInsert = func(item model.Item) bool { return ops.TryInsert(wrap(item)) }
	}
	if ops.InsertAll != nil {
		adapted.InsertAll = func(items []model.Item) { ops.InsertAll(convertAll(items, wrap)) }
	}
	if ops.Remove != nil {
		adapted.Remove = func() (model.Item, bool) { return reply(ops.Remove()) }
	}
	if ops.RemoveUpTo != nil {
		adapted.RemoveUpTo = func(n int) []model.Item { return convertAll(ops.RemoveUpTo(n), unwrap) }
	}
	if ops.Take != nil {
		adapted.Take = func() model.Item { return unwrap(ops.Take()) }
	}
	if ops.TakeWithin != nil {
		adapted.TakeWithin = func(limit time.Duration) (model.Item, bool) { return reply(ops.TakeWithin(limit)) }
	}
	if ops.Peek != nil {
		adapted.Peek = func() (model.Item, bool) { return reply(ops.Peek()) }
	}
	return adapted
}

func convertAll[From, To any](values []From, convert func(From) To) []To {
	converted := make([]To, len(values))
	for i, value := range values {
		converted[i] = convert(value)
	}
	return converted
}
