package container

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"time"

	"github.com/conset/conset/internal/scenario"
	"github.com/conset/conset/model/sched"
	// `conset test` makes users' code call these and package shim, so they must be in every test binary.
	_ "github.com/conset/conset/model/sched/atomic"
	_ "github.com/conset/conset/model/sched/sync"
)

// exploration runs one scenario under the scheduler, schedule after schedule.
type exploration struct {
	*run
	// stalls lets the scheduler stop one goroutine for ever.
	stalls bool
	// unfinished says that the threads may be left waiting, and awaits that one has a long limit.
	unfinished, awaits bool
	seen               map[uint64]Tally

	// Of the latest run:
	processes []*sched.Process
	tally     Tally
	// rootLane is where the calls go that no thread makes.
	rootLane int
}

// control is what a failure under the scheduler has beyond others.
type control struct {
	outcome sched.Outcome
	stalls  bool
	// remarks says where the switches fell, once the schedule has been traced.
	remarks []row
	// fickle says that the schedule did not fail when it ran again.
	fickle bool
}

func (c *Check) newExploration(s scenario.Scenario, stalls bool) *exploration {
	e := &exploration{run: c.newRun(s), stalls: stalls, seen: map[uint64]Tally{}}
	e.shape = c.shapeFor(stalls)
	e.unfinished = c.shape.Fits(s) != nil
	e.lanes = append(e.lanes, &lane{id: len(e.lanes)})
	e.awaits = slices.ContainsFunc(slices.Concat(s.Threads...), func(call scenario.Call) bool { return call.Op == scenario.Await })
	return e
}

// takeLane gives the root the lane of a thread that is done, or else the spare one.
func (e *exploration) takeLane() *lane {
	if e.rootLane = slices.IndexFunc(e.processes, (*sched.Process).Done); e.rootLane < 0 && len(e.processes) > 0 {
		e.rootLane = len(e.lanes) - 1
	}
	e.rootLane = max(e.rootLane, 0)
	return e.lanes[e.rootLane]
}

// shapeFor returns the shape of the controlled phase. Where a goroutine may
// stall, it leaves out the calls that are meant to wait.
func (c *Check) shapeFor(stalls bool) scenario.Shape {
	shape := c.shape
	if shape.TopUps = !c.restless; stalls {
		shape, _ = c.shape.WithoutWaiting()
	}
	return shape
}

// blindAfter is how long a goroutine may be out of the scheduler's sight. It can
// be short, as that is never held against the container.
const blindAfter = 400 * time.Millisecond

func (e *exploration) options(o sched.Options) sched.Options {
	o.MaxSteps, o.StuckAfter, o.SkimLoops = e.check.maxSteps, blindAfter, true
	o.LongTimer = idleTimer
	if e.stalls {
		o.Crashes = 1
	}
	return o
}

var errFailed = errors.New("the run's trouble says why")

func (e *exploration) program(r *sched.Run) error {
	e.trouble.Store(nil)
	e.rootLane = 0
	e.processes, e.tally, e.observe = e.processes[:0], Tally{}, nil
	if r.Tracing() {
		e.observe = func() { r.Note(strconv.FormatInt(e.clock.Load(), 10)) }
	}
	r.Quietly(func() {
		e.open()
		e.prefix()
	})
	if !e.over() {
		e.threads(r)
	}
	if !e.over() {
		r.Quietly(func() { e.end(e.takeLane()) })
	}
	if !e.over() {
		e.closeIn(r)
		var f *failure
		if e.tally, f = e.judge(e.seen); f != nil {
			e.fail(f)
		}
	}
	if e.over() {
		return errFailed
	}
	return nil
}

func (e *exploration) threads(r *sched.Run) {
	for t, calls := range e.scenario.Threads {
		e.processes = append(e.processes, r.Go("", func() {
			for i, call := range calls {
				if i > 0 {
					r.Pause()
				}
				if _, ok := e.concurrentCall(e.lanes[t], call, false); !ok {
					return
				}
			}
		}))
	}
	if e.awaits || e.unfinished {
		if e.settle(r); e.over() {
			return
		}
	}
	r.Wait()
}

// closeIn lets Close wait for a stalled goroutine, which is no fault.
func (e *exploration) closeIn(r *sched.Run) {
	switch {
	case e.closer.Load() == nil:
	case slices.ContainsFunc(e.processes, (*sched.Process).Crashed):
		r.Go("", e.close)
		r.Settle()
	default:
		r.Quietly(e.close)
	}
}

