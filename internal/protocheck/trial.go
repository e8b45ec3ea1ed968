package protocheck

import (
	"errors"
	"fmt"
	"maps"
	"net/url"
	"slices"
	"strconv"
	"strings"
)

// A trial is all that a run depends on but its schedule.
type trial struct {
	// ids holds the processes that take part, and inputs what each proposes.
	ids, inputs []int
	// late makes the last process run alone at the moment when the first call
	// returns. Few schedules do that by chance, and it is how a wrong reply that
	// came too early shows.
	late  bool
	tapes tapes
}

func (t trial) clone() trial {
	return trial{slices.Clone(t.ids), slices.Clone(t.inputs), t.late, maps.Clone(t.tapes)}
}

// punctual returns the ids of the processes that are not late.
func (t trial) punctual() []int {
	if t.late {
		return t.ids[:len(t.ids)-1]
	}
	return t.ids
}

// spell returns the trial and a schedule of it as a URL query, which gives any
// name of a set a safe spelling.
func (t trial) spell(schedule string) string {
	query := url.Values{"p": {dotted(t.ids)}, "in": {dotted(t.inputs)}}
	if t.late {
		query.Set("late", "1")
	}
	for key, tape := range t.tapes {
		if tape = trimZeros(tape); len(tape) > 0 {
			query.Set(fmt.Sprintf("%c.%s", key.subject, key.set), dotted(tape))
		}
	}
	return query.Encode() + scheduleMark + schedule
}

const scheduleMark = "&run="

var errDamaged = errors.New("it is cut short or damaged: copy all of it from the failure's report")

func parseTrial(spelled string) (t trial, schedule string, err error) {
	spelled, schedule, found := strings.Cut(spelled, scheduleMark)
	query, err := url.ParseQuery(spelled)
	if !found || err != nil {
		return t, "", errDamaged
	}
	t.tapes = tapes{}
	for key := range query {
		numbers, err := parseDotted(query.Get(key))
		if err != nil || key != "in" && slices.Min(numbers) < 0 {
			return t, "", errDamaged
		}
		switch prefix, set, _ := strings.Cut(key, "."); prefix {
		case "p":
			t.ids = numbers
		case "in":
			t.inputs = numbers
		case "late":
			t.late = true
		case string(ofStart), string(ofRule):
			t.tapes[topic{subject(key[0]), set}] = numbers
		default:
			return t, "", errDamaged
		}
	}
	distinct := len(slices.Compact(slices.Sorted(slices.Values(t.ids))))
	if distinct == 0 || distinct != len(t.ids) || distinct != len(t.inputs) || t.late && distinct == 1 {
		return t, "", errDamaged
	}
	return t, schedule, nil
}

func trimZeros(tape []int) []int {
	for len(tape) > 0 && tape[len(tape)-1] == 0 {
		tape = tape[:len(tape)-1]
	}
	return tape
}

func dotted(numbers []int) string {
	words := make([]string, len(numbers))
	for i, n := range numbers {
		words[i] = strconv.Itoa(n)
	}
	return strings.Join(words, ".")
}

func parseDotted(s string) (numbers []int, err error) {
	for word := range strings.SplitSeq(s, ".") {
		n, err := strconv.Atoi(word)
		if err != nil {
			return nil, err
		}
		numbers = append(numbers, n)
	}
	return numbers, nil
}
