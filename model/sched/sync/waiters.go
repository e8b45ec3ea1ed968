package sync

import (
	"slices"
	"sync"
	"sync/atomic"
	"unsafe"

	"github.com/conset/conset/model/sched/internal/rt"
)

// waiters lists the processes of all runs that wait on a Cond or a WaitGroup.
// Those have no room for a list, since they keep the standard size, and a list
// in the run would be out of reach of the goroutines outside it.
var waiters struct {
	sync.Mutex
	list []*waiter // the oldest first
	any  atomic.Bool
}

type waiter struct {
	addr  unsafe.Pointer
	woken atomic.Bool
}

func (w *waiter) Open(*rt.Process) bool { return w.woken.Load() }

func enlist(addr unsafe.Pointer) *waiter {
	w := &waiter{addr: addr}
	waiters.Lock()
	defer waiters.Unlock()
	waiters.list = append(waiters.list, w)
	waiters.any.Store(true)
	return w
}

func (w *waiter) await(p *rt.Process, label string) {
	p.Await(rt.Op{Addr: w.addr, Label: label, Gate: w, Write: true, Outside: true})
}

// leave takes w off the list, if it was not woken.
func (w *waiter) leave() {
	if !w.woken.Load() {
		delist(func(other *waiter) bool { return other == w })
	}
}

// wake wakes the first process that waits on addr, or all, and reports whether
// there was one.
func wake(addr unsafe.Pointer, all bool) (woke bool) {
	if waiters.any.Load() {
		delist(func(w *waiter) bool {
			if w.addr != addr || woke && !all {
				return false
			}
			w.woken.Store(true)
			woke = true
			return true
		})
	}
	return woke
}

func delist(drop func(*waiter) bool) {
	waiters.Lock()
	defer waiters.Unlock()
	waiters.list = slices.DeleteFunc(waiters.list, drop)
	waiters.any.Store(len(waiters.list) > 0)
}
