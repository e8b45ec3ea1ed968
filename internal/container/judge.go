package container

import (
	"slices"
	"time"

	"github.com/conset/conset/internal/scenario"
	"github.com/conset/conset/linearize"
	"github.com/conset/conset/model"
)

// terms are what a container promises of its replies.
type terms struct {
	spec                        model.Spec
	spuriousEmpty, spuriousFull bool
}

// evidence is a history, with the index of the record that each operation came from.
type evidence struct {
	linearize.History
	source []int
}

// evidence keeps what the terms hold the container to. Replies are excused
// here, on the whole run: later erasure may take away the call that overlapped
// them. If the records are lossy, any call may have been overlapped.
func (t terms) evidence(records []record, bound int, lossy bool) evidence {
	e := evidence{History: linearize.History{Spec: t.spec, Ops: make([]linearize.Op, 0, len(records))}}
	if bound != scenario.Unbounded {
		e.Capacity = bound
	}
	for i, overlapped := range overlaps(records) {
		e.Ops = t.appendOps(e.Ops, &records[i], overlapped || lossy)
		for len(e.source) < len(e.Ops) {
			e.source = append(e.source, i)
		}
	}
	return e
}

func (t terms) appendOps(ops []linearize.Op, rec *record, overlapped bool) []linearize.Op {
	op := linearize.Op{
		Call: rec.start, Return: rec.end, Item: rec.item, Client: int32(rec.lane + 1), Kind: linearize.Remove,
		Batch: rec.Op == scenario.InsertAll || rec.Op == scenario.RemoveUpTo,
	}
	excused := rec.Op == scenario.Poll || overlapped && t.spuriousEmpty
	items := rec.batch
	switch {
	case rec.Op.Inserts():
		op.Kind, excused = linearize.Insert, overlapped && t.spuriousFull
		if op.Item = rec.Items[0]; !rec.refused {
			items = rec.Items
		}
	case rec.Op == scenario.Len && (overlapped || rec.open()):
		return ops
	case rec.Op == scenario.Len:
		op.Kind = linearize.Len
	case rec.Op == scenario.Peek:
		op.Kind = linearize.Peek
	case rec.open():
		items = make([]model.Item, rec.Width())
	}
	for _, item := range items {
		single := op
		single.Item = item
		ops = append(ops, single)
	}
	if op.Refused = rec.refused; rec.refused && !excused || !rec.refused && len(items) == 0 {
		ops = append(ops, op)
	}
	return ops
}

const (
	// judgeTime is the most to spend on searching one history.
	judgeTime = 200 * time.Millisecond
	// shortHistory is the length up to which porcupine is the judge.
	shortHistory = 48
)

func (e evidence) verdict() (linearize.Verdict, error) {
	options := []linearize.Option{linearize.SkipCore(), linearize.Timeout(judgeTime)}
	if len(e.Ops) <= shortHistory {
		options = append(options, linearize.PreferPorcupine())
	}
	result, err := linearize.Check(e.History, options...)
	return result.Verdict, err
}

func (t terms) verdict(f *failure, records []record) linearize.Verdict {
	verdict, _ := t.evidence(records, f.bound, f.lossy).verdict() // An error leaves it undecided.
	return verdict
}

// judge checks the run's history, once no call is open, and counts the run. It
// looks a history up in seen, where runs share their verdicts.
func (r *run) judge(seen map[uint64]Tally) (Tally, *failure) {
	signature := r.signature()
	if tally, ok := seen[signature]; ok {
		return tally, nil
	}
	r.stage.Store(inJudge)
	defer r.stage.Store(inModel)
	records := r.snapshot()
	tally := tallyOf(records)
	tally.Largest = min(tally.Largest, r.bound)
	switch verdict, err := r.terms.evidence(records, r.bound, r.insists).verdict(); {
	case err != nil:
		return tally, &failure{kind: badSpec, reason: err.Error()}
	case verdict == linearize.Violation:
		return tally, &failure{kind: violation}
	case verdict == linearize.Undecided:
		tally.Undecided = 1
	}
	const mostSeen = 1 << 16
	if len(seen) == mostSeen {
		clear(seen)
	}
	seen[signature] = tally
	return tally, nil
}

// blameReplies makes a violation of a hang that a wrong reply came before, as
// that reply may be why a call waits.
func (t terms) blameReplies(f *failure) {
	if f.kind == hung && f.concurrent() && t.verdict(f, f.records) == linearize.Violation {
		f.kind = violation
	}
}

// needed returns f's records without the calls of the ending that show nothing.
func (t terms) needed(f *failure) []record {
	from := slices.IndexFunc(f.records, func(rec record) bool { return rec.start >= f.ending })
	if f.ending == 0 || from < 0 {
		return f.records
	}
	end := len(f.records)
	if f.kind == violation {
		for lo := from; lo < end; {
			if mid := (lo + end) / 2; t.verdict(f, f.records[:mid]) == linearize.Violation {
				end = mid
			} else {
				lo = mid + 1
			}
		}
	}
	kept := slices.Clone(f.records[:from])
	for i, rec := range f.records[from:end] {
		if from+i == end-1 || rec.Op != scenario.Len && rec.Op != scenario.Peek {
			kept = append(kept, rec)
		}
	}
	return kept
}
