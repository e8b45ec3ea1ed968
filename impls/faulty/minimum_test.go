package faulty

import (
	"errors"
	"fmt"
	"iter"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/conset/conset/internal/container"
)

// scenarios spells every scenario of n calls: a prefix, then two or three
// goroutines. Of those that differ only in the goroutines' order it yields one.
func scenarios(letters []string, n int) iter.Seq[string] {
	return func(yield func(string) bool) {
		var extend func(lanes []string, left int) bool
		extend = func(lanes []string, left int) bool {
			last := len(lanes) - 1
			if left == 0 {
				return last < 2 || !slices.IsSorted(lanes[1:]) || yield(strings.Join(lanes, "/"))
			}
			for _, letter := range letters {
				longer := append(slices.Clone(lanes[:last]), strings.TrimPrefix(lanes[last]+"."+letter, "."))
				if !extend(longer, left-1) || last < 3 && !extend(append(slices.Clone(lanes), letter), left-1) {
					return false
				}
			}
			return true
		}
		extend([]string{""}, n)
	}
}

// TestNoSmallScenarioBeatsAMinimum checks the table without the shrinker.
func TestNoSmallScenarioBeatsAMinimum(t *testing.T) {
	const mostCalls = 5
	if !long() {
		t.Skip("set CONSET_LONG=1 to run it")
	}
	for _, bug := range races {
		t.Run(bug.Name, func(t *testing.T) {
			check, want, ran := bug.check(t, 1, time.Minute), minima[bug.Name], 0
			capacity, stall := 0, ""
			if bug.bounded != nil {
				capacity = 1
			}
			if bug.nonBlocking {
				stall = ",stall"
			}
			for n := 2; n <= min(want.calls+1, mostCalls); n++ {
				for calls := range scenarios([]string{"i", "o", "r", "t", "h"}, n) {
					outcome, err := check.Replay(container.Controlled, fmt.Sprintf("%d/%s,1:%s", capacity, calls, stall))
					if errors.Is(err, container.ErrUnfit) {
						continue
					}
					require.NoError(t, err)
					if ran++; outcome.Finding != nil {
						got := []int{outcome.Finding.Calls, outcome.Finding.Preemptions}
						assert.GreaterOrEqual(t, slices.Compare(got, []int{want.calls, want.preemptions}), 0, "%s has %v", outcome.Finding.Case, got)
					}
				}
			}
			assert.Positive(t, ran)
		})
	}
}
