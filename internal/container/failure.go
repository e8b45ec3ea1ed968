package container

import (
	"fmt"
	"slices"

	"github.com/conset/conset/internal/scenario"
	"github.com/conset/conset/internal/text"
	"github.com/conset/conset/model"
)

type kind uint8

const (
	mismatch      kind = iota // a reply differs from the sequential model's
	violation                 // a concurrent history is not linearizable
	brokeContract             // a reply is wrong whatever else ran
	panicked
	hung
	badSpec // the fault is the rule's, not the container's
)

// failure is a run that went wrong.
type failure struct {
	kind   kind
	reason string
	// scenario leaves out the calls that were never reached, where that is known.
	scenario scenario.Scenario
	bound    int
	records  []record
	// ending is the time at which the ending began, or 0.
	ending int64
	// lossy says that refused calls were dropped from records.
	lossy bool

	// want is the right reply to the last call of a mismatch, and inside what the model held.
	want   string
	inside []model.Item
	// lane and stack say where a panic was.
	lane  int
	stack string
	// stuck says where each lane with an open call is.
	stuck map[int]string
	// stalled is the lane that the scheduler stopped for ever, if any.
	stalled *int

	// suspect is the live run of a hang that is still to be confirmed, with its progress then.
	suspect  *run
	progress int

	// control is set for a run under the scheduler.
	control *control
	// origin is the failure that this one was shrunk from, and unfinished says that time ran out on the way.
	origin     *failure
	unfinished bool
}

// noun returns the spec as a report names it.
func noun(spec model.Spec) string {
	rank, builtIn := spec.Rank(model.NewItem(1, 1))
	switch {
	case !builtIn:
		return "a set that follows the rule"
	case rank == 0:
		return "a " + spec.String()
	case rank > 0:
		return "a min-priority queue" + tiesText(spec)
	}
	return "a max-priority queue" + tiesText(spec)
}

func tiesText(spec model.Spec) string {
	return map[model.Ties]string{model.FIFO: " with FIFO ties", model.LIFO: " with LIFO ties"}[spec.Ties(0, 0)]
}

// explainMismatch says what is wrong with the last call of the prefix.
func (r *run) explainMismatch() *failure {
	records, m := r.lanes[0].records, &r.model
	rec := &records[len(records)-1]
	size, _ := sizes(records[:len(records)-1])
	inside := text.Count(size, "item") + " inside"
	f := &failure{kind: mismatch, inside: m.items()}
	switch gone := size - m.size; {
	case rec.Op.Inserts() && rec.refused:
		f.reason, f.want = "TryInsert said full with "+inside, "true"
		if r.bound != scenario.Unbounded {
			f.reason += " and a capacity of " + text.Number(r.bound)
		}
	case rec.Op.Inserts():
		f.reason, f.want = fmt.Sprintf("TryInsert accepted an item with %s and a capacity of %s", inside, text.Number(r.bound)), "false"
	case rec.Op == scenario.Len:
		f.reason, f.want = fmt.Sprintf("Len returned %d with %s", rec.item, inside), fmt.Sprint(size)
	case len(rec.batch) > rec.N || rec.Op == scenario.RemoveUpTo && gone == len(rec.batch):
		f.reason = fmt.Sprintf("%s returned %s with %s", callText(rec.Call), text.Count(len(rec.batch), "item"), inside)
		f.want = text.Count(min(size, rec.N), "item")
	case rec.Op == scenario.RemoveUpTo:
		f.reason = r.explainItem(records, rec.batch[gone], gone)
	case rec.refused && rec.Op == scenario.Await:
		f.reason, f.want = "TakeWithin gave up with "+inside, m.nextText()
	case rec.refused:
		f.reason, f.want = fmt.Sprintf("%v said empty with %s", rec.Op, inside), m.nextText()
	default:
		f.reason, f.want = r.explainItem(records, rec.item, 0), m.nextText()
	}
	f.reason = "not " + noun(r.terms.spec) + ": " + f.reason
	return f
}

