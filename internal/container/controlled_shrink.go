package container

import (
	"cmp"
	"slices"
	"time"

	"github.com/conset/conset/internal/scenario"
	"github.com/conset/conset/model/sched"
)

// shrinkControlled shrinks the scenario, then the schedule. Smaller scenarios get
// as many preemptions as the failure had, and once it is small, two at least.
func (s *survey) shrinkControlled(first *failure) *failure {
	stalls := first.control.stalls
	start := s.shrinkSchedule(first)
	o := sched.Options{MaxPreemptions: max(1, start.control.outcome.Preemptions), MaxRuns: 6000}
	k := s.newShrinker(start, func(sc scenario.Scenario, deadline time.Time) *failure {
		o.Deadline = deadline
		return s.seek(sc, stalls, o)
	})
	k.shape = s.shapeFor(stalls)
	// Leaving data races aside makes the deeper searches several times smaller.
	if o.MaxPreemptions > 1 {
		o.RaceFree = true
		o.RaceFree = k.try(start.scenario, k.deadline) != nil
	}
	f := k.shrink()
	if o.MaxPreemptions == 1 && !f.unfinished {
		o.MaxPreemptions, o.RaceFree = 2, true
		f = k.shrink()
	}
	shrunk, finished := s.undercut(s.shrinkSchedule(f), k.deadline)
	shrunk = s.tidy(shrunk)
	shrunk.origin, shrunk.unfinished = first, f.unfinished || !finished
	return shrunk
}

// undercut searches the very smallest scenarios, for a fixed number of schedules,
// for a failure with fewer calls than f or as many and fewer preemptions. It
// reports whether that ended before the deadline.
func (c *Check) undercut(f *failure, deadline time.Time) (_ *failure, finished bool) {
	const mostCalls, mostRuns = 5, 25_000
	size := func(f *failure) []int { return []int{len(c.terms.needed(f)), f.control.outcome.Preemptions} }
	best, runs, stalls := size(f), 0, f.control.stalls
	for sc := range c.shapeFor(stalls).Smaller(f.scenario, mostCalls) {
		o := sched.Options{MaxPreemptions: 2, MaxRuns: 1500, RaceFree: sc.Calls() > 3, Deadline: deadline}
		switch {
		case runs > mostRuns || sc.Calls() > best[0] || sc.Calls() == best[0] && best[1] == 0:
			return f, true
		case time.Now().After(deadline) || c.spinners >= maxSpinners:
			return f, false
		case sc.Calls() == best[0]:
			o.MaxPreemptions = cmp.Or(min(best[1]-1, 2), sched.NoPreemptions)
		}
		found := c.newExploration(sc, stalls).explore(o)
		if runs += found.Runs; found.failure != nil && slices.Compare(size(found.failure), best) < 0 {
			f = c.traced(found.failure, found.failure.control.outcome)
			best = size(f)
		}
	}
	return f, true
}

// seek looks for a failure of one scenario, by sampling too if the search does not end.
func (c *Check) seek(sc scenario.Scenario, stalls bool, o sched.Options) *failure {
	found := c.newExploration(sc, stalls).explore(o)
	if found.failure == nil && found.blind == "" && found.Runs >= o.MaxRuns {
		o.Strategy, o.MaxPreemptions, o.MaxRuns = sched.PCT, 0, 1000
		found = c.newExploration(sc, stalls).explore(o)
	}
	return found.failure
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
