package linearize

import (
	"time"

	"github.com/anishathalye/porcupine"
)

type budget struct {
	deadline      time.Time
	memory, steps int64
	spent         string
}

func (h History) search(b *budget) Verdict {
	c, steps := h.container(), h.steps()
	m := c.model([]*state{newState(c.arrange(h.Initial))}, steps)
	inner := m.Step
	var fault any
	m.StepContext = nil
	m.Step = func(from, input, output any) (ok bool, to any) {
		defer func() {
			if r := recover(); r != nil {
				fault, b.spent = r, "luck"
			}
		}()
		if b.steps--; b.steps%256 == 0 && time.Now().After(b.deadline) {
			b.spent = "time"
		} else if b.memory < 0 {
			b.spent = "memory"
		}
		if b.spent != "" {
			return false, nil
		}
		if ok, to = inner(from, input, output); ok {
			b.memory -= int64(300 + len(steps)/8)
		}
		return ok, to
	}
	ok := porcupine.CheckOperations(m, operations(steps))
	switch {
	case fault != nil:
		panic(fault)
	case ok:
		return Linearizable
	case b.spent != "":
		return Undecided
	}
	return Violation
}
