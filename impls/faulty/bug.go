// Package faulty is a catalogue of containers with planted bugs, each with a
// mended twin. It shows what conset's reports look like, and its tests hold the
// checks to a known small failure of every bug.
//
// The bugs are ones that people really write. In the source, each is the branch
// taken when mended is false.
package faulty

import (
	"slices"

	"github.com/conset/conset/model"
	"github.com/conset/conset/props"
)

// Bug is one container with one flaw. [All] and [Named] return the only valid ones.
type Bug struct {
	// Name is short and unique, such as "aba".
	Name string
	// Flaw says what is wrong, in one sentence.
	Flaw string

	// What the container promises.
	spec                                              model.Spec
	sequential, oneProducer, oneConsumer, nonBlocking bool
	capacities                                        []int
	// priorities is the lowest and the highest, if they are not the default.
	priorities [2]int
	// Exactly one of these makes the container.
	unbounded func(mended bool) props.Ops
	bounded   func(mended bool, capacity int) props.Ops
}

// All returns every bug: those that one goroutine can show, then the races.
func All() []Bug { return slices.Concat(sequentialBugs, races, []Bug{missingLock}) }

// Named returns the bug of that name. It reports false if there is none.
func Named(name string) (Bug, bool) {
	for _, bug := range All() {
		if bug.Name == name {
			return bug, true
		}
	}
	return Bug{}, false
}

// Run checks the faulty container with [props.RunSet] or [props.RunBounded].
// The options are added to those that say what the container promises.
func (b Bug) Run(options ...props.Option) (props.Report, error) { return b.run(false, options) }

// RunMended is [Bug.Run] for the twin without the flaw.
func (b Bug) RunMended(options ...props.Option) (props.Report, error) { return b.run(true, options) }

func (b Bug) run(mended bool, options []props.Option) (props.Report, error) {
	options = slices.Concat(b.options(), options)
	if b.bounded != nil {
		return props.RunBounded(b.spec, func(capacity int) props.Ops { return b.bounded(mended, capacity) }, options...)
	}
	return props.RunSet(b.spec, func() props.Ops { return b.unbounded(mended) }, options...)
}

func (b Bug) options() (options []props.Option) {
	add := func(applies bool, option props.Option) {
		if applies {
			options = append(options, option)
		}
	}
	add(b.sequential, props.Sequential())
	add(b.oneProducer, props.SingleProducer())
	add(b.oneConsumer, props.SingleConsumer())
	add(b.nonBlocking, props.NonBlocking())
	add(b.capacities != nil, props.Capacities(b.capacities...))
	add(b.priorities != [2]int{}, props.Priorities(b.priorities[0], b.priorities[1]))
	return options
}
