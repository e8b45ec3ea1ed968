package container

import (
	"time"

	"github.com/conset/conset/internal/scenario"
)

// maxSpinners limits the goroutines that shrinking a hang leaves using a CPU for good.
const maxSpinners = 4

// shrinker keeps the simplest failure among the scenarios that it is asked to try.
type shrinker struct {
	*Check
	shape    scenario.Shape
	try      func(scenario.Scenario, time.Time) *failure
	deadline time.Time
	// sure is the simplest failure that needs no confirming.
	first, sure, best *failure
}

func (c *Check) newShrinker(f *failure, try func(scenario.Scenario, time.Time) *failure) *shrinker {
	return &shrinker{Check: c, shape: c.shape, try: try, deadline: c.shrinkDeadline(), first: f, sure: f, best: f}
}

// trial never trades a failure that is certain for a hang that is only suspected.
func (k *shrinker) trial(sc scenario.Scenario) (scenario.Scenario, bool) {
	if k.spinners >= maxSpinners {
		return sc, false
	}
	f := k.try(sc, k.deadline)
	if f == nil {
		return sc, false
	}
	if f.kind == badSpec || f.suspect != nil && k.best.kind != hung {
		f.drop()
		return sc, false
	}
	if !f.scenario.Simpler(k.best.scenario) {
		f.drop()
		return f.scenario, true
	}
	k.best.drop()
	if k.best = f; f.suspect == nil {
		k.sure = f
	}
	return f.scenario, true
}

func (k *shrinker) shrink() *failure {
	if k.first.kind == badSpec {
		return k.first
	}
	_, finished := k.shape.Shrink(k.best.scenario, k.deadline, k.trial)
	if !k.best.confirm() {
		k.best, finished = k.sure, false
	}
	shrunk := *k.best
	shrunk.origin, shrunk.unfinished = k.first, !finished || k.spinners >= maxSpinners
	return &shrunk
}
