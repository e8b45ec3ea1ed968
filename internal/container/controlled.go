package container

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/conset/conset/internal/scenario"
	"github.com/conset/conset/internal/text"
	"github.com/conset/conset/model/sched"
)

// tier is one sort of search, with its share of the steps.
type tier struct {
	name    string
	share   int
	search  sched.Options
	stalls  bool
	duels   []scenario.Scenario
	layouts []scenario.Layout

	drawn, cases, complete int
	// spent counts steps and calls, and spentOnLarge those of scenarios with a long prefix.
	spent, spentOnLarge int
}

// tiers go for breadth: most races need one preemption and the right calls, so
// many scenarios searched lightly find more than a few searched deeply.
func (s *survey) tiers() []*tier {
	duels := slices.Collect(s.shape.Duels())
	tiers := []*tier{
		{
			name: "1 preemption", share: 8, search: sched.Options{MaxPreemptions: 1, MaxRuns: 2000}, duels: duels,
			layouts: []scenario.Layout{{1, 2}, {2, 2}, {1, 4}, {1, 1, 1}, {3, 3}, {1, 6}, {1, 1, 2}, {2, 4}, {2, 2, 2}, {1, 1, 4}, {1, 1, 1, 1}},
		},
		{
			name: "2 preemptions", share: 4, search: sched.Options{MaxPreemptions: 2, MaxRuns: 5000}, duels: duels,
			layouts: []scenario.Layout{{1, 2}, {2, 2}, {1, 3}, {1, 1, 1}},
		},
		{
			name: "2 preemptions (data races aside)", share: 6, search: sched.Options{MaxPreemptions: 2, MaxRuns: 4000, RaceFree: true},
			layouts: []scenario.Layout{{1, 2}, {2, 2}, {1, 3}, {1, 1, 1}, {2, 3}, {1, 1, 2}, {3, 3}, {1, 2, 2}, {2, 4}},
		},
		{
			name: "PCT", share: 3, search: sched.Options{Strategy: sched.PCT, MaxRuns: 150},
			layouts: []scenario.Layout{{3, 3}, {2, 2, 2}, {4, 4}, {3, 3, 3}, {2, 2, 2, 2}, {1, 1, 1, 1}},
		},
		{
			name: "random", share: 2, search: sched.Options{Strategy: sched.Random, MaxRuns: 40},
			layouts: []scenario.Layout{{2, 2}, {3, 3}, {2, 2, 2}, {5, 5}, {3, 3, 3}, {2, 2, 2, 2}},
		},
	}
	if s.config.NonBlocking {
		tiers = append(tiers, &tier{
			name: "a stall and 1 preemption", share: 5, search: sched.Options{MaxPreemptions: 1, MaxRuns: 3000}, stalls: true,
			duels: slices.Collect(s.shapeFor(true).Duels()), layouts: []scenario.Layout{{1, 2}, {2, 2}, {1, 3}, {1, 1, 1}},
		})
	}
	return tiers
}

// next returns the tier's next scenario: a duel while any is left, then a drawn one.
// Each schedule repeats the prefix, so long ones are held to a part of the work.
func (s *survey) next(t *tier) scenario.Scenario {
	if at := s.settings.Case(t.cases); at < len(t.duels) {
		return t.duels[at]
	}
	for {
		t.drawn++
		sc := s.drawSmall(s.shapeFor(t.stalls), t.name, t.drawn, t.layouts[t.drawn%len(t.layouts)])
		// The cost of the scenario, in the steps of a few schedules, must have been earned.
		if cost := len(sc.Prefix) * min(t.search.MaxRuns, 200); !large(sc) || 4*(t.spentOnLarge+cost) < t.spent {
			return sc
		}
	}
}

func large(sc scenario.Scenario) bool { return len(sc.Prefix) > 14 }

const (
	// quickSchedules is the fixed work of a quick check.
	quickSchedules = 400_000
	// maxBlind is how often a goroutine may go out of sight before the phase gives up.
	maxBlind        = 3
	defaultMaxSteps = 10_000
)

func (s *survey) controlled() *failure {
	tiers, fickle := s.tiers(), 0
	perCase := min(time.Until(s.deadline)/20, 5*time.Second)
	for s.open() && (s.long() || s.Schedules < quickSchedules) && len(s.blind) < maxBlind {
		t := slices.MinFunc(tiers, func(a, b *tier) int { return cmp.Compare(a.spent/a.share, b.spent/b.share) })
		if first := tiers[0]; s.settings.Case(first.cases) < len(first.duels) && time.Since(s.began) < 4*perCase {
			t = first // The smallest scenarios give the best reports.
		}
		o := t.search
		o.Seed, o.Deadline = s.settings.CaseSeed(t.name, t.cases), time.Now().Add(min(perCase, time.Until(s.deadline)))
		sc := s.next(t)
		found := s.explore(sc, t.stalls, o)
		if found.failure != nil {
			return s.shrinkControlled(found.failure)
		}
		work := found.tally.Calls + found.Steps + 100
		if t.cases, t.spent = t.cases+1, t.spent+work; large(sc) {
			t.spentOnLarge += work
		}
		if found.Nondeterministic {
			fickle++
		} else if found.Bound >= o.MaxPreemptions && found.tally.Undecided == 0 {
			t.complete++
		}
	}
	s.remarkOn(tiers, fickle)
	return nil
}

func (s *survey) remarkOn(tiers []*tier, fickle int) {
	var complete []string
	sampled, cut := 0, 0
	for _, t := range tiers {
		if t.search.Strategy != sched.Exhaustive {
			sampled += t.cases
			continue
		}
		complete = append(complete, fmt.Sprintf("%s in %s", t.name, text.Count(t.complete, "case")))
		cut += t.cases - t.complete
	}
	s.remark("every schedule with up to %s", strings.Join(complete, ", "))
	s.remark("%s sampled, %s incomplete", text.Count(sampled, "case"), text.Count(cut, "search"))
	if fickle > 0 {
		s.remark("in %s the same schedule led to different runs", text.Count(fickle, "case"))
	}
	if len(s.blind) > 0 {
		s.remark("the scheduler lost sight of a goroutine that %s, so the stress phase must judge that", s.blind[0])
	}
}

// explore searches and counts one scenario.
func (s *survey) explore(sc scenario.Scenario, stalls bool, o sched.Options) explored {
	found := s.newExploration(sc, stalls).explore(o)
	if f := found.failure; f != nil && f.control.outcome.Verdict == sched.Overrun && s.needsMoreSteps(sc) {
		return s.explore(sc, stalls, o)
	}
	// A standstill that does not come again was a wait for something outside the run.
	if f := found.failure; f != nil && f.kind == hung && s.traced(f, f.control.outcome).control.fickle {
		found.failure, found.tally.Undecided = nil, 1
	}
	if found.blind != "" {
		s.blind = append(s.blind, found.blind)
	}
	s.count(found.tally)
	return found
}

// needsMoreSteps raises the step budget if the scenario's calls take much of it
// when nothing disturbs them, so that hard work is not taken for a livelock.
func (c *Check) needsMoreSteps(sc scenario.Scenario) bool {
	const most, margin = 5_000_000, 20
	e := c.newExploration(sc, false)
	o := e.options(sched.Options{MaxRuns: 1})
	o.MaxSteps = most
	result := sched.Explore(e.program, o)
	if result.Failures > 0 || result.Steps*margin <= c.maxSteps {
		return false
	}
	c.maxSteps = 2 * margin * result.Steps
	return true
}
