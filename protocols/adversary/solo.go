package adversary

import (
	"fmt"
	"sync/atomic"
	"time"

	"github.com/conset/conset/internal/text"
)

// limits stand in for "for ever" and "for every id".
type limits struct {
	soloSteps   int           // of one process
	searchSteps int           // of all the processes that Theorem 2 tries
	patience    time.Duration // between two steps
}

var defaultLimits = limits{soloSteps: 100_000, searchSteps: 4_000_000, patience: 10 * time.Second}

// repeatedIDs is how many of the lowest ids are run twice, so that a candidate
// with a memory of its own is not taken for one that loses alone.
const repeatedIDs = 16

// A solo is what a process does alone, from empty sets.
type solo struct {
	id     int
	steps  []step
	answer any
	// endless is set, along with an error, if the step limit cut the run short.
	endless bool
}

func (l limits) alone(prog program, id int) (solo, error) {
	first, err := l.aloneOnce(prog, id)
	if err != nil || id >= repeatedIDs {
		return first, err
	}
	second, err := l.aloneOnce(prog, id)
	if err != nil {
		return first, notDeterministic(id, "ran alone to its end once, and then did not")
	}
	if change := first.change(second.steps, second.answer); change != "" {
		return first, notDeterministic(id, "ran alone twice, and "+change)
	}
	return first, nil
}

func notDeterministic(id int, what string) error {
	return outsideTerms("the candidate is not deterministic, or shares more than its sets: process %d %s", id, what)
}

func (l limits) aloneOnce(prog program, id int) (solo, error) {
	var taken atomic.Int64
	p := &process{id: id, sets: map[place]any{}}
	p.await = func() {
		if taken.Add(1) > int64(l.soloSteps) {
			p.quit("process %d never ends alone: it is still running after %s", id, text.Count(l.soloSteps, "step"))
		}
	}
	done := make(chan struct{})
	go func() {
		defer close(done)
		p.run(prog)
	}()
	if !l.wait(done, &taken) {
		return solo{}, outsideTerms("process %d never ends alone: it has taken no step for %v", id, l.patience)
	}
	return solo{id, p.steps, p.answer, taken.Load() > int64(l.soloSteps)}, p.err
}

// wait reports whether done is closed before progress stands still for too long.
func (l limits) wait(done <-chan struct{}, progress *atomic.Int64) bool {
	for seen := int64(0); ; seen = progress.Load() {
		select {
		case <-done:
			return true
		case <-time.After(l.patience):
			if progress.Load() == seen {
				return false
			}
		}
	}
}

// change describes the first difference between s and another run of its
// process. It is empty if there is none.
func (s solo) change(steps []step, answer any) string {
	for i := range max(len(s.steps), len(steps)) {
		if i >= len(s.steps) || i >= len(steps) || !s.steps[i].equal(steps[i]) {
			return fmt.Sprintf("its step %d was %s and then %s", i+1, stepAt(s.steps, i), stepAt(steps, i))
		}
	}
	if !alike(s.answer, answer) {
		return fmt.Sprintf("its answer was %s and then %s", show(s.answer), show(answer))
	}
	return ""
}

func stepAt(steps []step, i int) string {
	if i >= len(steps) {
		return "missing"
	}
	return show(steps[i])
}
