package container

import "time"

// The default times add up to a pass within 10 s. A failure may take two waits
// for a hang and the time to shrink on top of that, and so ends within 20 s.
const (
	defaultBudget   = 9 * time.Second
	stressTime      = 1500 * time.Millisecond
	shrinkTime      = 3 * time.Second
	defaultMaxSize  = 4096
	campaignMaxSize = 70_000
)

// long reports whether the check is to search until its time is up, rather
// than stop after a fixed amount of work.
func (c *Check) long() bool { return c.settings.Budget > 0 || c.config.Budget > defaultBudget }

func (c *Check) budget() time.Duration {
	switch {
	case c.settings.Budget > 0:
		return c.settings.Budget
	case c.config.Budget > 0:
		return c.config.Budget
	}
	return defaultBudget
}

// deadline gives a phase its share of the time that is left.
func (c *Check) deadline(phase Phase) time.Time {
	budget := c.budget()
	left := max(budget-time.Since(c.started), budget/10)
	share := left
	switch {
	case phase == Sequential && c.config.Sequential:
	case phase == Sequential && c.shimmed:
		share = left / 3
	case phase == Sequential:
		share = left / 2
	case phase == Controlled && c.unguarded:
		share = left * 2 / 5
	case phase == Controlled:
		share = left * 3 / 4
	}
	return time.Now().Add(share)
}

// shrinkDeadline adds what is left of a quick check's time, and gives more to a
// campaign, whose failures may be far larger.
func (c *Check) shrinkDeadline() time.Time {
	if c.fuzzing {
		return time.Now().Add(fuzzShrinkTime)
	}
	if c.long() {
		return time.Now().Add(min(max(shrinkTime, c.budget()/2), time.Minute))
	}
	return time.Now().Add(max(shrinkTime, 8*time.Second-time.Since(c.started)))
}
