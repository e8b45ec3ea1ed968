package linearize

import (
	"time"
)

// Check decides whether h is linearizable, and explains a violation. It does
// not change h. The error is for what is no history at all, such as a return
// before its call or a Rule that panics, and it names the place.
func Check(h History, options ...Option) (result Result, err error) {
	defer catchRuleFault(&err)
	if _, err := h.validate(); err != nil {
		return Result{}, err
	}
	s := newSettings(options)
	b := &budget{deadline: time.Now().Add(s.timeout), memory: s.memory, steps: 1 << 62}
	result = Result{Verdict: h.search(b), Checker: Porcupine}
	switch result.Verdict {
	case Undecided:
		result.Reason = "porcupine ran out of " + b.spent
	case Violation:
		result.Reason = "no order of the calls explains their replies"
		if !s.skipCore {
			result.Core, result.Confirmed = h, true
			for i := range h.Ops {
				result.CoreOps = append(result.CoreOps, i)
			}
			for i := range h.Initial {
				result.CoreInitial = append(result.CoreInitial, i)
			}
		}
	}
	return result, nil
}