// explored is what a search of one scenario found.
type explored struct {
	sched.Result
	tally   Tally
	failure *failure
	// blind is where a goroutine went out of the scheduler's sight, if one did.
	blind string
}

func (e *exploration) explore(o sched.Options) explored {
	var tally Tally
	var first *failure
	o.Visit = func(outcome sched.Outcome) {
		if outcome.Verdict == sched.Stuck {
			return
		}
		tally.add(e.tally)
		if outcome.Verdict != sched.Passed && first == nil {
			first = e.interpret(outcome)
		}
	}
	found := explored{Result: sched.Explore(e.program, e.options(o))}
	if found.Failure != nil && found.Failure.Verdict == sched.Stuck {
		where := parseStack(found.Failure.Stack)
		if found.blind, found.tally = where.where(), (Tally{Cases: 1, Undecided: 1}); where.spins() {
			e.check.spinners++
		}
		return found
	}
	tally.Cases, tally.Schedules, tally.Undecided = 1, found.Runs, min(tally.Undecided, 1)
	if first != nil && e.excused(first) {
		first, tally.Undecided, e.check.restless = nil, 1, true
	}
	found.tally, found.failure = tally, first
	return found
}

// interpret turns the outcome of the latest run, which failed, into a failure.
func (e *exploration) interpret(outcome sched.Outcome) *failure {
	f := e.trouble.Load()
	if f == nil && outcome.Verdict == sched.Panicked {
		f = e.explainProcessPanic(outcome)
	} else if f == nil {
		f = &failure{kind: hung}
	}
	e.document(f)
	f.control = &control{outcome: outcome, stalls: e.stalls, remarks: e.switches(outcome.Trace)}
	if f.kind == hung {
		e.explainStandstill(f, outcome)
		e.terms.blameReplies(f)
	}
	return f
}

func (e *exploration) explainProcessPanic(outcome sched.Outcome) *failure {
	if lane, ours := e.laneOf(outcome.Culprit); ours {
		return e.explainPanic(e.lanes[lane], outcome.Panic, outcome.Stack)
	}
	f := &failure{kind: panicked, lane: -1, stack: parseStack(outcome.Stack).String()}
	f.reason = panicText("a goroutine of the container's own", outcome.Panic)
	return f
}

// explainStandstill words a run in which calls are left open.
func (e *exploration) explainStandstill(f *failure, outcome sched.Outcome) {
	verdict, verb := "deadlock", "waits"
	if outcome.Verdict == sched.Livelock || outcome.Verdict == sched.Overrun {
		verdict, verb = "livelock", "spins"
	}
	f.stuck = map[int]string{}
	asleep, stalled := verb == "waits", ""
	for _, event := range slices.Backward(outcome.Waiting) { // A thread goes before the root.
		if lane, ours := e.laneOf(event.Process); ours && f.stuck[lane] == "" {
			f.stuck[lane], asleep = verb+" at "+stepText(event), asleep && !onLock(event.Label)
		}
	}
	for lane, p := range e.processes {
		if p.Crashed() {
			delete(f.stuck, lane)
			f.stalled, stalled = &lane, fmt.Sprintf("not non-blocking: while goroutine %d is stalled", lane+1)
		}
	}
	if who, _ := e.doing(e.lanes[0]); e.stage.Load() != inModel {
		f.reason = fmt.Sprintf("%s: %s never returns; it %s", verdict, who, f.stuck[e.rootLane])
	} else if stalled != "" {
		f.reason = f.explainWait(stalled+",", false)
	} else {
		f.reason = f.explainWait(verdict+":", asleep)
	}
}

// laneOf gives the container's own goroutines lanes past those of any thread.
func (e *exploration) laneOf(process int) (lane int, ours bool) {
	if process == sched.Root {
		return e.rootLane, true
	}
	if lane := slices.IndexFunc(e.processes, func(p *sched.Process) bool { return p.ID() == process }); lane >= 0 {
		return lane, true
	}
	return backgroundLanes + process, false
}

// trace runs a schedule again, to learn where its switches fall. It returns nil if that run passes.
func (e *exploration) trace(schedule sched.Schedule) (*failure, error) {
	o := e.options(sched.Options{})
	o.StuckAfter = 0
	outcome, err := sched.Replay(e.program, schedule, o)
	if err != nil && !errors.Is(err, sched.ErrMisfit) {
		return nil, err
	}
	if outcome.Verdict == sched.Passed || outcome.Verdict == sched.Stuck {
		return nil, nil
	}
	if f := e.interpret(outcome); !e.excused(f) {
		return f, nil
	}
	return nil, nil
}
