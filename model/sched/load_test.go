package sched_test

import (
	"os"
	"runtime/debug"
	"slices"
	"testing"
)

// lightly reports whether to keep searches small. The race detector makes a step
// some fifty times slower, and learns nothing from more of the same.
func lightly() bool {
	info, ok := debug.ReadBuildInfo()
	return ok && !long() && slices.Contains(info.Settings, debug.BuildSetting{Key: "-race", Value: "true"})
}

func long() bool { return os.Getenv("CONSET_LONG") == "1" }

func skipIfLightly(t *testing.T) {
	if lightly() {
		t.Skip("too slow under the race detector; CONSET_LONG=1 runs it")
	}
}
