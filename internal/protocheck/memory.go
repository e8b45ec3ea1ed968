package protocheck

import (
	"fmt"
	"slices"

	"github.com/conset/conset/model"
	"github.com/conset/conset/model/sched"
	"github.com/conset/conset/protocols"
)

// Memory holds the shared objects of one run. Each is made when its name is
// first asked for, and each call on one is one step.
type Memory struct {
	run     *run
	objects []object
	byName  map[string]object
}

type object interface {
	// describe says how the object starts, or nothing if that is plain.
	describe() string
}

// Register makes m a [protocols.Memory].
func (m *Memory) Register(name string) protocols.Register[int] { return RegisterOf[int](m, name) }

// Set returns a set with any F, in any state of [Strays].
func (m *Memory) Set(name string) protocols.Set[protocols.Item[int]] {
	return SetOf(m, name, nil, Strays)
}

// Strays are items whose tags no protocol of the paper uses.
var Strays = []protocols.Item[int]{{Tag: "a"}, {Tag: "b"}, {Tag: "c"}}

func lookUp[O object](m *Memory, name string, create func() O) O {
	found, ok := m.byName[name]
	if !ok {
		found = create()
		m.byName[name], m.objects = found, append(m.objects, found)
	}
	o, ok := found.(O)
	if !ok {
		m.run.abort(misuse(fmt.Sprintf("two objects of different kinds or item types are named %q: give each its own name", name)))
	}
	return o
}

// RegisterOf returns a register that starts unwritten.
func RegisterOf[T any](m *Memory, name string) protocols.Register[T] {
	return lookUp(m, name, func() *register[T] { return &register[T]{run: m.run, name: name} })
}

type register[T any] struct {
	run     *run
	shared  sched.Object
	name    string
	value   T
	written bool
	initial *T
}

func (r *register[T]) Read() (T, bool) {
	if r.run.step(&r.shared, sched.Read, "Read") {
		r.run.note("  %s.Read() = %v", r.name, orElse(r.value, r.written, "unwritten"))
	}
	return r.value, r.written
}

func (r *register[T]) Write(value T) {
	if r.run.step(&r.shared, sched.Write, "Write") {
		r.run.note("  %s.Write(%v)", r.name, value)
	}
	r.value, r.written = value, true
	if !r.run.started {
		r.initial = new(value)
	}
}

func (r *register[T]) describe() string {
	if r.initial == nil {
		return ""
	}
	return fmt.Sprintf("%s is a register that starts as %v", r.name, *r.initial)
}

func orElse[T any](value T, ok bool, missing string) string {
	if !ok {
		return missing
	}
	return fmt.Sprint(value)
}

// Set is a consistent set in a [Memory].
type Set[T any] struct {
	run            *run
	shared         sched.Object
	name           string
	f              model.F[T]
	kind           func() string
	initial, items []T
}

// QueueOf returns a queue that starts with items, among which are any strays.
func QueueOf[T any](m *Memory, name string, items, strays []T) *Set[T] {
	return FixedSetOf(m, name, "a queue", func([]T) int { return 0 }, items, strays)
}

// StackOf is [QueueOf] for a stack.
func StackOf[T any](m *Memory, name string, items, strays []T) *Set[T] {
	return FixedSetOf(m, name, "a stack", func(items []T) int { return len(items) - 1 }, items, strays)
}

// FixedSetOf is [QueueOf] for a set driven by f, which reports call kind.
func FixedSetOf[T any](m *Memory, name, kind string, f model.F[T], items, strays []T) *Set[T] {
	return lookUp(m, name, func() *Set[T] {
		return newSet(m.run, name, f, func() string { return kind }, items, strays)
	})
}

// SetOf is [QueueOf] for a set with any consistent F.
func SetOf[T comparable](m *Memory, name string, items, strays []T) *Set[T] {
	return lookUp(m, name, func() *Set[T] {
		rule := &anyRule[T]{run: m.run, set: name}
		s := newSet(m.run, name, rule.pick, rule.describe, items, strays)
		rule.shared = &s.shared
		return s
	})
}

func newSet[T any](r *run, name string, f model.F[T], kind func() string, items, strays []T) *Set[T] {
	state := scatter(r.chooser, name, items, strays)
	return &Set[T]{run: r, name: name, f: f, kind: kind, initial: state, items: slices.Clone(state)}
}

// scatter returns items with the chosen strays before, between and after them.
func scatter[T any](c *chooser, set string, items, strays []T) (state []T) {
	if len(strays) == 0 {
		return slices.Clone(items)
	}
	for i, turn := 0, 0; ; i++ {
		switch pick := c.stray(set, i, len(strays)); {
		case pick > 0:
			state = append(state, strays[(turn+(pick-1)%len(strays))%len(strays)])
			turn++
		case len(items) == 0:
			return state
		default:
			state, items = append(state, items[0]), items[1:]
		}
	}
}

// F is the set's rule. To call it is not a step.
func (s *Set[T]) F(items []T) int {
	pick := s.f(items)
	if pick < 0 || pick >= len(items) {
		s.run.abort(misuse(fmt.Sprintf("the F of set %q returns %d for %v: want an index into those items", s.name, pick, items)))
	}
	return pick
}

// Insert adds item as the newest.
func (s *Set[T]) Insert(item T) {
	if s.run.step(&s.shared, sched.Write, "Insert") {
		s.run.note("  %s.Insert(%v)", s.name, item)
	}
	s.become(append(s.items, item))
}

// Remove takes out the item that F picks.
func (s *Set[T]) Remove() (item T, ok bool) {
	drawn := s.run.step(&s.shared, sched.Write, "Remove")
	if ok = len(s.items) > 0; ok {
		i := s.F(s.items)
		item = s.items[i]
		s.become(slices.Delete(s.items, i, i+1))
	}
	if drawn {
		s.run.note("  %s.Remove() = %v", s.name, orElse(item, ok, "null"))
	}
	return item, ok
}

func (s *Set[T]) become(items []T) {
	if s.items = items; !s.run.started {
		s.initial = slices.Clone(items)
	}
}

func (s *Set[T]) describe() string {
	switch kind := s.kind(); {
	case len(s.initial) > 0:
		return fmt.Sprintf("%s starts as %v, and is %s", s.name, s.initial, kind)
	case kind != anyF:
		return fmt.Sprintf("%s starts empty, and is %s", s.name, kind)
	}
	return ""
}
