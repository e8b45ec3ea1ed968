package shim

import (
	"reflect"
	"unsafe"

	"github.com/conset/conset/model/sched/internal/rt"
)

// A Sender is the sending end of a channel.
type Sender[T any] struct{ c chan<- T }

// To begins a send. It is a call of its own so that T follows from the channel
// alone, and the value is converted as in a send statement.
func To[T any](c chan<- T) Sender[T] { return Sender[T]{c} }

// Send is a send statement.
func (s Sender[T]) Send(v T) {
	if p := rt.Stepping(); p != nil {
		if _, closed := p.Select("chan send", true, []rt.Comm{&send[T]{s.c, v}}); !closed {
			return
		}
	}
	s.c <- v
}

// Recv is a receive.
func Recv[T any](c <-chan T) T {
	v, _ := Recv2(c)
	return v
}

// Recv2 is a receive that also reports whether the value was sent.
func Recv2[T any](c <-chan T) (v T, ok bool) {
	p := rt.Stepping()
	if p == nil {
		v, ok = <-c
		return v, ok
	}
	r := &receive[T]{c: c}
	_, closed := p.Select("chan receive", true, []rt.Comm{r})
	return r.v, !closed
}

// Ready returns a channel from which a plain receive gives v and ok at once.
func Ready[T any](v T, ok bool) <-chan T {
	c := make(chan T, 1)
	if ok {
		c <- v
	} else {
		close(c)
	}
	return c
}

// Close is the builtin close.
func Close[T any](c chan<- T) {
	p := rt.Before(address(c), "chan close")
	close(c)
	if p != nil {
		p.Closed()
	}
}

// Len is the builtin len, for a channel of any direction.
func Len[C any](c C) int {
	v := reflect.ValueOf(c)
	rt.Before(v.UnsafePointer(), "chan len")
	return v.Len()
}

// A Receiver is the state of a range loop over a channel.
type Receiver[T any] struct{ c <-chan T }

// Range begins a range loop. Its second result declares the loop's variable.
func Range[T any](c <-chan T) (r Receiver[T], zero T) { return Receiver[T]{c}, zero }

// Next receives into v. It returns false, and leaves v alone, once the channel
// is closed and empty.
func (r Receiver[T]) Next(v *T) bool {
	next, ok := Recv2(r.c)
	if ok {
		*v = next
	}
	return ok
}

func address[C any](channel C) unsafe.Pointer { return *(*unsafe.Pointer)(unsafe.Pointer(&channel)) }

// send and receive implement [rt.Comm].
type send[T any] struct {
	c chan<- T
	v T
}

func (s *send[T]) Chan() unsafe.Pointer { return address(s.c) }
func (s *send[T]) Sends() bool          { return true }
func (s *send[T]) Buffered() bool       { return len(s.c) < cap(s.c) }
func (s *send[T]) Give(to rt.Comm)      { to.(*receive[T]).v = s.v }

func (s *send[T]) Try() (done, closed bool) {
	defer func() { closed = recover() != nil }()
	select {
	case s.c <- s.v:
		return true, false
	default:
		return false, false
	}
}

type receive[T any] struct {
	c <-chan T
	v T
}

func (r *receive[T]) Chan() unsafe.Pointer { return address(r.c) }
func (r *receive[T]) Sends() bool          { return false }
func (r *receive[T]) Buffered() bool       { return len(r.c) > 0 }
func (r *receive[T]) Give(rt.Comm)         { panic("shim: a receive has nothing to give") }

func (r *receive[T]) Try() (done, closed bool) {
	select {
	case r.v, done = <-r.c:
		return done, !done
	default:
		return false, false
	}
}
