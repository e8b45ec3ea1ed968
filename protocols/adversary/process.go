package adversary

import (
	"fmt"
	"reflect"
	"runtime"

	"github.com/conset/conset/model"
	"github.com/conset/conset/protocols"
)

// A program is a candidate as one process runs it. It returns the process's answer.
type program func(p *process) any

// A process is one run of a program, alone or beside another.
type process struct {
	id   int
	sets map[place]any // each a *model.Set; shared with the other process
	// await is called before each step, and may end the goroutine.
	await func()
	// journal is nil in a solo run.
	journal *journal
	steps   []step
	answer  any
	err     error
}

// quit ends the process at once, in a way that the candidate cannot recover from.
func (p *process) quit(format string, args ...any) {
	if p.err == nil {
		p.err = outsideTerms(format, args...)
	}
	runtime.Goexit()
}

// run runs prog and leaves in p either its answer or an error.
func (p *process) run(prog program) {
	returned := false
	defer func() {
		switch value := recover(); {
		case p.err != nil:
		case value != nil:
			p.err = panicError(p.id, value)
		case !returned:
			p.err = outsideTerms("process %d ends its goroutine without an answer", p.id)
		}
	}()
	p.answer = prog(p)
	returned = true
}

func panicError(id int, value any) error {
	if fault, ok := value.(faultOfF); ok {
		return fault.err
	}
	return outsideTerms("process %d panics: %s", id, show(value))
}

// A place names a set: the object that it is part of, if any, and the
// candidate's key for it, if there is a choice.
type place struct {
	object string
	noun   string // empty if there is no key
	key    any
}

func (pl place) prefix() string {
	switch {
	case pl.noun != "":
		return fmt.Sprintf("%s(%v).", pl.noun, pl.key)
	case pl.object != "":
		return pl.object + "."
	}
	return ""
}

// A step is one call on a set.
type step struct {
	action
	item any
	null bool
}

// An action is what Theorem 2's signatures keep of a step.
type action struct {
	place  place
	remove bool
}

func (s step) String() string {
	switch {
	case !s.remove:
		return fmt.Sprintf("%sInsert(%v)", s.place.prefix(), s.item)
	case s.null:
		return s.place.prefix() + "Remove() = null"
	}
	return fmt.Sprintf("%sRemove() = %v", s.place.prefix(), s.item)
}

func (s step) equal(other step) bool {
	return s.action == other.action && s.null == other.null && alike(s.item, other.item)
}

// alike compares values from two runs. DeepEqual sees through fresh pointers,
// but finds a NaN or a function unlike itself.
func alike(a, b any) bool {
	return reflect.DeepEqual(a, b) || fmt.Sprintf("%#v", a) == fmt.Sprintf("%#v", b)
}

// open returns p's way to the set at pl, which starts empty and is driven by f.
func open[T any](p *process, pl place, f model.F[T]) protocols.Set[T] {
	set, ok := p.sets[pl].(*model.Set[T])
	if !ok {
		set = model.NewSet(f)
		p.sets[pl] = set
	}
	return handle[T]{p, pl, set}
}

type handle[T any] struct {
	p     *process
	place place
	set   *model.Set[T]
}

func (h handle[T]) Insert(item T) {
	h.p.await()
	h.set.Insert(item)
	h.p.took(step{action: action{h.place, false}, item: item})
}

func (h handle[T]) Remove() (T, bool) {
	h.p.await()
	item, ok := h.set.Remove()
	h.p.took(step{action{h.place, true}, item, !ok})
	return item, ok
}

func (p *process) took(s step) {
	p.steps = append(p.steps, s)
	if p.journal != nil {
		p.journal.write(s.String())
	}
}
