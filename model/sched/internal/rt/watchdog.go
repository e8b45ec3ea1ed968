package rt

import (
	"bytes"
	"fmt"
	"math"
	"regexp"
	"runtime"
	"strings"
	"sync"
	"time"
)

// Watch calls work with a new session. If a process goes for limit without
// reaching the scheduler, Watch abandons work and returns the run that hung.
func Watch(limit time.Duration, work func(*Session)) (stuck *Run) {
	s := &Session{limit: limit}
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
		} else if still++; still%ticksPerLimit == 0 {
			if stack, ok := s.seize(last, still/ticksPerLimit); ok {
				return s.rescue(stack)
			}
		}
	}
}

// seize takes the session away from the running worker, unless it has just shown
// life. A worker in the scheduler's own code is only waiting for a processor, and
// would go on to touch the run, so it gets many times the limit.
func (s *Session) seize(pulse int64, limits int) (stack string, ok bool) {
	const grace = 50
	w := s.running.Load()
	if w == nil {
		return "", false
	}
	if stack = stackOf(w.goroutine.Load()); limits < grace && inScheduler(stack) {
		return "", false
	}
	s.lost.Store(w)
	return stack, s.pulse.CompareAndSwap(pulse, math.MinInt64)
}

// rescue unwinds what it can of a seized run, and returns a copy of the run
// that nothing will touch again.
func (s *Session) rescue(stack string) *Run {
	r, w := s.run, s.lost.Load()
	stuck := &Run{Config: r.Config, Report: r.Report}
	if !r.over || r.Verdict == Passed {
		stuck.Verdict, stuck.Culprit = Stuck, w.process.ID
		stuck.Stack = stack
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
	case <-time.After(s.limit):
	}
	return stuck
}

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

// inScheduler reports whether the innermost call of a stack, apart from those of
// the standard library that the scheduler uses, is the scheduler's own.
func inScheduler(stack string) bool {
	lines := strings.Split(stack, "\n")
	for i := 1; i+1 < len(lines); i += 2 {
		function, place := lines[i], lines[i+1]
		if strings.HasPrefix(function, ourPackages) {
			return !strings.Contains(place, "_test.go:") && !strings.Contains(function, ".awaitWatchdog(")
		}
		if !standardFrame().MatchString(function) {
			return false
		}
	}
	return true
}

var standardFrame = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^(runtime|internal|sync|slices|maps|iter|math|time|reflect|context|strings|strconv)[./]`)
})

// awaitWatchdog gives the process up as stuck.
func (p *Process) awaitWatchdog() {
	for p.run.session.beat(); p.run.session.pulse.Load() >= 0; {
		time.Sleep(time.Millisecond)
	}
	runtime.Goexit()
}
