package older

import (
	"testing"

	"github.com/ef-ds/deque"

	"github.com/conset/conset/examples/internal/expect"
	"github.com/conset/conset/examples/internal/reply"
	"github.com/conset/conset/model"
	"github.com/conset/conset/props"
)

func efdsDeque() props.Ops {
	d := deque.New()
	return props.Ops{
		Insert: func(item model.Item) { d.PushFront(item) },
		Remove: func() (model.Item, bool) { return reply.OK(d.PopBack()) },
		Peek:   func() (model.Item, bool) { return reply.OK(d.Back()) },
		Len:    d.Len,
	}
}

func TestEfdsDeque(t *testing.T) {
	expect.Set(model.Queue(), efdsDeque, props.Sequential()).Finds(t, expect.Bug{
		Says: []string{"panicked: .*index out of range", `deque\.go:\d+`}, Calls: 130,
	})
}
