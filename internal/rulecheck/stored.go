package rulecheck

import (
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"time"

	"github.com/conset/conset/internal/campaign"
	"github.com/conset/conset/internal/literal"
)

// Kind marks the replay strings and saved failures of F checks. Their case is
// the items, as in
//
//	[]jobs.Job{{Urgency: 1}, {Urgency: 0}}
//
// or, for items that cannot be read back, the seeds that draw them:
//
//	[]jobs.Job from seeds {7, 12}
//
// The second check of a test puts "#2 " in front, and so on.
const Kind = "f"

const seedsMark = " from seeds "

// ErrOtherCheck means that a stored case is for another check, or another type of item.
var ErrOtherCheck = errors.New("the case belongs to another check")

func (c *Checker[T]) heading() string {
	heading := reflect.TypeFor[[]T]().String()
	if c.Ordinal > 1 {
		return fmt.Sprintf("#%d %s", c.Ordinal, heading)
	}
	return heading
}

func (c *Checker[T]) store(seq sequence[T]) campaign.Replay {
	spelled := "{" + strings.Join(spellings(seq), ", ") + "}"
	if _, err := literal.Parse[[]T](spelled); err == nil && c.source.portable {
		return campaign.Replay{Kind: Kind, Case: c.heading() + spelled}
	}
	if slices.ContainsFunc(seq, func(it *item[T]) bool { return !it.drawn }) {
		return campaign.Replay{}
	}
	seeds := make([]string, len(seq))
	for i, it := range seq {
		seeds[i] = fmt.Sprint(it.seed)
	}
	return campaign.Replay{Kind: Kind, Case: c.heading() + seedsMark + "{" + strings.Join(seeds, ", ") + "}"}
}

func (c *Checker[T]) load(r campaign.Replay) (seq sequence[T], err error) {
	body, ours := strings.CutPrefix(r.Case, c.heading())
	body, seeded := strings.CutPrefix(body, seedsMark)
	if r.Kind != Kind || !ours || !strings.HasPrefix(body, "{") {
		return nil, ErrOtherCheck
	}
	if !seeded {
		values, err := literal.Parse[[]T](body)
		return c.source.adoptAll(values), err
	}
	seeds, err := literal.Parse[[]uint32](body)
	for _, seed := range seeds {
		seq = append(seq, c.source.draw(seed))
	}
	return seq, err
}

// Replay runs one stored case as it is. history ends the detail of a failure.
func (c *Checker[T]) Replay(r campaign.Replay, history string) (result Result, err error) {
	defer catchGenerator(&err)
	seq, err := c.load(r)
	switch {
	case err != nil:
		return Result{}, err
	case len(seq) == 0:
		return Result{}, errors.New("the case has no items")
	}
	found := c.supervise(time.Time{}, func(call *caller[T]) {
		// Repeats come second and against the clock, since F may be slow.
		call.examine(seq, quickRepeats)
		pick, start := call.pick(seq), time.Now()
		for i := 0; i < suspectRepeats(len(seq)) && time.Since(start) < time.Second; i++ {
			call.repeat(seq, pick, 1)
		}
		result.Calls = call.calls()
	})
	if found != nil {
		return Result{Failure: c.failure(found, history)}, nil
	}
	result.Cases, result.Largest, result.Summary = 1, len(seq), "F("+list(spellings(seq))+") passes"
	return result, nil
}
