package container

import (
	"cmp"
	"slices"
	"time"

	"github.com/conset/conset/internal/scenario"
	"github.com/conset/conset/model/sched"
)

// shrinkControlled shrinks the scenario, then the schedule. Smaller scenarios get
// as many preemptions as the failure had, and once it is small, one more.
func (s *survey) shrinkControlled(first *failure) *failure {
	stalls := first.control.stalls
	start := s.shrinkSchedule(first)
	bound := max(1, start.control.outcome.Preemptions)
	k := s.newShrinker(start, func(sc scenario.Scenario, deadline time.Time) *failure {
		found := s.newExploration(sc, stalls).explore(sched.Options{MaxPreemptions: bound, MaxRuns: 3000, Deadline: deadline})
		if found.failure == nil && found.blind == "" && found.Bound < bound {
			found = s.newExploration(sc, stalls).explore(sched.Options{Strategy: sched.PCT, MaxRuns: 1000, Deadline: deadline})
		}
		return found.failure
	})
	k.shape = s.shapeFor(stalls)
	f := k.shrink()
	if bound == 1 && !f.unfinished {
		bound, k.deadline = 2, time.Now().Add(min(time.Until(k.deadline), shrinkTime/4))
		f = k.shrink()
		f.unfinished = false
	}
	shrunk := s.tidy(s.shrinkSchedule(f))
	shrunk.origin, shrunk.unfinished = first, f.unfinished
	return shrunk
}

// tidy numbers the goroutines, and so their items, in the order in which they
// start, if the scenario fails as simply that way.
func (c *Check) tidy(f *failure) *failure {
	var order []int
	for _, rec := range f.records[min(len(f.scenario.Prefix), len(f.records)):] {
		if rec.lane < len(f.scenario.Threads) && !slices.Contains(order, rec.lane) {
			order = append(order, rec.lane)
		}
	}
	if len(order) < len(f.scenario.Threads) || slices.IsSorted(order) {
		return f
	}
	preemptions := f.control.outcome.Preemptions
	o := sched.Options{MaxPreemptions: cmp.Or(preemptions, sched.NoPreemptions), MaxRuns: 3000, Deadline: time.Now().Add(shrinkTime / 10)}
	again := c.newExploration(f.scenario.Reordered(order), f.control.stalls).explore(o).failure
	if again == nil || again.kind != f.kind || len(c.terms.needed(again)) > len(c.terms.needed(f)) {
		return f
	}
	return c.traced(again, again.control.outcome)
}

// shrinkSchedule returns f with the fewest preemptions, and traced.
func (c *Check) shrinkSchedule(f *failure) *failure {
	e := c.newExploration(f.scenario, f.control.stalls)
	outcome, _ := sched.Shrink(e.program, f.control.outcome, e.options(sched.Options{Deadline: time.Now().Add(shrinkTime / 6)}))
	return c.traced(f, outcome)
}

// traced runs f's scenario again, under the schedule of outcome.
func (c *Check) traced(f *failure, outcome sched.Outcome) *failure {
	if traced, _ := c.newExploration(f.scenario, f.control.stalls).trace(outcome.Schedule); traced != nil {
		return traced
	}
	fickle := *f
	fickle.control = &control{outcome: f.control.outcome, stalls: f.control.stalls, fickle: true}
	return &fickle
}
