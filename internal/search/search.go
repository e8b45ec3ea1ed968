// Package search runs rapid as a library: seeded, under a deadline, with no
// testing.T, and without touching rapid's process-wide flags or its files.
package search

import (
	"flag"
	"reflect"
	"runtime"
	"sync"
	"testing"
	"time"

	"pgregory.net/rapid"
)

// Draw returns gen's value for a seed. It panics if gen does, or if gen rejects
// every value.
func Draw[V any](gen *rapid.Generator[V], seed uint64) V {
	return gen.Example(int(seed))
}

// Shrink has rapid shrink Draw(gen, seed), which is known to fail, and returns
// the last value for which fails was true. It stops at the deadline, though not
// inside a call of fails. fails runs on another goroutine and must not panic.
func Shrink[V any](gen *rapid.Generator[V], seed uint64, deadline time.Time, fails func(V) bool) V {
	var start reflect.Value
	smallest := Draw(rapid.Custom(func(t *rapid.T) V {
		if state := randomState(t); state.IsValid() {
			start = reflect.ValueOf(state.Interface())
		}
		return gen.Draw(t, "")
	}), seed)
	if !start.IsValid() {
		return smallest
	}

	prepareTesting()
	tb := &quietTB{}
	done := make(chan struct{})
	go func() {
		defer close(done)
		rapid.Check(tb, func(t *rapid.T) {
			if !time.Now().Before(deadline) {
				runtime.Goexit()
			}
			tb.started = true
			state := randomState(t)
			known := state.IsValid()
			if known {
				state.Set(start)
			}
			if value := gen.Draw(t, ""); known || fails(value) {
				smallest = value
				t.FailNow()
			}
		})
	}()
	<-done
	return smallest
}

// randomState returns the state of t's random source, or nothing while t is
// replaying bits for the shrinker. rapid takes a seed only from a process-wide
// flag, and to set that would race with the user's own parallel rapid tests. If
// a later rapid renames these fields, values stay unshrunk by it, and correct.
func randomState(t *rapid.T) reflect.Value {
	stream := reflect.ValueOf(t).Elem().FieldByName("s")
	if stream.Kind() != reflect.Interface || stream.Elem().Kind() != reflect.Pointer || stream.Elem().Elem().Kind() != reflect.Struct {
		return reflect.Value{}
	}
	state := stream.Elem().Elem().FieldByName("ctx")
	if !state.IsValid() {
		return state
	}
	return reflect.NewAt(state.Type(), state.Addr().UnsafePointer()).Elem()
}

// prepareTesting lets rapid call testing.Short outside go test.
var prepareTesting = sync.OnceFunc(func() {
	testing.Init()
	if !flag.Parsed() {
		_ = flag.CommandLine.Parse(nil) // No arguments, so no error.
	}
})

// quietTB drops what rapid says, and ends its goroutine when it has shrunk.
type quietTB struct{ started bool }

// Name is rapid's first call after shrinking, to name a file that we do not want.
func (tb *quietTB) Name() string {
	if tb.started {
		runtime.Goexit()
	}
	return "conset-has-no-rapid-files"
}

func (*quietTB) Helper()               {}
func (*quietTB) Logf(string, ...any)   {}
func (*quietTB) Log(...any)            {}
func (*quietTB) Failed() bool          { return false }
func (*quietTB) Skipf(string, ...any)  { runtime.Goexit() }
func (*quietTB) Skip(...any)           { runtime.Goexit() }
func (*quietTB) SkipNow()              { runtime.Goexit() }
func (*quietTB) Errorf(string, ...any) { runtime.Goexit() }
func (*quietTB) Error(...any)          { runtime.Goexit() }
func (*quietTB) Fatalf(string, ...any) { runtime.Goexit() }
func (*quietTB) Fatal(...any)          { runtime.Goexit() }
func (*quietTB) FailNow()              { runtime.Goexit() }
func (*quietTB) Fail()                 { runtime.Goexit() }
