package sync

import (
	"sync"
	"sync/atomic"
	"unsafe"

	"github.com/conset/conset/model/sched/internal/rt"
)

// WaitGroup stands in for [sync.WaitGroup].
type WaitGroup struct {
	real   sync.WaitGroup
	count  atomic.Int32  // the same as real's, which cannot be read
	rounds atomic.Uint32 // how often count has come down to zero
}

// Add adds delta to the counter, and panics if that makes it negative.
func (wg *WaitGroup) Add(delta int) { wg.add(delta, "WaitGroup.Add") }

// Done takes one from the counter.
func (wg *WaitGroup) Done() { wg.add(-1, "WaitGroup.Done") }

func (wg *WaitGroup) add(delta int, label string) {
	p := write(unsafe.Pointer(wg), label)
	if wg.count.Add(int32(delta)) == 0 {
		wg.rounds.Add(1)
	}
	wg.real.Add(delta)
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
	if p == nil {
		wg.real.Wait()
	} else if r := (round{wg, wg.rounds.Load()}); wg.count.Load() > 0 {
		p.Await(rt.Op{Addr: unsafe.Pointer(wg), Label: "WaitGroup.Wait", Gate: r, Outside: true})
	}
}

type round struct {
	group  *WaitGroup
	number uint32
}

func (r round) Open(*rt.Process) bool { return r.group.rounds.Load() != r.number }
