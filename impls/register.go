package impls

import "github.com/conset/conset/model/sched/atomic"

// Register is an atomic register that anyone may read or write. The zero
// Register has never been written, and is ready to use.
type Register[T any] struct {
	value atomic.Pointer[T]
}

// Read returns the last value written. It reports false if there is none.
func (r *Register[T]) Read() (value T, ok bool) {
	if last := r.value.Load(); last != nil {
		return *last, true
	}
	return value, false
}

// Write replaces the value.
func (r *Register[T]) Write(value T) { r.value.Store(&value) }
