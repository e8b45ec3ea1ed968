package search

import (
	"slices"
	"time"
)

// Slice erases runs of a failing slice, long ones first, until no single
// element can go or the deadline has passed. It leaves items as they are.
func Slice[T any](items []T, deadline time.Time, fails func([]T) bool) []T {
	for before := -1; before != len(items); {
		before = len(items)
		for run := (len(items) + 1) / 2; run >= 1; run = nextRun(run) {
			for end := len(items); end >= run; {
				if !time.Now().Before(deadline) {
					return items
				}
				if rest := slices.Concat(items[:end-run], items[end:]); fails(rest) {
					items = rest
				}
				end -= run
			}
		}
	}
	return items
}

func nextRun(run int) int {
	if run == 1 {
		return 0
	}
	return (run + 1) / 2
}
