package linearize

import (
	"math"
	"time"
)

// budget is what a search may still spend. A nil budget has no limits.
type budget struct {
	timeout time.Duration
	// deadline is set at the first look at the clock, which most checks never take.
	deadline      time.Time
	memory, steps int64
	// spent names what has run out.
	spent string
}

func (s settings) budget() *budget {
	return &budget{timeout: s.timeout, memory: s.memory, steps: math.MaxInt64}
}

// within returns a budget with b's time and memory, and the given steps.
func (b *budget) within(steps int64) *budget {
	b.inTime()
	return &budget{deadline: b.deadline, memory: b.memory, steps: steps, spent: b.spent}
}

func (b *budget) inTime() bool {
	now := time.Now()
	if b.deadline.IsZero() {
		b.deadline = now.Add(b.timeout)
	}
	if b.spent == "" && !now.Before(b.deadline) {
		b.spent = "time"
	}
	return b.spent == ""
}

// step pays for one step, and reports whether the search may take it.
func (b *budget) step() bool {
	if b == nil {
		return true
	}
	switch b.steps--; {
	case b.spent != "":
	case b.steps < 0:
		b.spent = "steps"
	case b.memory < 0:
		b.spent = "memory"
	case b.steps%64 == 0:
		b.inTime()
	}
	return b.spent == ""
}

// hold pays for bytes that the search keeps.
func (b *budget) hold(bytes int) {
	if b != nil {
		b.memory -= int64(bytes)
	}
}
