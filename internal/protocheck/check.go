package protocheck

import (
	"fmt"
	"strings"
	"time"

	"github.com/conset/conset/internal/campaign"
	"github.com/conset/conset/internal/text"
)

// Without a budget a check is bounded by counts, so that it runs the same cases
// everywhere. The times only guard against a slow protocol or machine.
const (
	exhaustiveSchedules = 40_000
	randomSchedules     = 12_000
	phaseTime           = 4 * time.Second
	mostExtraShrinkTime = 10 * time.Second
	shrinkTime          = 6 * time.Second

	mostProcessesExhausted = 4
	mostStraysExhausted    = 3
	mostStraysSampled      = 8
	mostStraysInCampaign   = 32
)

// Phase is one part of a check.
type Phase struct {
	Name, Summary string
	Tally
	// Unfinished counts the searches that a limit cut short.
	Unfinished int
	Elapsed    time.Duration
}

// Check tests the protocol on so many processes: every schedule of the small
// cases, and then random schedules of larger ones. If the last phase that it
// returns found a failure, the account is of that, shrunk.
func (p Protocol) Check(processes int, settings campaign.Settings, progress *campaign.Progress) ([]Phase, *Account, error) {
	c := check{p, processes, settings, progress, time.Now()}
	var phases []Phase
	for _, run := range []func() (Phase, error){c.exhaustive, c.random} {
		start := time.Now()
		phase, err := run()
		if phase.Elapsed = time.Since(start); err != nil {
			return nil, nil, err
		}
		if phases = append(phases, phase); phase.Found != nil {
			account, err := p.Shrink(*phase.Found, time.Now().Add(shrinkTime+min(settings.Budget/10, mostExtraShrinkTime)))
			return phases, &account, err
		}
	}
	if phases[len(phases)-1].MostSteps == 0 {
		return nil, nil, errNoSteps
	}
	return phases, nil, nil
}

type check struct {
	Protocol
	processes int
	settings  campaign.Settings
	progress  *campaign.Progress
	start     time.Time
}

// alone runs process 0 twice. State that outlives a run shows as a failure of
// the second run alone, and would pass for a fault of the protocol.
func (c check) alone() (Tally, error) {
	first, err := c.Exhaust(Scope{Processes: 1}, Limit{Schedules: 1})
	if err != nil || first.Found != nil {
		return first, err
	}
	second, err := c.Exhaust(Scope{Processes: 1}, Limit{Schedules: 1})
	if err == nil && (second.Found != nil || second.MostSteps != first.MostSteps) {
		err = errNotDeterministic
	}
	return first, err
}

func (c check) exhaustive() (Phase, error) {
	tally, err := c.alone()
	phase := Phase{Name: "exhaustive", Tally: tally}
	if c.settings.Shard != 0 && phase.Found == nil {
		phase.Summary = "left to shard 0"
		return phase, err
	}
	var covered []string
	most := min(c.processes, mostProcessesExhausted)
	for n := min(2, most); n <= most && err == nil && phase.Found == nil; n++ {
		var widest string
		if widest, err = c.widen(&phase, n, c.share(most-1)); widest == "" {
			break
		}
		covered = append(covered, widest)
	}
	phase.Summary = summarize(phase, covered)
	return phase, err
}

// share returns the limit for one of so many numbers of processes.
func (c check) share(of int) Limit {
	of = max(of, 1)
	if c.settings.Budget > 0 {
		return Limit{Deadline: time.Now().Add(min(c.settings.Budget/4, time.Minute) / time.Duration(of))}
	}
	return Limit{Schedules: exhaustiveSchedules / of, Deadline: time.Now().Add(phaseTime / time.Duration(of))}
}

// widen exhausts ever wider scopes for n processes, and describes the widest that it finished.
func (c check) widen(phase *Phase, n int, limit Limit) (widest string, err error) {
	for scope := (Scope{Processes: n, Crashes: true, Reduce: true}); ; {
		tally, err := c.Exhaust(scope, limit)
		phase.add(tally)
		c.progress.Tick(func() string { return "exhaustive: " + text.Count(phase.Schedules, "schedule") })
		if !tally.Complete {
			if tally.Found == nil {
				phase.Unfinished++
			}
			return widest, err
		}
		widest = scope.describe(tally)
		if limit.Schedules > 0 {
			limit.Schedules = max(limit.Schedules-tally.Schedules, 1)
		}
		switch {
		case tally.Ranked && !scope.AllF:
			scope.AllF = true
		case tally.MoreStrays && scope.Strays < mostStraysExhausted:
			scope.AllF = true
			scope.Strays++
		default:
			return widest, nil
		}
	}
}

func (t *Tally) add(more Tally) {
	t.Cases += more.Cases
	t.Schedules += more.Schedules
	t.Failures += more.Failures
	t.Calls += more.Calls
	t.MostSteps, t.Found = max(t.MostSteps, more.MostSteps), more.Found
}

func (s Scope) describe(t Tally) string {
	var limits []string
	switch {
	case t.Ranked && s.AllF:
		limits = append(limits, "every F")
	case t.Ranked:
		limits = append(limits, "queues and stacks for F")
	}
	switch {
	case s.Strays > 0:
		limits = append(limits, "up to "+text.Count(s.Strays, "stray"))
	case t.MoreStrays:
		limits = append(limits, "no strays")
	}
	if len(limits) == 0 {
		return text.Count(s.Processes, "process")
	}
	return fmt.Sprintf("%s (%s)", text.Count(s.Processes, "process"), strings.Join(limits, ", "))
}

func summarize(phase Phase, covered []string) string {
	summary := fmt.Sprintf("%s of %s", text.Count(phase.Schedules, "schedule"), text.Count(phase.Cases, "case"))
	if len(covered) > 0 {
		summary += ", which cover every schedule and crash for " + strings.Join(covered, " and for ")
	}
	switch {
	case phase.Unfinished == 0:
	case len(covered) == 0:
		summary += "; too few to finish even the smallest search"
	default:
		summary += "; wider searches were left unfinished"
	}
	return summary
}

func (c check) random() (Phase, error) {
	scope := Scope{Processes: c.processes, AllF: true, Strays: mostStraysSampled, Crashes: true}
	limit := Limit{Schedules: randomSchedules, Deadline: time.Now().Add(phaseTime)}
	if c.settings.Budget > 0 {
		scope.Strays, limit = mostStraysInCampaign, Limit{Deadline: c.start.Add(c.settings.Budget)}
	}
	tally, err := c.Sample(scope, limit, func(t Tally) uint64 {
		c.progress.Tick(func() string { return "random: " + text.Count(t.Schedules, "schedule") })
		return c.settings.CaseSeed(string(c.Task), t.Cases)
	})
	summary := fmt.Sprintf("%s of %s with up to %s (%v); no call took more than %s", text.Count(tally.Schedules, "schedule"),
		text.Count(tally.Cases, "case"), text.Count(c.processes, "process"), c.settings, text.Count(tally.MostSteps, "step"))
	return Phase{Name: "random", Summary: summary, Tally: tally}, err
}
