package newer

import (
	"cmp"
	"testing"

	"github.com/emirpasic/gods/trees/binaryheap"

	"github.com/conset/conset/examples/internal/expect"
	"github.com/conset/conset/examples/internal/reply"
	"github.com/conset/conset/model"
	"github.com/conset/conset/props"
)

func godsBinaryHeap() props.Ops {
	h := binaryheap.NewWith(func(a, b any) int { return cmp.Compare(a.(model.Item).Priority(), b.(model.Item).Priority()) })
	return props.Ops{
		Insert: func(item model.Item) { h.Push(item) },
		Remove: func() (model.Item, bool) { return reply.OK(h.Pop()) },
		Peek:   func() (model.Item, bool) { return reply.OK(h.Peek()) },
		Len:    h.Size,
	}
}

func TestGodsBinaryHeapWithFIFOTies(t *testing.T) {
	expect.Set(model.MinPriority(model.FIFO), godsBinaryHeap, props.Sequential()).Finds(t, expect.Bug{
		Says: []string{`Remove\(\) = 3, want 2`, `model\.AnyOrder`}, Calls: 5,
	})
}

func TestGodsBinaryHeapWithTiesInAnyOrder(t *testing.T) {
	props.CheckSet(t, model.MinPriority(model.AnyOrder), godsBinaryHeap, props.Sequential(), quick)
}
