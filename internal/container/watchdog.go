package container

import (
	"fmt"
	"runtime"
	"runtime/debug"
	"sync/atomic"
	"time"

	"github.com/petermattis/goid"

	"github.com/conset/conset/internal/text"
)

// watchdog is the part of a run that lets a caller survive the user's code on
// real goroutines.
type watchdog struct {
	done, failed chan struct{}
	// late asks the run to stop where it leaves nobody waiting, and abandoned to stop anywhere.
	late, abandoned atomic.Bool
}

// patience is how long a run may go without progress. It counts ticks, not
// time, to forgive a machine that stalls as a whole.
type patience struct {
	ticks int
	tick  time.Duration
}

var (
	// patient decides that a call hangs.
	patient = patience{30, 100 * time.Millisecond}
	// hasty only suspects it, for shrinking.
	hasty = patience{8, 4 * time.Millisecond}
)

// start runs work on lane 0's goroutine.
func (r *run) start(work func()) {
	r.done, r.failed = make(chan struct{}), make(chan struct{})
	go func() {
		defer close(r.done)
		r.protect(r.lanes[0], work)
	}()
}

// protect turns a panic or a Goexit in work into the run's failure.
func (r *run) protect(l *lane, work func()) {
	l.goroutine.Store(goid.Get())
	debug.SetPanicOnFault(true) // A missing lock can tear a slice or an interface.
	returned := false
	defer func() {
		if !returned {
			r.fail(r.explainPanic(l, recover(), string(debug.Stack())))
		}
	}()
	work()
	returned = true
}

// explainPanic takes a nil value for a Goexit.
func (r *run) explainPanic(l *lane, value any, stack string) *failure {
	who, inSpec := r.doing(l)
	f := &failure{kind: panicked, reason: panicText(who, value), lane: l.id, stack: parseStack(stack).String()}
	if inSpec {
		f.kind = badSpec
	}
	return f
}

func panicText(who string, value any) string {
	if value == nil {
		return who + " ended its goroutine, as t.Fatal and runtime.Goexit do"
	}
	return fmt.Sprintf("%s panicked: %s", who, text.Safe(fmt.Sprint(value)))
}

// doing names the user's code that a lane is in, and reports whether that is the spec's.
func (r *run) doing(l *lane) (who string, inSpec bool) {
	l.mu.Lock()
	defer l.mu.Unlock()
	switch n := len(l.records); {
	case n > 0 && l.records[n-1].open():
		return callText(l.records[n-1].Call), false
	case r.stage.Load() == inFactory:
		return "the factory", false
	case r.stage.Load() == inClose:
		return "Close", false
	}
	return "the spec's rule", true
}

func (r *run) progress() (n int) {
	for _, l := range r.lanes {
		l.mu.Lock()
		n += l.progress
		l.mu.Unlock()
	}
	return n
}

// stalls waits for the run to end or fail, and reports whether it stopped
// making progress instead. At the deadline, unless that is zero, it asks the run to stop.
func (r *run) stalls(p patience, deadline time.Time) bool {
	timer := time.NewTimer(p.tick)
	defer timer.Stop()
	for last, still := -1, 0; still < p.ticks; timer.Reset(p.tick) {
		select {
		case <-r.done:
			return false
		case <-r.failed:
			return false
		case <-timer.C:
		}
		if !deadline.IsZero() && time.Now().After(deadline) {
			r.late.Store(true)
		}
		// A timer jumps the run queue. Going to its back gives every other goroutine a turn in each tick.
		runtime.Gosched()
		if now := r.progress(); now != last || r.stage.Load() == inJudge {
			last, still = now, 0
		} else {
			still++
		}
	}
	return true
}

// finish waits for the run, and returns its failure or nil. A hang that is
// only suspected keeps its run alive, for [failure.confirm] or [failure.drop].
func (r *run) finish(p patience, deadline time.Time) *failure {
	if r.stalls(p, deadline) {
		f := r.explainHang()
		if p == patient {
			r.abandon()
		} else {
			f.suspect, f.progress = r, r.progress()
		}
		return f
	}
	f := r.trouble.Load()
	if f != nil {
		r.abandoned.Store(true)
		waitBriefly(r.done)
		r.document(f)
		r.abandon()
	}
	return f
}

// abandon lets go of the run. It closes the container, which may free a stuck goroutine.
func (r *run) abandon() {
	r.late.Store(true)
	r.abandoned.Store(true)
	if closer := r.closer.Swap(nil); closer != nil {
		closed := make(chan struct{})
		go func() {
			defer close(closed)
			defer func() { _ = recover() }() // The run has its failure already.
			(*closer)()
		}()
		waitBriefly(closed)
	}
}

func waitBriefly(done <-chan struct{}) {
	select {
	case <-done:
	case <-time.After(30 * time.Millisecond):
	}
}

// confirm reports whether f stands. It waits on for a hang that was only suspected.
func (f *failure) confirm() bool {
	r := f.suspect
	if r == nil {
		return true
	}
	defer f.drop()
	r.late.Store(true)
	return r.stalls(patient, time.Time{}) && r.progress() == f.progress
}

// drop lets go of the run of a suspected hang.
func (f *failure) drop() {
	if f.suspect != nil {
		f.suspect.abandon()
		f.suspect = nil
	}
}
