package older

import (
	"testing"

	queue "github.com/duke-git/lancet/v2/datastructure/queue"

	"github.com/conset/conset/examples/internal/expect"
	"github.com/conset/conset/model"
	"github.com/conset/conset/props"
)

func lancetArrayQueue(capacity int) props.Ops {
	q := queue.NewArrayQueue[model.Item](capacity)
	return props.Ops{TryInsert: q.Enqueue, Remove: q.Dequeue, Len: q.Size}
}

func TestLancetArrayQueue(t *testing.T) {
	expect.Bounded(model.Queue(), lancetArrayQueue, props.Sequential()).Finds(t, expect.Bug{
		Says: []string{`capacity 1\n`, `Remove\(\) = 1, want 2`}, Calls: 4,
	})
}
