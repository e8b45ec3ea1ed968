package sync

import (
	"sync"
	"sync/atomic"
	"unsafe"

	"github.com/conset/conset/model/sched/internal/rt"
)

// WaitGroup stands in for [sync.WaitGroup].
type WaitGroup struct{ real sync.WaitGroup }

// counter reads the upper half of the first word of a standard WaitGroup, which
// has no method for it. A test pins that layout.
func (wg *WaitGroup) counter() int32 {
	return int32((*atomic.Uint64)(unsafe.Pointer(&wg.real)).Load() >> 32)
}

// Add adds delta to the counter, and panics if that makes it negative.
func (wg *WaitGroup) Add(delta int) { wg.add(delta, "WaitGroup.Add") }

// Done takes one from the counter.
func (wg *WaitGroup) Done() { wg.add(-1, "WaitGroup.Done") }

func (wg *WaitGroup) add(delta int, label string) {
	p := write(unsafe.Pointer(wg), label)
	wg.real.Add(delta)
	if waiters.any.Load() && wg.counter() == 0 {
		wake(unsafe.Pointer(wg), true)
	}
	p.After(delta != 0)
}

// Go calls f in a new goroutine, which the counter includes until f returns.
func (wg *WaitGroup) Go(f func()) {
	wg.Add(1)
	task := func() {
		defer func() {
			// After a panic Wait must not return, or the program might exit first.
			if value := recover(); value != nil {
				panic(value)
			}
			wg.Done()
		}()
		f()
	}
	if p := rt.Stepping(); p != nil {
		p.Go("WaitGroup.Go", task)
		return
	}
	go task()
}

// Wait returns once the counter is zero.
func (wg *WaitGroup) Wait() {
	p := rt.Before(unsafe.Pointer(wg), "WaitGroup.Wait")
	if p != nil && wg.counter() > 0 {
		w := enlist(unsafe.Pointer(wg))
		defer w.leave()
		if wg.counter() > 0 { // A goroutine outside the run may have finished meanwhile.
			w.await(p, "WaitGroup.Wait")
		}
		if wg.counter() > 0 {
			return // It is in use again.
		}
	}
	wg.real.Wait()
}
