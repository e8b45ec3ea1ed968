package rt

import (
	"math"
	"slices"
	"time"
)

// origin is the time at which every run starts. It lies in the past, so that
// a real deadline from outside the run does not look expired.
var origin = time.Date(2000, time.January, 1, 0, 0, 0, 0, time.UTC).Local()

type clock struct {
	now       time.Duration // since origin
	horizon   time.Duration // how far time may pass while the root settles
	timers    []*Timer      // by deadline, then by age
	timersSet int
	clockRead bool
	early     int // timers fired while someone could run
	ticks     int // times that timers fired for want of anything else, in this era
	jumps     int
}

// A Timer calls a function at a virtual time. The function runs inside the
// scheduler, so it must neither block nor take steps.
type Timer struct {
	id     int
	when   time.Duration
	length time.Duration
	period time.Duration
	fire   func()
}

func later(t, d time.Duration) time.Duration {
	if d > math.MaxInt64-t {
		return math.MaxInt64
	}
	return t + max(d, 0)
}

// Time returns the virtual time.
func (r *Run) Time() time.Time { return origin.Add(r.now) }

// Now reads the virtual clock. No two calls return the same, and a process that
// does nothing else yields.
func (p *Process) Now() time.Time {
	const weight = 8
	r := p.run
	r.clockRead, r.Opaque = true, true
	p.Dawdle("time.Now", weight)
	r.now = later(r.now, 1)
	defer r.session.beat()
	return r.Time()
}

// StartTimer calls fire after d, and then every period if that is not zero.
func (r *Run) StartTimer(d, period time.Duration, fire func()) *Timer {
	r.Opaque = true
	t := &Timer{id: r.timersSet, when: later(r.now, d), length: d, period: period, fire: fire}
	r.timersSet++
	if d <= 0 {
		fire()
	} else {
		r.arm(t)
	}
	r.session.beat()
	return t
}

func (r *Run) arm(t *Timer) {
	i := len(r.timers)
	for i > 0 && r.timers[i-1].when > t.when {
		i--
	}
	r.timers = slices.Insert(r.timers, i, t)
}

// StopTimer reports whether t, which may be nil or left over from another run,
// had yet to fire.
func (r *Run) StopTimer(t *Timer) bool {
	i := slices.Index(r.timers, t)
	if i >= 0 {
		r.timers = slices.Delete(r.timers, i, i+1)
	}
	r.session.beat()
	return i >= 0
}

func (r *Run) timer(id int) *Timer {
	for _, t := range r.timers {
		if t.id == id {
			return t
		}
	}
	return nil
}

// nextTimer returns the first timer that may fire by the passing of time.
func (r *Run) nextTimer() *Timer {
	for _, t := range r.timers {
		if !r.settling || t.length < r.LongTimer {
			return t
		}
	}
	return nil
}

// advance moves the clock on, and reports whether any timer fired.
func (r *Run) advance(to time.Duration) (fired bool) {
	r.now = max(r.now, to)
	for t := r.nextTimer(); t != nil && t.when <= r.now; t = r.nextTimer() {
		r.StopTimer(t)
		if t.period > 0 && r.now < math.MaxInt64 {
			t.when = later(r.now, t.period-(r.now-t.when)%t.period)
			r.arm(t)
		}
		if r.Trace && !r.quiet && r.ticks < idleSpins {
			r.Events = append(r.Events, Event{Kind: TimerEvent, Process: RootID, Name: "clock", Label: "a timer of " + t.length.String() + " fires"})
		}
		r.epoch++
		t.fire()
		fired = true
	}
	if fired {
		r.pollParked() // A context's deadline closes channels.
	}
	return fired
}

func (r *Run) offerTimers(options []Option) []Option {
	if r.early >= maxEarlyTimers || r.ticks >= idleSpins {
		return options
	}
	last := time.Duration(-1)
	for _, t := range r.timers {
		if t.length <= r.ShortTimer && t.when != last {
			options, last = append(options, Option{Choice{Fire, t.id}, 1}), t.when
		}
	}
	return options
}

func (r *Run) fireEarly(id int) {
	r.early++
	r.advance(r.timer(id).when)
}

// creep lets a little time pass for a process that spins alone, since it may
// be watching the clock.
func (r *Run) creep() {
	if r.clockRead {
		r.advance(later(r.now, r.ShortTimer/(insistLaps/2)))
	}
}

type alarm struct{ rung bool }

func (a *alarm) Open(*Process) bool { return a.rung }

// Sleep blocks p for d.
func (p *Process) Sleep(d time.Duration) {
	if d <= 0 {
		p.Yield("time.Sleep")
		return
	}
	a := new(alarm)
	p.run.StartTimer(d, 0, func() { a.rung = true })
	p.Glued("time.Sleep", func() { p.Before(Op{Gate: a, Release: true}) })
}
