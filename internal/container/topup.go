package container

import (
	"slices"
	"time"

	"github.com/conset/conset/internal/scenario"
	"github.com/conset/conset/model"
	"github.com/conset/conset/model/sched"
	"github.com/conset/conset/model/sched/shim"
)

// settle lets the threads run until they end or cannot go on. Those that wait
// with reason are served one call at a time, so that no spare item can make up
// for a wake-up that was lost. One that has what it waits for gets ever longer to
// notice, but not its whole limit: it would then look again, and hide that nobody woke it.
func (e *exploration) settle(r *sched.Run) {
	for nap := idleTimer; ; {
		r.Settle()
		records := e.snapshot()
		if e.over() || !slices.ContainsFunc(records, func(rec record) bool { return rec.open() }) {
			return
		}
		switch need, ok := lacking(records, e.bound); {
		case ok && e.unfinished:
			r.Quietly(func() { e.topUp(need) })
		case nap < longLimit/8:
			r.Quietly(func() { shim.Sleep(nap) })
			nap *= 4
		case slices.ContainsFunc(records, func(rec record) bool { return rec.open() && rec.Op == scenario.Await }):
			e.fail(&failure{kind: hung})
		default:
			return
		}
	}
}

// idleTimer is the shortest timer that does not fire while goroutines wait with reason.
const idleTimer = 500 * time.Millisecond

// lacking reports whether every open call waits with reason, and what sort of call they all need.
func lacking(records []record, bound int) (need func(scenario.Op) bool, ok bool) {
	size, _ := sizes(records)
	for _, rec := range records {
		switch {
		case !rec.open():
		case rec.Op.WaitsForItem() && size == 0:
			need = scenario.Op.Inserts
		case rec.Op == scenario.Insert && size == bound:
			need = scenario.Op.Removes
		default:
			return nil, false
		}
	}
	return need, need != nil
}

func (e *exploration) topUp(need func(scenario.Op) bool) {
	ops := e.shape.Select(need)
	call := scenario.Call{Op: ops[max(0, slices.IndexFunc(ops, scenario.Op.WaitsForItem))]}
	if call.Op == scenario.RemoveUpTo {
		call.N = 1
	} else if call.Op.Inserts() {
		e.extraItems++
		call.Items = []model.Item{e.shape.PlainItem(e.lastID + e.extraItems)}
	}
	if rec, _ := e.concurrentCall(e.takeLane(), call, false); rec.refused {
		e.fail(&failure{kind: hung}) // The history decides whether the refusal was allowed.
	}
}

// excused reports whether a failure may be no more than goroutines that wait with
// reason, in a way that the scheduler cannot tell from work.
func (e *exploration) excused(f *failure) bool {
	_, ok := lacking(f.records, f.bound)
	return e.unfinished && (f.kind == hung && ok || f.kind == brokeContract)
}
