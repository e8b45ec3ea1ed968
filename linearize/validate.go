package linearize

import (
	"errors"
	"fmt"
)

// features says what a history holds beyond single calls that returned.
type features struct {
	batches, lens, fulls bool
	openRemoves          int
}

// validate reports the first thing that makes h no history at all.
func (h History) validate() (features, error) {
	var f features
	if err := h.Spec.Validate(); err != nil {
		return f, err
	}
	switch {
	case h.Capacity < 0:
		return f, fmt.Errorf("the capacity is %d: want 0 for no bound, or more", h.Capacity)
	case h.Capacity > 0 && len(h.Initial) > h.Capacity:
		return f, fmt.Errorf("%d initial items do not fit in a capacity of %d", len(h.Initial), h.Capacity)
	}
	for i := range h.Ops {
		op := &h.Ops[i]
		if op.Call > op.Return || op.Call == Never {
			return f, fmt.Errorf("Ops[%d]: %w", i, checkInterval(op.Call, op.Return))
		}
		if op.Kind < Insert || op.Kind > Len {
			return f, fmt.Errorf("Ops[%d]: unknown kind %d: want Insert, Remove, Peek or Len", i, op.Kind)
		}
		f.batches = f.batches || op.Batch
		f.lens = f.lens || op.Kind == Len
		f.fulls = f.fulls || op.Refused && op.Kind == Insert
		if op.Return == Never && op.Kind == Remove {
			f.openRemoves++
		}
	}
	return f, nil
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
