package sync

import (
	"slices"
	"sync"
	"sync/atomic"
	"unsafe"

	"github.com/conset/conset/model/sched/internal/rt"
)

// Cond stands in for [sync.Cond]. Signal wakes whoever has waited longest.
type Cond struct {
	L Locker

	real sync.Cond
	bind sync.Once // gives real its locker

	// The processes that wait are listed here, rather than in their run, so that
	// a goroutine outside the run can wake them.
	mu      sync.Mutex
	waiters []*waiter
	waiting atomic.Bool
}

type waiter struct{ woken atomic.Bool }

func (w *waiter) Open(*rt.Process) bool { return w.woken.Load() }

// condLocker follows the field L, which may be set again between two waits.
type condLocker Cond

func (c *condLocker) Lock()   { c.L.Lock() }
func (c *condLocker) Unlock() { c.L.Unlock() }

// NewCond returns a Cond whose L is l.
func NewCond(l Locker) *Cond { return &Cond{L: l} }

// Wait unlocks c.L, waits to be woken, and locks c.L again.
func (c *Cond) Wait() {
	p := rt.Stepping()
	if p == nil {
		c.bind.Do(func() { c.real.L = (*condLocker)(c) })
		c.real.Wait()
		return
	}
	op := rt.Op{Addr: unsafe.Pointer(c), Label: "Cond.Wait", Write: true}
	p.Before(op)
	w := new(waiter)
	c.edit(func() { c.waiters = append(c.waiters, w) })
	defer c.abandon(p, w)
	p.Glue()
	c.L.Unlock()
	op.Gate, op.Outside = w, true
	p.Await(op)
	p.Glue()
	c.L.Lock()
}

// abandon cleans up after a wait that the end of the run cut short. The caller
// may have deferred an Unlock, which a standard mutex would not forgive.
func (c *Cond) abandon(p *rt.Process, w *waiter) {
	if !p.Unwinding() {
		return
	}
	c.edit(func() { c.waiters = slices.DeleteFunc(c.waiters, func(other *waiter) bool { return other == w }) })
	if l, ok := c.L.(rt.Mutex); ok {
		l.TryLock()
	}
}

func (c *Cond) edit(f func()) {
	c.mu.Lock()
	defer c.mu.Unlock()
	f()
	c.waiting.Store(len(c.waiters) > 0)
}

// wake wakes the first process that waits, or all, and reports whether there was one.
func (c *Cond) wake(all bool) (woke bool) {
	if c.waiting.Load() {
		c.edit(func() {
			for len(c.waiters) > 0 && (all || !woke) {
				c.waiters[0].woken.Store(true)
				c.waiters, woke = c.waiters[1:], true
			}
		})
	}
	return woke
}

// Signal wakes one goroutine that waits on c, if any does.
func (c *Cond) Signal() {
	p := write(unsafe.Pointer(c), "Cond.Signal")
	woke := c.wake(false)
	if !woke {
		c.real.Signal()
	}
	p.After(woke)
}

// Broadcast wakes every goroutine that waits on c.
func (c *Cond) Broadcast() {
	p := write(unsafe.Pointer(c), "Cond.Broadcast")
	woke := c.wake(true)
	c.real.Broadcast()
	p.After(woke)
}

// write begins a step that conflicts with every other on its object.
func write(addr unsafe.Pointer, label string) *rt.Process {
	p := rt.Stepping()
	if p != nil {
		p.Before(rt.Op{Addr: addr, Label: label, Write: true})
	}
	return p
}
