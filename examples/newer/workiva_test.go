package newer

import (
	"testing"
	"time"

	"github.com/Workiva/go-datastructures/queue"

	"github.com/conset/conset/examples/internal/expect"
	"github.com/conset/conset/examples/internal/reply"
	"github.com/conset/conset/model"
	"github.com/conset/conset/props"
)

func workivaRingBuffer(capacity int) props.Ops {
	q := queue.NewRingBuffer(uint64(capacity))
	return props.Ops{
		Insert:     func(item model.Item) { _ = q.Put(item) },
		TryInsert:  func(item model.Item) bool { ok, _ := q.Offer(item); return ok },
		Take:       func() model.Item { item, _ := reply.Err(q.Get()); return item },
		TakeWithin: func(limit time.Duration) (model.Item, bool) { return reply.Err(q.Poll(limit)) },
		Len:        func() int { return int(q.Len()) },
		Cap:        int(q.Cap()),
		Close:      q.Dispose,
	}
}

func TestWorkivaRingBuffer(t *testing.T) {
	expect.Bounded(model.Queue(), workivaRingBuffer).Finds(t, expect.Bug{
		Says: []string{`capacity 1\n`, `TryInsert\(2\) = true`}, Calls: 2,
	})
}

// A check stops at its first failure, so this one leaves out the capacity that fails above.
var workivaRingBufferRace = expect.Bounded(model.Queue(), workivaRingBuffer, props.Capacities(2, 4, 8, 64))

func TestWorkivaRingBufferRace(t *testing.T) {
	workivaRingBufferRace.FindsRace(t, expect.Bug{Says: []string{"= false", `ring\.go:\d+`}, Calls: 2, Preemptions: 1})
}
