package newer

import (
	"testing"

	"github.com/adrianbrad/queue"

	"github.com/conset/conset/examples/internal/reply"
	"github.com/conset/conset/model"
	"github.com/conset/conset/props"
)

func TestAdrianbradBlocking(t *testing.T) {
	props.CheckBounded(t, model.Queue(), func(capacity int) props.Ops {
		q := queue.NewBlocking[model.Item](nil, queue.WithCapacity(capacity))
		return props.Ops{
			Insert:    q.OfferWait,
			TryInsert: func(item model.Item) bool { return q.Offer(item) == nil },
			Remove:    func() (model.Item, bool) { return reply.Err(q.Get()) },
			Take:      q.GetWait,
			Peek:      func() (model.Item, bool) { return reply.Err(q.Peek()) },
			Len:       q.Size,
		}
	}, quick)
}
