package newer

import (
	"testing"

	"github.com/eapache/queue"

	"github.com/conset/conset/examples/internal/reply"
	"github.com/conset/conset/model"
	"github.com/conset/conset/props"
)

func TestEapacheQueue(t *testing.T) {
	props.CheckSet(t, model.Queue(), func() props.Ops {
		q := queue.New()
		return props.Ops{
			Insert: func(item model.Item) { q.Add(item) },
			Remove: reply.UnlessEmpty(q.Length, func() model.Item { return q.Remove().(model.Item) }),
			Peek:   reply.UnlessEmpty(q.Length, func() model.Item { return q.Peek().(model.Item) }),
			Len:    q.Length,
		}
	}, props.Sequential(), quick)
}
