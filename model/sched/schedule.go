package sched

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"sync"

	"github.com/conset/conset/model/sched/internal/rt"
)

// A Schedule names one run of a program, such as "1:0p1.3p0". It starts with the
// version of its form, and holds only letters, digits and the marks ":.-".
type Schedule string

// After the version come the departures from the default schedule, between dots.
// Each is the number of decisions since the one before, the letter of an
// [rt.Kind] and its argument. A last part such as "w1536" gives the patience
// with spinning, if that is not the least.
const scheduleVersion = "1"

var movePattern = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^(\d{1,9})([ptxcs])(-1|\d{1,9})$`)
})

func encode(moves []rt.Move, patience int) Schedule {
	text := []byte(scheduleVersion + ":")
	next := 0
	for _, m := range moves {
		text = strconv.AppendInt(text, int64(m.At-next), 10)
		text = strconv.AppendInt(append(text, byte(m.Kind)), int64(m.Arg), 10)
		text, next = append(text, '.'), m.At+1
	}
	if patience > rt.MinPatience {
		text = strconv.AppendInt(append(text, 'w'), int64(patience), 10)
	}
	return Schedule(strings.TrimSuffix(string(text), "."))
}

func (s Schedule) decode() (moves []rt.Move, patience int, err error) {
	version, body, ok := strings.Cut(string(s), ":")
	if !ok {
		return nil, 0, fmt.Errorf("schedule %q does not start with a version, as in \"1:0p1.3p0\"", s)
	}
	if version != scheduleVersion {
		return nil, 0, fmt.Errorf("schedule %q has version %q; this release reads version %s", s, version, scheduleVersion)
	}
	if body == "" {
		return nil, rt.MinPatience, nil
	}
	parts, patience := strings.Split(body, "."), rt.MinPatience
	if laps, ok := strings.CutPrefix(parts[len(parts)-1], "w"); ok {
		if patience, err = strconv.Atoi(laps); err != nil || patience < rt.MinPatience || patience > rt.MaxPatience {
			return nil, 0, fmt.Errorf("schedule %q: %q is not a number from %d to %d", s, laps, rt.MinPatience, rt.MaxPatience)
		}
		parts = parts[:len(parts)-1]
	}
	next := 0
	for i, part := range parts {
		match := movePattern().FindStringSubmatch(part)
		if match == nil {
			return nil, 0, fmt.Errorf("schedule %q: part %d is %q, not a move such as \"3p0\"", s, i+1, part)
		}
		gap, _ := strconv.Atoi(match[1]) // The pattern admits only numbers that fit.
		arg, _ := strconv.Atoi(match[3])
		moves = append(moves, rt.Move{At: next + gap, Choice: rt.Choice{Kind: rt.Kind(match[2][0]), Arg: arg}})
		next += gap + 1
	}
	return moves, patience, nil
}
