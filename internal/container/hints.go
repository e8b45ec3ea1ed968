package container

import (
	"slices"
	"time"

	"github.com/conset/conset/internal/scenario"
	"github.com/conset/conset/linearize"
	"github.com/conset/conset/model"
)

// relaxation is a weaker promise, with the advice that names it.
type relaxation struct {
	terms
	advice string
}

// relaxations lists weaker terms, the least weak first.
func (c *Check) relaxations() []relaxation {
	const (
		empty = "props.AllowSpuriousEmpty()"
		full  = "props.AllowSpuriousFull()"
	)
	t := c.terms
	alsoFull, alsoEmpty := "", ""
	if c.shape.Has(scenario.TryInsert) && !t.spuriousFull {
		alsoFull = "; such a container often needs " + full + " too"
	}
	if !t.spuriousEmpty && c.shape.Has(scenario.Remove) {
		alsoEmpty = "; such a container often needs " + empty + " too"
	}
	all := []relaxation{
		{terms{t.spec, true, t.spuriousFull}, `a container that may say "empty" while another call overlaps: if that is meant, pass ` + empty + alsoFull},
		{terms{t.spec, t.spuriousEmpty, true}, `a container that may say "full" while another call overlaps: if that is meant, pass ` + full + alsoEmpty},
		{terms{t.spec, true, true}, `a container that may say "empty" or "full" while another call overlaps: if that is meant, pass ` + empty + " and " + full},
	}
	respec := func(spec model.Spec, what, name string) {
		all = append(all, relaxation{terms{spec, t.spuriousEmpty, t.spuriousFull}, what + ": if that is meant, use the spec " + name})
	}
	const anyTies = "a priority queue whose ties leave in any order"
	switch rank, _ := t.spec.Rank(model.NewItem(1, 1)); {
	case rank > 0:
		respec(model.MinPriority(model.AnyOrder), anyTies, "model.MinPriority(model.AnyOrder)")
	case rank < 0:
		respec(model.MaxPriority(model.AnyOrder), anyTies, "model.MaxPriority(model.AnyOrder)")
	}
	respec(model.Bag(), "a bag, whose items leave in any order", "model.Bag()")
	return all
}

// hint names what the user may have meant, or is empty. A weaker promise must
// fit the case as it was found, too: once shrunk, a lost item can look like a
// mere change of order.
func (c *Check) hint(f *failure) string {
	if hint := priorityHint(f); hint != "" || f.kind != mismatch && f.kind != violation {
		return hint
	}
	for _, weaker := range c.relaxations() {
		if c.fits(weaker.terms, f) && (f.origin == nil || c.fits(weaker.terms, f.origin)) {
			return "this history fits " + weaker.advice
		}
	}
	return c.capacityHint(f)
}

func (c *Check) fits(t terms, f *failure) bool {
	switch {
	case f.kind == violation:
		// A call that never returned could stand for any lost item.
		if slices.ContainsFunc(f.records, func(rec record) bool { return rec.open() }) {
			return false
		}
		verdict := t.verdict(f, f.records)
		return verdict == linearize.Linearizable || verdict == linearize.Undecided && !f.small()
	case f.kind != mismatch || t.verdict(f, f.records) == linearize.Violation:
		return false
	}
	return c.passes(t, c.shape.WithEnding(f.scenario))
}

// passes runs a scenario without threads under other terms.
func (c *Check) passes(t terms, sc scenario.Scenario) bool {
	r := c.newRun(sc)
	r.terms = t
	again := r.alone(hasty, time.Now().Add(shrinkTime/10))
	if again != nil {
		again.drop()
	}
	return again == nil && !r.late.Load()
}

// mistakenSpec names the spec that a container follows in place of its own, or is empty.
func (c *Check) mistakenSpec(f *failure) string {
	if f.kind != mismatch {
		return ""
	}
	shape := c.shape
	shape.MaxSize = 40
	for _, other := range []struct {
		spec model.Spec
		name string
	}{
		{model.Queue(), "Queue()"}, {model.Stack(), "Stack()"},
		{model.MinPriority(model.FIFO), "MinPriority(model.FIFO)"}, {model.MaxPriority(model.FIFO), "MaxPriority(model.FIFO)"},
		{model.MinPriority(model.LIFO), "MinPriority(model.LIFO)"}, {model.MaxPriority(model.LIFO), "MaxPriority(model.LIFO)"},
		{model.MinPriority(model.AnyOrder), "MinPriority(model.AnyOrder)"}, {model.MaxPriority(model.AnyOrder), "MaxPriority(model.AnyOrder)"},
	} {
		t := terms{spec: other.spec}
		if !c.fits(t, f) || !c.passes(t, shape.Expand(shape.Summit(0))) || !c.passes(t, shape.Expand(shape.Summit(2))) {
			continue
		}
		if other.spec.Ties(0, 0) == model.AnyOrder && c.config.Spec.Compare(0, model.NewItem(0, 1)) == other.spec.Compare(0, model.NewItem(0, 1)) {
			break // That is a weaker spec, which the hint names.
		}
		return "the container behaves like " + noun(other.spec) + ": if that is meant, use the spec model." + other.name
	}
	return ""
}

// priorityHint is for a failure that may only be a priority that the container does not take.
func priorityHint(f *failure) string {
	for _, item := range f.scenario.Items() {
		narrowed := func(seen model.Item) bool { return seen != item && int32(seen) == int32(item) }
		switch {
		case item.Priority() == 0:
		case f.kind == mismatch && slices.ContainsFunc(f.records[len(f.records)-1].seen(), narrowed):
			return "an item with a priority needs all 64 bits: if the container holds fewer, pass props.Priorities(0, 0)"
		case f.kind == panicked && f.scenario.Calls() == 1:
			return "if the container takes only some priorities, name them with props.Priorities"
		}
	}
	return ""
}

func (c *Check) capacityHint(f *failure) string {
	const setCap = "if the container is meant to hold another number of items than it was asked to, set Ops.Cap to that"
	unbounded := *f
	unbounded.bound = scenario.Unbounded
	saidFull := slices.ContainsFunc(f.records, func(rec record) bool { return rec.Op == scenario.TryInsert && rec.refused })
	switch last := f.records[len(f.records)-1]; {
	case f.bound == scenario.Unbounded && saidFull:
		return "if the container is bounded, use props.CheckBounded, or set Ops.Cap"
	case f.kind == mismatch && last.Op == scenario.TryInsert:
		return setCap
	case f.bound != scenario.Unbounded && c.terms.verdict(&unbounded, f.records) == linearize.Linearizable:
		return "an insert into a full container must wait for room, or be refused; " + setCap
	}
	return ""
}
