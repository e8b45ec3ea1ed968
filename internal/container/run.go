package container

import (
	"sync/atomic"

	"github.com/conset/conset/internal/scenario"
)

// run takes one scenario through a container, as often as it is reset.
type run struct {
	check    *Check
	terms    terms
	shape    scenario.Shape
	scenario scenario.Scenario
	bound    int
	lanes    []*lane
	clock    atomic.Int64

	ops   Ops
	model reference
	// endings holds the ending for each size that the threads have left, and each number of extra items.
	endings map[[2]int][]scenario.Call
	// lastID is the scenario's, and extraItems counts those inserted beyond it.
	lastID, extraItems int
	// ending is the time after which calls belong to the ending, or 0 before that.
	ending atomic.Int64
	stage  atomic.Int32
	// closer is the Close of a container that is still to be closed.
	closer atomic.Pointer[func()]
	// trouble is the first thing that went wrong.
	trouble atomic.Pointer[failure]
	// insists has threads repeat a call until it is not refused.
	insists bool
	// stoppable says that no call waits for another, so threads may stop at any point.
	stoppable bool
	// observe, if set, runs before each call is made, and again after.
	observe func()

	watchdog
}

// What lane 0 is doing, where it has no call open.
const (
	inModel int32 = iota
	inFactory
	inClose
	inJudge
)

func (c *Check) newRun(s scenario.Scenario) *run {
	r := &run{check: c, terms: c.terms, shape: c.shape, scenario: s, bound: c.shape.Bounds[s.Capacity]}
	for id := range max(1, len(s.Threads)) {
		r.lanes = append(r.lanes, &lane{id: id})
	}
	r.lastID, r.endings = s.LastID(), map[[2]int][]scenario.Call{}
	r.lanes[0].records = make([]record, 0, len(s.Prefix))
	return r
}

// open starts afresh, with a new container.
func (r *run) open() {
	for _, l := range r.lanes {
		l.clear()
	}
	r.extraItems = 0
	r.clock.Store(0)
	r.ending.Store(0)
	r.model.reset(r.terms.spec, r.bound)
	r.stage.Store(inFactory)
	r.ops = r.check.config.New(r.scenario.Capacity)
	if closer := r.ops.Close; closer != nil {
		r.closer.Store(&closer)
	}
	r.stage.Store(inModel)
	r.lanes[0].advance()
}

func (r *run) close() {
	if closer := r.closer.Swap(nil); closer != nil {
		r.stage.Store(inClose)
		(*closer)()
		r.stage.Store(inModel)
	}
}

// call makes one call. A repeated call that is refused again is no progress.
func (r *run) call(l *lane, call scenario.Call, repeated bool) *record {
	l.begin(call, &r.clock)
	if r.observe != nil {
		r.observe()
	}
	got := r.ops.do(call)
	rec := l.complete(got, tick(&r.clock), !repeated || !got.refused)
	if r.observe != nil {
		r.observe()
	}
	return rec
}

// prefix holds each call of the prefix against the model, and reports whether
// it got through them.
func (r *run) prefix() bool {
	for _, call := range r.scenario.Prefix {
		if r.late.Load() {
			return false
		}
		if rec := r.call(r.lanes[0], call, false); !r.model.apply(rec) {
			r.fail(r.explainMismatch())
			return false
		}
	}
	return true
}

// concurrentCall makes a call that the model cannot follow. It reports false
// for a reply that is wrong whatever the other calls did.
func (r *run) concurrentCall(l *lane, call scenario.Call, repeated bool) (*record, bool) {
	rec := r.call(l, call, repeated)
	if reason := brokenContract(rec); reason != "" {
		if rec.Op == scenario.Await && r.ending.Load() != 0 {
			reason = "an item was lost: it went in and did not come out, and " + callText(call) + " waited for it in vain"
		}
		r.fail(&failure{kind: brokeContract, reason: reason})
		return rec, false
	}
	return rec, true
}

// end makes the calls of the ending, once the threads are over. It stops at a
// reply after which a correct container could leave the next call waiting.
func (r *run) end(on *lane) {
	size := 0
	for _, l := range r.lanes {
		n, _ := sizes(l.records)
		size += n
	}
	r.ending.Store(r.clock.Load() + 1)
	if size < 0 || size > r.bound {
		return
	}
	for _, call := range r.endingFor(size) {
		rec, ok := r.concurrentCall(on, call, false)
		expected := scenario.SizeAfter(call, size, r.bound)
		if size += rec.growth(); !ok || size != expected || r.late.Load() {
			return
		}
	}
}

func (r *run) endingFor(size int) []scenario.Call {
	key := [2]int{size, r.extraItems}
	if r.endings[key] == nil {
		r.endings[key] = r.shape.Ending(r.scenario.Capacity, size, r.lastID+r.extraItems)
	}
	return r.endings[key]
}

// fail keeps f if it is the first failure.
func (r *run) fail(f *failure) {
	if r.trouble.CompareAndSwap(nil, f) && r.failed != nil {
		close(r.failed)
	}
}

// document adds to f what ran.
func (r *run) document(f *failure) *failure {
	f.records, f.scenario, f.bound, f.ending = r.snapshot(), r.scenario, r.bound, r.ending.Load()
	f.lossy = r.insists
	if n := len(f.records); n <= len(r.scenario.Prefix) {
		f.scenario = scenario.Scenario{Capacity: r.scenario.Capacity, Prefix: r.scenario.Prefix[:n]}
	}
	return f
}
