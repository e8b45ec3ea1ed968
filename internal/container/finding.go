package container

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/conset/conset/internal/scenario"
	"github.com/conset/conset/internal/text"
	"github.com/conset/conset/linearize"
	"github.com/conset/conset/model"
)

// conclude words a phase's failure, which may be nil.
func (s *survey) conclude(f *failure) (Outcome, error) {
	outcome := s.outcome()
	if f == nil {
		return outcome, nil
	}
	if f.kind == badSpec {
		return outcome, errors.New(strings.TrimSpace(f.reason + "\n" + f.stack))
	}
	// The model asks a rule about pairs only, so a container may be following a rule that strays on longer states.
	if _, builtIn := s.config.Spec.Rank(0); !builtIn && len(f.inside) > 0 {
		if err := s.checkRule(f.inside, model.CheckSequence[model.Item]); err != nil {
			return outcome, err
		}
	}
	outcome.Finding = s.describe(f)
	return outcome, nil
}

func (s *survey) describe(f *failure) *Finding {
	records := s.terms.needed(f)
	found := &Finding{Reason: f.reason, Calls: len(records)}
	if f.small() {
		found.Case = f.scenario.String()
	}
	var proof evidence
	if f.kind == mismatch || f.kind == violation {
		proof = s.terms.evidence(records, f.bound, f.lossy)
		found.History = &proof.History
	}
	if f.kind == mismatch && len(proof.Ops) > 10_000 {
		core := proof.core().Core // All of it would fill testdata.
		found.History = &core
	}
	var drawn string
	switch {
	case f.kind == violation && f.control == nil:
		drawn = s.describeCore(f, records, proof, found)
	case f.kind == violation:
		found.Reason = s.violationReason(proof.core())
		fallthrough
	default:
		drawn = f.draw(records)
	}
	if f.control != nil {
		found.Case, found.Preemptions = f.control.spell(f.scenario), f.control.outcome.Preemptions
	}

	var b strings.Builder
	if b.WriteString(f.capacityText()); b.Len() > 0 && f.concurrent() {
		b.WriteString("\n")
	}
	b.WriteString(drawn)
	if f.stack != "" {
		b.WriteString("\n" + f.stack)
	}
	b.WriteString("\n" + s.provenance(f, found) + "\n")
	if twin := s.mistakenSpec(f); twin != "" {
		b.WriteString(twin + "\n")
	}
	if hint := s.hint(f); hint != "" {
		b.WriteString(hint + "\n")
	}
	found.Detail = b.String()
	return found
}

func (f *failure) capacityText() string {
	switch asked := f.scenario.Capacity; {
	case f.bound == scenario.Unbounded:
		return ""
	case asked == 0 || asked == f.bound:
		return fmt.Sprintf("%scapacity %d\n", indent, f.bound)
	default:
		return fmt.Sprintf("%scapacity %d (asked for %d)\n", indent, f.bound, asked)
	}
}

// draw returns the table of some of f's records. Of a long concurrent run it
// shows each goroutine's last calls.
func (f *failure) draw(records []record) string {
	var remarks []row
	if f.control != nil {
		remarks = slices.Clone(f.control.remarks)
	}
	heading := ""
	if !f.small() {
		records = lastCalls(records)
		heading = indent + "the last calls of each goroutine:\n"
	}
	for _, rec := range records {
		switch {
		case !rec.open():
		case f.kind == panicked && rec.lane == f.lane:
			remarks = append(remarks, row{time: linearize.Never, lane: rec.lane, text: "  panics"})
		case f.stuck[rec.lane] != "":
			remarks = append(remarks, row{time: linearize.Never, lane: rec.lane, text: "  " + f.stuck[rec.lane]})
		}
	}
	for lane, calls := range f.scenario.Threads {
		if f.kind == brokeContract && f.small() && !slices.ContainsFunc(records[len(f.scenario.Prefix):], func(rec record) bool { return rec.lane == lane }) {
			remarks = append(remarks, row{time: linearize.Never, lane: lane, text: callText(calls[0]) + " was to come"})
		}
	}
	all := rows(records, remarks)
	if f.want != "" {
		all[len(all)-1].text += ", want " + f.want
	}
	return heading + table(fold(all))
}

func lastCalls(records []record) []record {
	var last []record
	count := map[int]int{}
	for _, rec := range slices.Backward(records) {
		if count[rec.lane]++; count[rec.lane] <= 2 {
			last = append(last, rec)
		}
	}
	slices.Reverse(last)
	return last
}

// core erases what it can from the history of a violation.
func (e evidence) core() linearize.Result {
	result, err := linearize.Check(e.History, linearize.Timeout(shrinkTime/3))
	if err != nil || result.Verdict != linearize.Violation { // This check had less luck with its budget than the first.
		return linearize.Result{Reason: "no order of the calls explains their replies", Core: e.History}
	}
	return result
}

func (c *Check) violationReason(core linearize.Result) string {
	if strings.HasPrefix(core.Reason, "not ") {
		return text.Safe(core.Reason)
	}
	return "not " + noun(c.terms.spec) + ": " + text.Safe(core.Reason)
}

// describeCore cuts a finding from real threads down to its core, and returns
// the table. Calls keep the user's names for them unless a batch was cut. Waits that
// gave up stay in a small one: they prove nothing, but are often the cause.
func (c *Check) describeCore(f *failure, records []record, proof evidence, found *Finding) string {
	core := proof.core()
	found.Reason, found.History, found.Calls = c.violationReason(core), &core.Core, len(core.Core.Ops)
	parts := map[int]int{}
	for _, op := range core.CoreOps {
		parts[proof.source[op]]++
	}
	for _, at := range proof.source {
		if _, inCore := parts[at]; inCore {
			parts[at]--
		}
	}
	var kept []record
	for at, rec := range records {
		if cut, inCore := parts[at]; inCore && cut != 0 && found.Calls <= 100 {
			return core.Core.Table(indent, "goroutine")
		} else if inCore || core.CoreOps == nil || rec.Op == scenario.Poll && rec.refused && f.small() {
			kept = append(kept, rec)
		}
	}
	found.Calls = len(kept)
	return table(fold(rows(kept, nil)))
}

// provenance says how the case came about.
func (s *survey) provenance(f *failure, found *Finding) string {
	first := f
	if f.origin != nil {
		first = f.origin
	}
	line := text.Count(found.Calls, "call")
	if from := max(first.scenario.Calls(), len(first.records)); from > found.Calls && !s.replaying {
		line = fmt.Sprintf("shrunk from %s to %s", text.Count(from, "call"), text.Number(found.Calls))
	}
	if f.control != nil {
		line += ", with " + text.Count(found.Preemptions, "preemption")
	}
	if f.unfinished {
		line += "; shrinking ran out of budget"
	}
	if f.control != nil && f.control.fickle {
		line += "\nthe same schedule passed when it ran again, so something beyond the scheduler's control plays a part"
	}
	if s.phase == Stress {
		line += "\nthis came from real threads, so it cannot be replayed exactly"
		if !s.shimmed {
			line += "; " + unshimmedText()
		}
	}
	return line
}
