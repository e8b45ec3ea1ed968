// Package candidates holds attempts at what the paper proves impossible, for the
// adversaries to defeat. Each is right when it runs alone, and so is inside its
// theorem's terms.
package candidates

import (
	"pgregory.net/rapid"

	"github.com/conset/conset/model"
	"github.com/conset/conset/protocols"
	"github.com/conset/conset/protocols/adversary"
)

// Candidate is one attempt, tied to its adversary.
type Candidate struct {
	Name string
	// Attack runs the adversary on the candidate.
	Attack func() (*adversary.Defeat, error)
}

// Family is the candidates for one claim.
type Family struct {
	// Plausible holds what a programmer might try, the shortest defeat first.
	Plausible []Candidate
	// Random generates programs.
	Random *rapid.Generator[Candidate]
}

// sets is a candidate's supply of empty queues or stacks.
type sets[T any] = func(key string) protocols.Set[T]

type named[P any] struct {
	name    string
	program P
}

// onQueuesAndStacks makes a family that tries each program on both.
func onQueuesAndStacks[P any](attack func(model.Spec, P) (*adversary.Defeat, error), random *rapid.Generator[P], plausible []named[P]) Family {
	specs := []model.Spec{model.Queue(), model.Stack()}
	candidate := func(name string, spec model.Spec, program P) Candidate {
		return Candidate{name + ", on " + spec.String() + "s", func() (*adversary.Defeat, error) { return attack(spec, program) }}
	}
	family := Family{Random: rapid.Custom(func(t *rapid.T) Candidate {
		return candidate("a random program", rapid.SampledFrom(specs).Draw(t, "spec"), random.Draw(t, "program"))
	})}
	for _, p := range plausible {
		for _, spec := range specs {
			family.Plausible = append(family.Plausible, candidate(p.name, spec, p.program))
		}
	}
	return family
}
