package sched_test

import (
	"errors"
	"runtime"
	"slices"
	std "sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/conset/conset/model/sched"
	"github.com/conset/conset/model/sched/atomic"
	"github.com/conset/conset/model/sched/shim"
	"github.com/conset/conset/model/sched/sync"
)

// requireGoroutines allows for goroutines that are in the middle of exiting.
func requireGoroutines(t *testing.T, most int) {
	t.Helper()
	for deadline := time.Now().Add(time.Minute); runtime.NumGoroutine() > most; time.Sleep(time.Millisecond) {
		require.True(t, time.Now().Before(deadline), "%d goroutines are left of %d", runtime.NumGoroutine(), most)
	}
}

func TestNoGoroutineOutlivesARun(t *testing.T) {
	before := runtime.NumGoroutine()
	for _, c := range failures {
		sched.Explore(c.program, sched.Options{MaxSteps: 1000})
	}
	alive := 0
	tracked := func(f func()) func() {
		return func() {
			alive++
			defer func() { alive-- }()
			f()
		}
	}
	result := sched.Explore(func(r *sched.Run) error {
		var mu sync.Mutex
		shim.Go(tracked(func() { shim.Select(false) }))
		r.Go("locker", tracked(mu.Lock))
		r.Go("locker", tracked(mu.Lock))
		r.Go("sleeper", tracked(func() { shim.Sleep(time.Hour) }))
		r.Settle()
		return nil
	}, sched.Options{Crashes: 1, MaxRuns: 1000, Visit: func(sched.Outcome) { require.Zero(t, alive) }})
	assert.Nil(t, result.Failure)
	requireGoroutines(t, before)
}

func TestMemoryIsFlat(t *testing.T) {
	skipIfLightly(t)
	const runs, slack = 24_000, 100 << 10
	for _, options := range []sched.Options{{}, {Strategy: sched.Reduced}, {Strategy: sched.PCT}} {
		var heaps []int
		count := 0
		options.MaxRuns, options.KeepGoing = runs, true
		options.Visit = func(sched.Outcome) {
			if count++; count%(runs/3) == 0 {
				var stats runtime.MemStats
				runtime.GC()
				runtime.ReadMemStats(&stats)
				heaps = append(heaps, int(stats.HeapAlloc))
			}
		}
		sched.Explore(writers([]int{5, 5, 5, 5}, forbid("dc")), options)
		require.Len(t, heaps, 3)
		assert.Less(t, slices.Max(heaps)-heaps[0], slack, options.Strategy)
	}
}

// counter has two processes count in plain memory, under a lock that may be in
// use elsewhere too.
func counter(mu *sync.Mutex) sched.Program {
	return func(r *sched.Run) error {
		n := 0
		for range 2 {
			r.Go("p", func() {
				for range 2 {
					mu.Lock()
					n++
					mu.Unlock()
				}
			})
		}
		if r.Wait(); n != 4 {
			return errors.New("lost a count")
		}
		return nil
	}
}

func TestSearchesAndStrayGoroutinesLeaveEachOtherAlone(t *testing.T) {
	want := sched.Explore(counter(new(sync.Mutex)), sched.Options{})
	require.True(t, want.Complete)
	var stop atomic.Bool
	var strays, searches std.WaitGroup
	strays.Go(func() {
		for mu := new(sync.Mutex); !stop.Load(); shim.Gosched() {
			mu.Lock()
			shim.Sleep(time.Microsecond)
			mu.Unlock()
		}
	})
	var shared sync.Mutex
	for range 3 {
		searches.Go(func() { assert.Equal(t, want, sched.Explore(counter(new(sync.Mutex)), sched.Options{})) })
		searches.Go(func() { assert.Equal(t, want, sched.Explore(counter(&shared), sched.Options{})) })
	}
	searches.Wait()
	stop.Store(true)
	strays.Wait()
}

func TestLocksAreFreeAfterARun(t *testing.T) {
	var mu sync.Mutex
	var rw sync.RWMutex
	sched.Explore(alone(func(*sched.Run) { mu.Lock(); rw.RLock(); rw.Lock() }), sched.Options{})
	assert.True(t, mu.TryLock())
	assert.True(t, rw.TryLock())
}

func TestGoroutineOutsideTheRunCanWakeAProcess(t *testing.T) {
	for name, wait := range map[string]func(){
		"channel": func() {
			c := make(chan int)
			go func() { c <- 1 }()
			<-shim.Await(c)
		},
		"WaitGroup": func() {
			var wg sync.WaitGroup
			wg.Add(1)
			go wg.Done()
			wg.Wait()
		},
		"Cond": func() {
			c := sync.NewCond(new(sync.Mutex))
			c.L.Lock()
			defer c.L.Unlock()
			go func() { c.L.Lock(); c.Signal(); c.L.Unlock() }()
			c.Wait()
		},
	} {
		// The wait is short and in real time, so a busy machine may need a few tries.
		assert.Eventually(t, func() bool {
			return sched.Explore(alone(func(*sched.Run) { wait() }), sched.Options{MaxRuns: 5}).Failure == nil
		}, time.Minute, time.Millisecond, name)
	}
}

func TestRunIgnoresOtherGoroutines(t *testing.T) {
	var finished *sched.Run
	result := sched.Explore(func(r *sched.Run) error {
		finished = r
		var stray std.WaitGroup
		stray.Go(func() { r.Step(nil, sched.Write, "stray"); r.Touch(nil, sched.Write); r.Pause(); r.Note("stray") })
		stray.Wait()
		return nil
	}, sched.Options{})
	assert.Zero(t, result.Steps)
	assert.Equal(t, sched.Root, finished.Self())
	assert.PanicsWithValue(t, "sched: only a process of the run may call Run.Go", func() { finished.Go("late", nil) })
}
