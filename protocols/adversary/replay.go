package adversary

import (
	"fmt"
	"runtime"
	"time"

	"github.com/conset/conset/linearize"
)

// A runner is a process on a goroutine of its own that takes a step only when told to.
type runner struct {
	process
	solo solo
	call span
	// Closing turn ends the process at its next step.
	turn, parked, done chan struct{}
	ended              bool
}

// replay runs two processes of prog on the same sets, as order says, and holds
// each to its solo run. It returns the run, with no reason yet, and when each
// process's call, drawn as name(id), ran.
func (l limits) replay(prog program, solos [2]solo, order []int, name func(id int) string) (*Defeat, [2]span, error) {
	defeat := &Defeat{IDs: [2]int{solos[0].id, solos[1].id}}
	sets := map[place]any{}
	var runners [2]*runner
	for j, s := range solos {
		r := &runner{process: process{id: s.id, sets: sets, journal: &journal{rows: &defeat.rows, column: j}}, solo: s}
		r.start(prog, name(s.id))
		defer r.stop(l.patience)
		if err := r.settle(l.patience); err != nil {
			return nil, [2]span{}, err
		}
		runners[j] = r
	}
	for _, j := range order {
		r := runners[j]
		r.turn <- struct{}{}
		if err := r.settle(l.patience); err != nil {
			return nil, [2]span{}, err
		}
		defeat.Schedule = append(defeat.Schedule, r.id)
	}
	for _, r := range runners {
		if !r.ended {
			return nil, [2]span{}, r.strayed("it did not end")
		}
	}
	return defeat, [2]span{runners[0].call, runners[1].call}, nil
}

func (r *runner) start(prog program, name string) {
	r.turn, r.parked, r.done = make(chan struct{}), make(chan struct{}, 1), make(chan struct{})
	r.await = func() {
		select {
		case r.parked <- struct{}{}:
		default: // only once stopped, when nobody listens
		}
		if _, ok := <-r.turn; !ok {
			runtime.Goexit()
		}
	}
	go func() {
		defer close(r.done)
		r.run(func(p *process) (answer any) {
			r.call = p.record(name, func() string {
				answer = prog(p)
				return fmt.Sprint("= ", answer)
			})
			return answer
		})
	}()
}

// settle waits until the process ends or wants a step. If the error is nil, it
// has so far done what it did alone, and has ended exactly if that run had.
func (r *runner) settle(patience time.Duration) error {
	timer := time.NewTimer(patience)
	defer timer.Stop()
	var change string
	select {
	case <-timer.C:
		r.ended = true // its goroutine is abandoned
		change = fmt.Sprintf("it took no step for %v", patience)
	case <-r.done:
		r.ended = true
		if r.err != nil {
			return fmt.Errorf("%w, but only beside another: the candidate is not deterministic, or shares more than its sets", r.err)
		}
		change = r.solo.change(r.steps, r.answer)
	case <-r.parked:
		change = r.changeSoFar()
	}
	if change == "" {
		return nil
	}
	return r.strayed(change)
}

func (r *runner) strayed(how string) error {
	return notDeterministic(r.id, "ran alone and then beside another, and "+how)
}

func (r *runner) changeSoFar() string {
	taken := len(r.steps)
	switch {
	case taken > 0 && !r.solo.steps[taken-1].equal(r.steps[taken-1]):
		return r.solo.change(r.steps, nil)
	case taken == len(r.solo.steps):
		return "it went on past its last step"
	}
	return ""
}

func (r *runner) stop(patience time.Duration) {
	close(r.turn)
	if !r.ended {
		select {
		case <-r.done:
		case <-time.After(patience):
		}
	}
}

// confirm returns d if porcupine's verdict on its history is a violation.
func (d *Defeat) confirm(verdict linearize.Verdict, err error) (*Defeat, error) {
	if err != nil {
		return nil, fmt.Errorf("bug in conset: the replay's history is not valid: %w", err)
	}
	if verdict != linearize.Violation {
		return nil, fmt.Errorf("bug in conset: porcupine's verdict on the replay is %v", verdict)
	}
	return d, nil
}
