package shim

import (
	"time"
	"unsafe"

	"github.com/conset/conset/model/sched/internal/rt"
)

// Now stands in for [time.Now].
func Now() time.Time {
	if p := rt.Current(); p != nil {
		return p.Now()
	}
	return time.Now()
}

// Since stands in for [time.Since].
func Since(t time.Time) time.Duration {
	if p := rt.Current(); p != nil {
		return p.Now().Sub(t)
	}
	return time.Since(t)
}

// Until stands in for [time.Until].
func Until(t time.Time) time.Duration {
	if p := rt.Current(); p != nil {
		return t.Sub(p.Now())
	}
	return time.Until(t)
}

// Sleep stands in for [time.Sleep].
func Sleep(d time.Duration) {
	if p := rt.Stepping(); p != nil {
		p.Sleep(d)
		return
	}
	time.Sleep(d)
}

// Timer stands in for [time.Timer], as it is since Go 1.23: no stale time can be
// received after Stop or Reset. One that is made outside a run keeps real time.
type Timer struct {
	C <-chan time.Time

	real    *time.Timer
	virtual *alarm
}

// NewTimer stands in for [time.NewTimer].
func NewTimer(d time.Duration) *Timer {
	p := rt.Current()
	if p == nil {
		t := time.NewTimer(d)
		return &Timer{C: t.C, real: t}
	}
	a := &alarm{c: make(chan time.Time, 1)}
	a.start(p, d, 0)
	return &Timer{C: a.c, virtual: a}
}

// After stands in for [time.After].
func After(d time.Duration) <-chan time.Time {
	if rt.Current() == nil {
		return time.After(d)
	}
	return NewTimer(d).C
}

// AfterFunc stands in for [time.AfterFunc].
func AfterFunc(d time.Duration, f func()) *Timer {
	p := rt.Before(nil, "time.AfterFunc")
	if p == nil {
		return &Timer{real: time.AfterFunc(d, f)}
	}
	a := &alarm{f: f}
	a.start(p, d, 0)
	p.After(true)
	return &Timer{virtual: a}
}

// Stop keeps the timer from firing, and reports whether it had yet to.
func (t *Timer) Stop() bool {
	switch {
	case t.virtual != nil:
		return t.virtual.stop(rt.Before(unsafe.Pointer(t), "Timer.Stop"))
	case t.real != nil:
		return t.real.Stop()
	}
	return new(time.Timer).Stop() // This panics with the standard message.
}

// Reset makes the timer fire after d, and reports whether it had yet to fire.
func (t *Timer) Reset(d time.Duration) bool {
	switch {
	case t.virtual != nil:
		return t.virtual.reset(rt.Before(unsafe.Pointer(t), "Timer.Reset"), d, 0)
	case t.real != nil:
		return t.real.Reset(d)
	}
	return new(time.Timer).Reset(d) // This panics with the standard message.
}

// Ticker stands in for [time.Ticker]. One that is made outside a run keeps real time.
type Ticker struct {
	C <-chan time.Time

	real    *time.Ticker
	virtual *alarm
}

// NewTicker stands in for [time.NewTicker].
func NewTicker(d time.Duration) *Ticker {
	p := rt.Current()
	if p == nil || d <= 0 {
		t := time.NewTicker(d)
		return &Ticker{C: t.C, real: t}
	}
	a := &alarm{c: make(chan time.Time, 1)}
	a.start(p, d, d)
	return &Ticker{C: a.c, virtual: a}
}

// Tick stands in for [time.Tick].
func Tick(d time.Duration) <-chan time.Time {
	if d <= 0 {
		return nil
	}
	return NewTicker(d).C
}

// Stop ends the ticks.
func (t *Ticker) Stop() {
	if t.virtual != nil {
		t.virtual.stop(rt.Before(unsafe.Pointer(t), "Ticker.Stop"))
	} else if t.real != nil {
		t.real.Stop()
	}
}

// Reset makes the ticker tick every d from now. It panics unless d is positive.
func (t *Ticker) Reset(d time.Duration) {
	switch {
	case t.virtual != nil && d > 0:
		t.virtual.reset(rt.Before(unsafe.Pointer(t), "Ticker.Reset"), d, d)
	case t.real != nil:
		t.real.Reset(d)
	default:
		new(time.Ticker).Reset(d) // This panics with the standard message.
	}
}
