package props

import (
	"errors"
	"fmt"
	"sync"
	"testing"

	"pgregory.net/rapid"

	"github.com/conset/conset/internal/campaign"
	"github.com/conset/conset/internal/rulecheck"
	"github.com/conset/conset/internal/text"
)

// rulePhase names the one phase of an F check.
const rulePhase = "axioms"

// CheckF tests that f is a consistent rule on the items that gen makes. f is
// given one or more items, oldest first, and returns the index of the one to
// remove. Values may repeat, and T need not be comparable.
//
// A pass logs what f is on the items it saw: a queue, a stack, or a ranking of
// classes. t fails, with the smallest input found, if f's choice between two
// items depends on anything but those two and their order, or is not transitive;
// or if f returns an index out of range, panics, hangs, gives two answers, or
// changes its input. A change behind a pointer counts too, except in a struct
// that has a lock, a sync.Once or an atomic of its own, and deep inside a large
// item. A call that takes 4 s counts as a hang, and its goroutine is abandoned.
//
// Sequences have up to 4,096 items, and up to 131,072 under CONSET_BUDGET.
// CONSET_SEED, CONSET_SHARD and CONSET_REPLAY apply as well. A failure is saved
// under testdata/conset and runs first from then on. It is saved as the items
// themselves, unless they hold functions, channels, interfaces or shared
// pointers: then it is saved as seeds, which mean the same items only while gen
// stays the same.
func CheckF[T any](t *testing.T, f func([]T) int, gen *rapid.Generator[T]) {
	t.Helper()
	settings := settingsFor(t)
	checker, err := rulecheck.New(f, gen)
	if err != nil {
		t.Fatal("props.CheckF:", err)
	}
	checker.Ordinal = nextRuleCheck(t)
	if settings.Replay.Kind == "" {
		runSavedRules(t, checker, t.Name())
	}
	checkRule(t, checker, settings)
}

func checkRule[T any](t *testing.T, checker *rulecheck.Checker[T], settings campaign.Settings) {
	t.Helper()
	report, err := runF(checker, settings, settings.Progress(t.Name()))
	switch {
	case errors.Is(err, rulecheck.ErrOtherCheck):
		t.Log("not run:", err)
	case err != nil:
		t.Fatal(err)
	case report.Failure == nil:
		t.Log(report.Covered[0].Summary)
	case settings.Replay.Kind != "":
		fail(t, report.Failure, "")
	default:
		fail(t, report.Failure, t.Name())
	}
}

// RunF is [CheckF] with the report as a value. It neither reads nor writes saved
// failures. The error is for a misuse, or a search that decided nothing; a fault
// of f is the report's Failure.
func RunF[T any](f func([]T) int, gen *rapid.Generator[T]) (Report, error) {
	settings, err := campaign.FromEnv()
	if err != nil {
		return Report{}, err
	}
	checker, err := rulecheck.New(f, gen)
	if err != nil {
		return Report{}, err
	}
	return runF(checker, settings, nil)
}

func runF[T any](checker *rulecheck.Checker[T], settings campaign.Settings, progress *campaign.Progress) (Report, error) {
	var result rulecheck.Result
	var err error
	if settings.Replay.Kind == "" {
		result, err = checker.Search(settings, progress)
	} else if result, err = checker.Replay(settings.Replay, "replayed from CONSET_REPLAY"); err != nil {
		err = fmt.Errorf("CONSET_REPLAY: %w", err)
	}
	if err != nil {
		return Report{}, err
	}
	covered := Coverage{Phase: rulePhase, Cases: result.Cases, Calls: result.Calls, Largest: result.Largest, Summary: result.Summary}
	return Report{Covered: []Coverage{covered}, Failure: ruleFailure(result.Failure)}, nil
}

func ruleFailure(f *rulecheck.Failure) *Failure {
	if f == nil {
		return nil
	}
	failure := &Failure{Phase: rulePhase, Reason: f.Reason, Detail: f.Detail, Calls: f.Calls}
	if f.Replay.Kind == "" {
		failure.Detail += "\nthese items cannot be written down, so only the same search finds them again"
	} else {
		failure.Replay = f.Replay.String()
	}
	return failure
}

// runSavedRules ends t if a failure that was saved under the name owner still fails.
func runSavedRules[T any](t *testing.T, checker *rulecheck.Checker[T], owner string) {
	t.Helper()
	all, err := campaign.Load(owner, rulecheck.Kind)
	if err != nil {
		t.Fatal(text.Safe(err.Error()))
	}
	for _, saved := range all {
		path := text.Safe(saved.Path)
		result, err := checker.Replay(saved.Replay, "saved in "+path+"; delete it if these items can no longer occur")
		switch {
		case errors.Is(err, rulecheck.ErrOtherCheck):
			t.Logf("not run here: %s: %v", path, err)
		case err != nil:
			t.Fatalf("saved failure %s: %v: if the items' type has changed, edit or delete the file", path, err)
		case result.Failure != nil:
			fail(t, ruleFailure(result.Failure), "")
		default:
			t.Logf("saved failure %s: %s", path, result.Summary)
		}
	}
}

// ruleChecks counts the calls of CheckF by each running test, so that a case of
// one is not given to another, whose generator may never make its items.
var ruleChecks = struct {
	sync.Mutex
	count map[*testing.T]int
}{count: map[*testing.T]int{}}

func nextRuleCheck(t *testing.T) int {
	t.Cleanup(func() {
		ruleChecks.Lock()
		defer ruleChecks.Unlock()
		delete(ruleChecks.count, t)
	})
	ruleChecks.Lock()
	defer ruleChecks.Unlock()
	ruleChecks.count[t]++
	return ruleChecks.count[t]
}
