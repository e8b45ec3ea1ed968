package container

import (
	"fmt"
	"path"
	"runtime"
	"slices"
	"strings"

	"github.com/conset/conset/internal/text"
)

// stack is a goroutine's state, and those of its frames that are the user's.
type stack struct {
	state  string
	frames []frame
}

type frame struct{ place, function string }

const module = "github.com/conset/conset/"

// plumbing begins the names of functions that say nothing about a container.
var plumbing = []string{
	"runtime.", "runtime/", "sync.", "sync/", "internal/", "time.", "testing.", "iter.", "panic(", "created by ",
	module + "model/sched", module + "internal/container.", module + "props.",
}

// parseStack reads one goroutine's part of runtime.Stack.
func parseStack(dump string) stack {
	lines := strings.Split(dump, "\n")
	_, state, _ := strings.Cut(lines[0], "[")
	s := stack{state: state[:max(0, strings.IndexAny(state, ",]"))]}
	for i := 1; i+1 < len(lines); i++ {
		function := lines[i]
		place, isFrame := strings.CutPrefix(lines[i+1], "\t")
		if !isFrame || slices.ContainsFunc(plumbing, func(p string) bool { return strings.HasPrefix(function, p) }) {
			continue
		}
		place, _, _ = strings.Cut(place, " +0x")
		function = function[:max(0, strings.LastIndexByte(function, '('))]
		s.frames = append(s.frames, frame{path.Base(place), path.Base(function)})
	}
	return s
}

// stacks returns the stack of every goroutine, by its id.
func stacks() func(goroutine int64) stack {
	dump := make([]byte, 1<<18)
	n := runtime.Stack(dump, true)
	for ; n == len(dump) && n < 64<<20; n = runtime.Stack(dump, true) {
		dump = make([]byte, 4*n)
	}
	all := "\n" + string(dump[:n])
	return func(goroutine int64) stack {
		_, rest, _ := strings.Cut(all, fmt.Sprintf("\ngoroutine %d ", goroutine))
		rest, _, _ = strings.Cut(rest, "\n\n")
		return parseStack(rest)
	}
}

func (s stack) spins() bool { return s.state == "running" || s.state == "runnable" }

// onLock reports whether the name of a state or of a step is that of waiting for a mutex.
func onLock(name string) bool { return strings.Contains(name, "Lock") }

// where says in a few words where the goroutine is.
func (s stack) where() string {
	at := ""
	if len(s.frames) > 0 {
		at = " at " + text.Safe(s.frames[0].place)
	}
	if s.spins() {
		return "spins" + at
	}
	return fmt.Sprintf("waits%s (%s)", at, s.state)
}

// String returns the innermost frames, a line each.
func (s stack) String() string {
	const most = 8
	var b strings.Builder
	for _, f := range s.frames[:min(len(s.frames), most)] {
		fmt.Fprintf(&b, "%s%s in %s\n", indent, text.Safe(f.place), text.Safe(f.function))
	}
	return b.String()
}
