// Package spell words operations and results alike for the terminal and the
// page. Users' text in what it returns is cut short, and has nothing invisible.
package spell

import (
	"strconv"

	"github.com/conset/conset/internal/text"
	"github.com/conset/conset/linearize"
	"github.com/conset/conset/model"
)

// Clip makes s safe for a terminal. If s has more than n characters, it keeps
// the start and the end, as long names often differ only there.
func Clip(s string, n int) string {
	var starts []int
	for i := range s {
		starts = append(starts, i)
	}
	if len(starts) <= n {
		return text.Safe(s)
	}
	tail := max(n/3, 1)
	return text.Safe(s[:starts[n-1-tail]] + "…" + s[starts[len(starts)-tail]:])
}

// Item returns the name of an item of h.
func Item(h linearize.History, item model.Item) string { return Clip(h.ItemName(item), 60) }

// Op returns a call of h with its reply, as in "remove → 7".
func Op(h linearize.History, op linearize.Op) string {
	if op.Kind == linearize.Insert {
		if op.Refused && op.Return != linearize.Never {
			return "insert " + Item(h, op.Item) + " → full"
		}
		return "insert " + Item(h, op.Item)
	}
	verb := Verb(op.Kind)
	switch {
	case op.Return == linearize.Never:
		return verb
	case op.Kind == linearize.Len:
		return verb + " → " + strconv.FormatInt(int64(op.Item), 10)
	case op.Refused:
		return verb + " → empty"
	}
	return verb + " → " + Item(h, op.Item)
}

// Verb returns the name of a kind of operation.
func Verb(kind linearize.Kind) string {
	switch kind {
	case linearize.Insert:
		return "insert"
	case linearize.Remove:
		return "remove"
	case linearize.Peek:
		return "peek"
	}
	return "len"
}

// Reason returns the sentence of a result.
func Reason(r linearize.Result) string { return Clip(r.Reason, 1000) }

// Extent says what was checked, as in "queue, 1,000 operations, 2 never returned".
func Extent(h linearize.History) string {
	extent := h.Spec.String() + ", " + text.Count(len(h.Ops), "operation")
	open := 0
	for i := range h.Ops {
		if h.Ops[i].Return == linearize.Never {
			open++
		}
	}
	if open > 0 {
		extent += ", " + text.Number(open) + " never returned"
	}
	return extent
}

// Core says how large the core of a violation is, and how far it can be trusted.
func Core(r linearize.Result) string {
	s := "The core has " + text.Count(len(r.CoreOps), "operation")
	if r.Confirmed {
		s += ", and porcupine confirms it."
	} else {
		s += "; porcupine ran out of budget on it."
	}
	if !r.Minimal {
		s += " A smaller one may exist."
	}
	return s
}

// Notes on how the times of a format are read.
const (
	FastlinTimes = "In fastlin's format, a return comes before a call of the same time."
	ViolinTimes  = "In a Violin log, the times are line numbers."
)
