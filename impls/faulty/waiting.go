package faulty

import (
	"slices"
	"time"

	"github.com/conset/conset/model"
	"github.com/conset/conset/model/sched/atomic"
	"github.com/conset/conset/model/sched/shim"
	"github.com/conset/conset/model/sched/sync"
	"github.com/conset/conset/props"
)

// monitor is a list whose users wait on one condition.
type monitor struct {
	guarded
	changed sync.Cond
}

func newMonitor() *monitor {
	m := &monitor{}
	m.changed.L = &m.mu
	return m
}

func (m *monitor) take() model.Item {
	m.mu.Lock()
	defer m.mu.Unlock()
	for len(m.items) == 0 {
		m.changed.Wait()
	}
	return m.items.shift()
}

func waitOnceQueue(mended bool) props.Ops {
	m := newMonitor()
	insert := func(item model.Item) {
		m.mu.Lock()
		defer m.mu.Unlock()
		m.items.push(item)
		m.changed.Signal()
	}
	if mended {
		return props.Ops{Insert: insert, Take: m.take}
	}
	return props.Ops{Insert: insert, Take: func() model.Item {
		m.mu.Lock()
		defer m.mu.Unlock()
		if len(m.items) == 0 {
			m.changed.Wait()
		}
		return m.items.shift()
	}}
}

func firstSignalQueue(mended bool) props.Ops {
	m := newMonitor()
	return props.Ops{Take: m.take, Insert: func(item model.Item) {
		m.mu.Lock()
		defer m.mu.Unlock()
		if m.items.push(item); mended || len(m.items) == 1 {
			m.changed.Signal()
		}
	}}
}

func oneConditionQueue(mended bool, capacity int) props.Ops {
	m := newMonitor()
	wake := m.changed.Signal
	if mended {
		wake = m.changed.Broadcast
	}
	return props.Ops{
		Insert: func(item model.Item) {
			m.mu.Lock()
			defer m.mu.Unlock()
			for len(m.items) == capacity {
				m.changed.Wait()
			}
			m.items.push(item)
			wake()
		},
		Take: func() model.Item {
			defer wake()
			return m.take()
		},
	}
}

// ring leaves a token in bell, or gives it to a receiver, if it can without waiting.
func ring(bell chan struct{}) {
	send := shim.To(bell).With(struct{}{})
	shim.Select(true, &send)
	select {
	case send.C <- send.V:
	default:
	}
}

func doorbellQueue(mended bool) props.Ops {
	var q guarded
	bell := make(chan struct{})
	if mended {
		bell = make(chan struct{}, 1)
	}
	return props.Ops{
		Insert: func(item model.Item) {
			q.insert(item)
			ring(bell)
		},
		Take: func() model.Item {
			for {
				if item, ok := q.remove(); ok {
					// One ring may have stood for several items.
					ring(bell)
					return item
				}
				<-shim.Await(bell)
			}
		},
	}
}

// flaggedQueue rings only if its one taker has said that it may sleep.
func flaggedQueue(mended bool) props.Ops {
	var q guarded
	var sleepy atomic.Bool
	bell := make(chan struct{}, 1)
	return props.Ops{
		Insert: func(item model.Item) {
			switch q.insert(item); {
			case !sleepy.Load():
			case mended:
				sleepy.Store(false)
				ring(bell)
			default:
				ring(bell)
				sleepy.Store(false)
			}
		},
		Take: func() model.Item {
			item, ok := q.remove()
			for !ok {
				sleepy.Store(true)
				if item, ok = q.remove(); !ok {
					<-shim.Await(bell)
				}
			}
			return item
		},
	}
}

// handOff gives an item straight to the taker who has waited longest.
type handOff struct {
	guarded
	mended  bool
	waiters []chan model.Item
}

func handOffQueue(mended bool) props.Ops {
	q := &handOff{mended: mended}
	return props.Ops{Insert: q.insert, TakeWithin: q.takeWithin}
}

func (q *handOff) insert(item model.Item) {
	q.mu.Lock()
	defer q.mu.Unlock()
	if len(q.waiters) == 0 {
		q.items.push(item)
		return
	}
	shim.To(q.waiters[0]).Send(item)
	q.waiters = q.waiters[1:]
}

func (q *handOff) takeWithin(limit time.Duration) (model.Item, bool) {
	q.mu.Lock()
	if item, ok := q.items.popOldest(); ok {
		q.mu.Unlock()
		return item, true
	}
	hand := make(chan model.Item, 1)
	q.waiters = append(q.waiters, hand)
	q.mu.Unlock()

	timer := shim.NewTimer(limit)
	defer timer.Stop()
	given, expired := shim.From(hand), shim.From(timer.C)
	shim.Select(false, &given, &expired)
	select {
	case item := <-given.C:
		return item, true
	case <-expired.C:
	}
	if !q.mended || q.withdraw(hand) {
		return 0, false
	}
	return <-shim.Await(hand), true
}

// withdraw reports false if the waiter has been handed an item already.
func (q *handOff) withdraw(hand chan model.Item) bool {
	q.mu.Lock()
	defer q.mu.Unlock()
	i := slices.Index(q.waiters, hand)
	if i >= 0 {
		q.waiters = slices.Delete(q.waiters, i, i+1)
	}
	return i >= 0
}
