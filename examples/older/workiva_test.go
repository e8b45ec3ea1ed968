package older

import (
	"cmp"
	"testing"

	"github.com/Workiva/go-datastructures/queue"

	"github.com/conset/conset/examples/internal/expect"
	"github.com/conset/conset/model"
	"github.com/conset/conset/props"
)

type job struct{ model.Item }

func (j job) Compare(other queue.Item) int { return cmp.Compare(j.Priority(), other.(job).Priority()) }

func workivaPriorityQueue() props.Ops {
	q := queue.NewPriorityQueue(0, true)
	return props.Ops{
		Insert: func(item model.Item) { _ = q.Put(job{item}) },
		RemoveUpTo: func(n int) (items []model.Item) {
			if q.Empty() { // Get would wait
				return nil
			}
			jobs, _ := q.Get(n)
			for _, j := range jobs {
				items = append(items, j.(job).Item)
			}
			return items
		},
		Len: q.Len,
	}
}

// The check is sequential because the adapter's Empty and Get are not one step.
func TestWorkivaPriorityQueue(t *testing.T) {
	expect.Set(model.MinPriority(model.AnyOrder), workivaPriorityQueue, props.Sequential()).Finds(t, expect.Bug{
		Says: []string{`RemoveUpTo\(2\) = \[\d+\]`}, Calls: 3,
	})
}
