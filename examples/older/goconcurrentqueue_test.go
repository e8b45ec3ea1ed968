package older

import (
	"testing"

	"github.com/enriquebris/goconcurrentqueue"

	"github.com/conset/conset/examples/internal/expect"
	"github.com/conset/conset/examples/internal/reply"
	"github.com/conset/conset/model"
	"github.com/conset/conset/props"
)

// GetLen is left out: it locks the queue, which makes any call beside it fail.
func fixedFIFO(capacity int) props.Ops {
	q := goconcurrentqueue.NewFixedFIFO(capacity)
	return props.Ops{
		TryInsert: func(item model.Item) bool { return q.Enqueue(item) == nil },
		Remove:    func() (model.Item, bool) { return reply.Err(q.Dequeue()) },
		Take: func() model.Item {
			item, _ := reply.Err(q.DequeueOrWaitForNextElement())
			return item
		},
	}
}

var fixedFIFORace = expect.Bounded(model.Queue(), fixedFIFO)

func TestFixedFIFORace(t *testing.T) {
	fixedFIFORace.FindsRace(t, expect.Bug{Says: []string{"lost wake-up", `fixed_fifo_queue\.go:\d+`}, Calls: 2, Preemptions: 1})
}

func BenchmarkRace(b *testing.B) { fixedFIFORace.BenchmarkRace(b, "FixedFIFO") }
