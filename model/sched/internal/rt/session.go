package rt

import (
	"bytes"
	"fmt"
	"math"
	"runtime"
	"sync/atomic"
	"time"
)

// Config holds the limits of a run and narrows the options that it offers.
type Config struct {
	MaxSteps   int
	Crashes    int
	ShortTimer time.Duration
	LongTimer  time.Duration
	Patience   int  // idle laps after which spinning counts as endless
	RaceFree   bool // offer no switch that only plain memory could notice
	SkimLoops  bool // offer only a few of the switches in a long loop
	TryLocks   bool // offer a switch before an unlock, which only a TryLock could notice
	Footprints bool // log transitions, for partial-order reduction
	Trace      bool
}

// A Session runs one program many times, on a shared set of workers and under
// one watchdog.
type Session struct {
	idle []*worker
	run  *Run

	// Scratch space, which no run keeps.
	ready   []*Process
	options []Option

	// What earlier runs have shown.
	outsiders    int // 1 if a goroutine outside the run has woken a process, -1 if none came
	insistInVain int // how often insisting has led nowhere; very negative once it has helped

	// pulse rises with every sign of life, until the watchdog makes it negative.
	// It also publishes the run's state, which the watchdog then takes over.
	pulse   atomic.Int64
	running atomic.Pointer[worker]
	lost    atomic.Pointer[worker]
}

// Watch calls work with a new session. If a process goes for limit without
// reaching the scheduler, Watch abandons work and returns the run that hung.
func Watch(limit time.Duration, work func(*Session)) (stuck *Run) {
	s := new(Session)
	done := make(chan struct{})
	finish := runtime.Goexit // The caller ends in the same way as work.
	go func() {
		defer close(done)
		defer func() {
			if value := recover(); value != nil {
				finish = func() { panic(value) }
			}
			if s.pulse.Load() >= 0 {
				s.stopIdle()
			}
		}()
		work(s)
		finish = func() {}
	}()
	// Counting ticks, rather than reading the clock, forgives a machine that
	// stalls as a whole.
	const ticksPerLimit = 16
	ticker := time.NewTicker(max(limit/ticksPerLimit, time.Millisecond))
	defer ticker.Stop()
	for last, still := int64(0), 0; ; {
		select {
		case <-done:
			finish()
			return nil
		case <-ticker.C:
		}
		if pulse := s.pulse.Load(); pulse != last {
			last, still = pulse, 0
		} else if still++; still >= ticksPerLimit && s.seize(last) {
			return s.rescue(limit)
		}
	}
}

// seize takes the session away from the running worker, unless it has just
// shown life.
func (s *Session) seize(pulse int64) bool {
	w := s.running.Load()
	s.lost.Store(w)
	return w != nil && s.pulse.CompareAndSwap(pulse, math.MinInt64)
}

// rescue unwinds what it can of a seized run, and returns a copy of the run
// that nothing will touch again.
func (s *Session) rescue(limit time.Duration) *Run {
	r, w := s.run, s.lost.Load()
	stuck := &Run{Config: r.Config, Report: r.Report}
	if !r.over || r.Verdict == Passed {
		stuck.Verdict, stuck.Culprit = Stuck, w.process.ID
		stuck.Stack = stackOf(w.goroutine.Load())
	}
	stuck.Waiting = nil
	done := make(chan struct{})
	go func() {
		r.tearDown(w)
		s.stopIdle()
		close(done)
	}()
	select {
	case <-done:
	case <-time.After(limit):
	}
	return stuck
}

func (s *Session) stopIdle() {
	for _, w := range s.idle {
		w.stop()
	}
	s.idle = nil
}

func (s *Session) beat() { s.pulse.Add(1) }

func stackOf(goroutine int64) string {
	all := make([]byte, 4<<20)
	all = all[:runtime.Stack(all, true)]
	for stack := range bytes.SplitSeq(all, []byte("\n\n")) {
		if bytes.HasPrefix(stack, fmt.Appendf(nil, "goroutine %d ", goroutine)) {
			return string(stack)
		}
	}
	return ""
}

// inherit takes over the buffers of the session's last run.
func (r *Run) inherit(last *Run) {
	r.live, r.all, r.holds, r.Log = last.live[:0], last.all[:0], last.holds[:0], last.Log[:0]
	r.objects = last.objects
	clear(r.objects)
}

// Run runs root to its end, or to a verdict, and unwinds what is left. The log
// of the result is valid until the next call.
func (s *Session) Run(config Config, chooser Chooser, root func(*Run) error) *Run {
	r := &Run{Config: config, session: s, chooser: chooser}
	r.decision.Run = r
	if last := s.run; last != nil {
		r.inherit(last)
	}
	s.run = r
	r.root = r.spawn("root", func() { r.main(root) }, false)
	r.begin(r.root, false)
	r.progress()
	for r.current = r.root; r.current != nil; {
		p := r.current
		if p.worker == nil {
			p.worker = s.hire(p)
		}
		s.running.Store(p.worker)
		s.beat()
		p.worker.resume()
	}
	r.endLog()
	r.tearDown(nil)
	s.running.Store(nil)
	return r
}
