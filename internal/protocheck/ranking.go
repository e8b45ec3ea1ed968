package protocheck

import (
	"fmt"
	"slices"
	"strings"

	"github.com/conset/conset/model"
	"github.com/conset/conset/model/sched"
)

// anyRule is the F that a set's tape stands for. It ranks an item when it first
// has to choose between that and another, so no F is tried twice for the sake
// of items that are never compared.
type anyRule[T comparable] struct {
	run    *run
	set    string
	shared *sched.Object
	known  []T
	ranking
}

func (a *anyRule[T]) pick(items []T) int {
	if len(items) < 2 {
		return 0
	}
	for _, item := range items {
		a.meet(item)
	}
	return model.FormF(a.Form, func(item T) int { return slices.Index(a.known, item) })(items)
}

func (a *anyRule[T]) meet(item T) {
	if slices.Contains(a.known, item) {
		return
	}
	if item != item {
		a.run.abort(misuse(fmt.Sprintf("set %q holds %v, which is not equal to itself, so no F can rank it", a.set, item)))
	}
	place := 0
	if len(a.known) > 0 {
		place = a.run.chooser.place(a.set, len(a.known)-1, a.places())
	}
	// What the tape means depends on the order in which items are met.
	a.run.Touch(a.shared, sched.Write)
	a.known = append(a.known, item)
	a.add(place)
}

func (a *anyRule[T]) describe() string {
	names := make([]string, len(a.known))
	for i, item := range a.known {
		names[i] = fmt.Sprint(item)
	}
	return describeForm(a.Form, names)
}

// ranking is a normal form that grows by an item at a time. Each form on n
// items comes from exactly one sequence of n-1 places.
type ranking struct {
	model.Form
	sizes []int
}

// places counts the ways to add an item: to a class, which if it had one item
// now becomes FIFO or LIFO, or in a new class in any gap.
func (r *ranking) places() int {
	places := len(r.sizes) + 1
	for _, size := range r.sizes {
		places += waysToJoin(size)
	}
	return places
}

func waysToJoin(size int) int {
	if size == 1 {
		return 2
	}
	return 1
}

// add ranks one more item. Places 0, 0, 0… make a queue, and 1, 0, 0… a stack.
func (r *ranking) add(place int) {
	for class, size := range r.sizes {
		if place < waysToJoin(size) {
			if place == 1 {
				r.Ties[class] = model.LIFO
			}
			r.Class = append(r.Class, class)
			r.sizes[class]++
			return
		}
		place -= waysToJoin(size)
	}
	for item, class := range r.Class {
		if class >= place {
			r.Class[item]++
		}
	}
	r.Class = append(r.Class, place)
	r.Ties = slices.Insert(r.Ties, place, model.FIFO)
	r.sizes = slices.Insert(r.sizes, place, 1)
}

const anyF = "a set with any F"

// describeForm says what kind of set has the form on the items of those names.
func describeForm(form model.Form, names []string) string {
	switch {
	case len(names) < 2:
		return anyF
	case len(form.Ties) == 1 && form.Ties[0] == model.FIFO:
		return "a queue"
	case len(form.Ties) == 1:
		return "a stack"
	}
	classes := make([]string, len(form.Ties))
	for class, ties := range form.Ties {
		var members []string
		for item, name := range names {
			if form.Class[item] == class {
				members = append(members, name)
			}
		}
		if classes[class] = strings.Join(members, " "); len(members) > 1 {
			classes[class] = ties.String() + "(" + classes[class] + ")"
		}
	}
	return "a set whose F gives out " + strings.Join(classes, ", then ")
}
