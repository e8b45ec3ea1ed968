package linearize

import (
	"errors"
	"fmt"
	"math"
)

// census is what one pass over a history learns.
type census struct {
	inserts, peeks, empties, fulls, lens, batches int
	firstCall                                     int64
	// shuffled reports that the inserts do not stand in the order of their calls.
	shuffled bool
}

// validate reports the first thing that makes h no history at all.
func (h History) validate() (census, error) {
	if err := h.Spec.Validate(); err != nil {
		return census{}, err
	}
	switch {
	case h.Capacity < 0:
		return census{}, fmt.Errorf("the capacity is %d: want 0 for no bound, or more", h.Capacity)
	case h.Capacity > 0 && len(h.Initial) > h.Capacity:
		return census{}, fmt.Errorf("%d initial items do not fit in a capacity of %d", len(h.Initial), h.Capacity)
	case len(h.Ops)+len(h.Initial) > mostOps:
		return census{}, fmt.Errorf("the history has %d operations and initial items: want at most %d", len(h.Ops)+len(h.Initial), mostOps)
	}
	return takeCensus(h.Ops)
}

// mostOps lets an int32 number the calls and the points in time.
const mostOps = 1_000_000_000

func takeCensus(ops []Op) (census, error) {
	c, lastInsert := census{firstCall: Never}, int64(math.MinInt64)
	for i := range ops {
		op := &ops[i]
		if op.Call > op.Return || op.Call == Never {
			return c, fmt.Errorf("Ops[%d]: %w", i, checkInterval(op.Call, op.Return))
		}
		if c.firstCall = min(c.firstCall, op.Call); op.Batch {
			c.batches++
		}
		switch {
		case op.Kind < Insert || op.Kind > Len:
			return c, fmt.Errorf("Ops[%d]: unknown kind %d: want Insert, Remove, Peek or Len", i, op.Kind)
		case op.adds():
			c.inserts++
			c.shuffled, lastInsert = c.shuffled || op.Call < lastInsert, op.Call
		case op.open():
		case op.Kind == Len:
			c.lens++
		case op.Kind == Insert:
			c.fulls++
		case op.Refused:
			c.empties++
		case op.Kind == Peek:
			c.peeks++
		}
	}
	return c, nil
}

func checkInterval(call, ret int64) error {
	switch {
	case ret < call:
		return fmt.Errorf("return %d is before call %d", ret, call)
	case call == Never:
		return errors.New("the call's time is Never, which only a return can be")
	}
	return nil
}
