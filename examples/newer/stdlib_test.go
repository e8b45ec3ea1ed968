package newer

import (
	"container/heap"
	"container/list"
	"sync"
	"testing"
	"time"

	"github.com/conset/conset/examples/internal/reply"
	"github.com/conset/conset/model"
	"github.com/conset/conset/props"
)

func TestChannel(t *testing.T) {
	props.CheckBounded(t, model.Queue(), func(capacity int) props.Ops {
		c := make(channel, capacity)
		return props.Ops{
			Insert:     func(item model.Item) { c <- item },
			TryInsert:  c.trySend,
			Remove:     c.tryReceive,
			Take:       func() model.Item { return <-c },
			TakeWithin: c.receiveWithin,
			Len:        func() int { return len(c) },
		}
	}, quick)
}

type channel chan model.Item

func (c channel) trySend(item model.Item) bool {
	select {
	case c <- item:
		return true
	default:
		return false
	}
}

func (c channel) tryReceive() (model.Item, bool) {
	select {
	case item := <-c:
		return item, true
	default:
		return 0, false
	}
}

func (c channel) receiveWithin(limit time.Duration) (model.Item, bool) {
	select {
	case item := <-c:
		return item, true
	case <-time.After(limit):
		return 0, false
	}
}

func TestListUnderAMutex(t *testing.T) {
	props.CheckSet(t, model.Queue(), func() props.Ops {
		l := list.New()
		return underAMutex(
			func(item model.Item) { l.PushBack(item) },
			reply.UnlessEmpty(l.Len, func() model.Item { return l.Remove(l.Front()).(model.Item) }))
	}, quick)
}

func TestHeapUnderAMutex(t *testing.T) {
	props.CheckSet(t, model.MinPriority(model.AnyOrder), func() props.Ops {
		h := new(byPriority)
		return underAMutex(
			func(item model.Item) { heap.Push(h, item) },
			reply.UnlessEmpty(h.Len, func() model.Item { return heap.Pop(h).(model.Item) }))
	}, quick)
}

func underAMutex(insert func(model.Item), remove func() (model.Item, bool)) props.Ops {
	var mu sync.Mutex
	return props.Ops{
		Insert: func(item model.Item) { mu.Lock(); defer mu.Unlock(); insert(item) },
		Remove: func() (model.Item, bool) { mu.Lock(); defer mu.Unlock(); return remove() },
	}
}

type byPriority struct{ items []model.Item }

func (h *byPriority) Len() int           { return len(h.items) }
func (h *byPriority) Less(i, j int) bool { return h.items[i].Priority() < h.items[j].Priority() }
func (h *byPriority) Swap(i, j int)      { h.items[i], h.items[j] = h.items[j], h.items[i] }
func (h *byPriority) Push(item any)      { h.items = append(h.items, item.(model.Item)) }

func (h *byPriority) Pop() any {
	last := h.items[len(h.items)-1]
	h.items = h.items[:len(h.items)-1]
	return last
}