func (m *reference) nextText() string {
	switch {
	case m.size == 0:
		return "empty"
	case m.inside != nil && m.size > 1:
		return "an item such as " + itemText(m.next())
	}
	return itemText(m.next())
}

// explainItem says why the last call must not have given item, after the first few that it gave.
func (r *run) explainItem(records []record, item model.Item, few int) string {
	last := records[len(records)-1]
	inserted, refused, removed := false, false, slices.Contains(last.seen()[:few], item)
	for _, rec := range records[:len(records)-1] {
		if slices.Contains(rec.Items, item) {
			inserted, refused = true, rec.refused
		}
		removed = removed || rec.Op.Removes() && slices.Contains(rec.seen(), item)
	}
	name := "item " + itemText(item)
	switch {
	case !inserted:
		return fmt.Sprintf("%v returned %s, which was never inserted", last.Op, name)
	case refused:
		return fmt.Sprintf("%v returned %s, which TryInsert had refused", last.Op, name)
	case removed && last.Op == scenario.Peek:
		return fmt.Sprintf("Peek returned %s, which had been removed", name)
	case removed:
		return name + " was inserted once and removed twice"
	}
	return fmt.Sprintf("%v returned %s, but item %s had to leave first", last.Op, name, itemText(r.model.next()))
}

// brokenContract says what is wrong with a reply by itself, if anything.
func brokenContract(rec *record) string {
	switch {
	case rec.Op == scenario.Await && rec.refused:
		return callText(rec.Call) + " gave up, though an item was inside or sure to come"
	case len(rec.batch) > rec.N:
		return fmt.Sprintf("%s returned %s", callText(rec.Call), text.Count(len(rec.batch), "item"))
	}
	return ""
}

// explainHang describes a run on real goroutines that has stopped making progress.
func (r *run) explainHang() *failure {
	stackOf := stacks()
	f := r.document(&failure{kind: hung, stuck: map[int]string{}})
	asleep := true
	for _, rec := range f.records {
		if rec.open() {
			s := stackOf(r.lanes[rec.lane].goroutine.Load())
			f.stuck[rec.lane], asleep = s.where(), asleep && !s.spins() && !onLock(s.state)
			if s.spins() {
				r.check.spinners++
			}
		}
	}
	if who, inSpec := r.doing(r.lanes[0]); len(f.stuck) == 0 && !r.insists {
		s := stackOf(r.lanes[0].goroutine.Load())
		if f.reason, f.stack = fmt.Sprintf("hang: %s does not return: it %s", who, s.where()), s.String(); inSpec {
			f.kind = badSpec
		}
		return f
	}
	f.reason = f.explainWait("hang:", asleep)
	return f
}

// explainWait words a run whose open calls will never return. If they are all
// asleep, and one has what it waits for, somebody failed to wake it.
func (f *failure) explainWait(verdict string, asleep bool) string {
	size, _ := sizes(f.records)
	var open []record
	for _, rec := range f.records {
		if rec.open() && (f.stalled == nil || rec.lane != *f.stalled) {
			open = append(open, rec)
		}
	}
	if len(open) == 0 {
		return fmt.Sprintf("%s every call is refused again and again, with %s inside", verdict, text.Count(size, "item"))
	}
	rec, though := open[0], ""
	for _, waiter := range slices.Backward(open) {
		switch {
		case waiter.Op.WaitsForItem() && size > 0:
			rec, though = waiter, " with "+text.Count(size, "item")+" inside"
		case waiter.Op.WaitsForRoom() && f.bound != scenario.Unbounded && size < f.bound:
			rec, though = waiter, " with room for "+text.Count(f.bound-size, "item")
		}
	}
	if though != "" && asleep && f.concurrent() {
		verdict = "lost wake-up:"
	}
	if though != "" {
		return fmt.Sprintf("%s %s still waits%s; it %s", verdict, callText(rec.Call), though, f.stuck[rec.lane])
	}
	return fmt.Sprintf("%s %s never returns; it %s", verdict, callText(rec.Call), f.stuck[rec.lane])
}

func (f *failure) concurrent() bool { return len(f.scenario.Threads) > 0 }
