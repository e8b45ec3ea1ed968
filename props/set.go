package props

import (
	"errors"
	"fmt"
	"slices"
	"testing"

	"github.com/conset/conset/internal/campaign"
	"github.com/conset/conset/internal/container"
	"github.com/conset/conset/internal/text"
	"github.com/conset/conset/model"
)

// CheckSet checks that a container behaves as spec says. factory makes a fresh,
// empty container each time, and only one is in use at a time.
//
// It runs up to three subtests, and stops at the first that fails: sequential,
// against a model; controlled, under a scheduler that explores interleavings, if
// the container uses conset's shims or runs under `conset test`; and stress, on
// real goroutines. A pass logs what it covered. A failure is shrunk, saved under
// testdata/conset, and runs first from then on.
//
// By default a pass takes under 10 s and a failure under 20 s. A call that makes
// no progress for 3 s counts as a hang, and its goroutine is abandoned.
func CheckSet(t *testing.T, spec model.Spec, factory func() Ops, options ...Option) {
	t.Helper()
	checkContainer(t, setConfig(spec, factory, options))
}

// CheckBounded is [CheckSet] for a container that holds no more than the
// capacity that factory is given, or than [OpsOf.Cap] where that is set.
func CheckBounded(t *testing.T, spec model.Spec, factory func(capacity int) Ops, options ...Option) {
	t.Helper()
	checkContainer(t, boundedConfig(spec, factory, options))
}

// RunSet is [CheckSet] with the outcome as a value. It follows the same
// environment, but neither reads nor saves files. The error is for a check that
// was called wrongly or could decide nothing; a container's fault is no error.
func RunSet(spec model.Spec, factory func() Ops, options ...Option) (Report, error) {
	return runContainer(setConfig(spec, factory, options))
}

// RunBounded is [CheckBounded] with the outcome as a value, as in [RunSet].
func RunBounded(spec model.Spec, factory func(capacity int) Ops, options ...Option) (Report, error) {
	return runContainer(boundedConfig(spec, factory, options))
}

func runContainer(config container.Config) (Report, error) {
	settings, err := campaign.FromEnv()
	if err != nil {
		return Report{}, err
	}
	check, err := container.New(config, settings)
	if err != nil {
		return Report{}, err
	}
	var report Report
	for _, phase := range phasesFor(check, settings.Replay) {
		outcome, err := runPhase(check, phase, settings, string(phase))
		if err != nil {
			return report, err
		}
		report.Covered = append(report.Covered, coverageOf(phase, outcome))
		if outcome.Finding != nil {
			report.Failure = failureOf(phase, outcome.Finding)
			break
		}
	}
	if report.Covered == nil {
		return report, errors.New(otherReplay)
	}
	return report, nil
}

const otherReplay = "CONSET_REPLAY holds a case for another sort of check"

func checkContainer(t *testing.T, config container.Config) {
	t.Helper()
	settings := settingsFor(t)
	check, err := container.New(config, settings)
	if err != nil {
		t.Fatal(err)
	}
	phases := phasesFor(check, settings.Replay)
	if len(phases) == 0 {
		t.Skip(otherReplay)
	}
	if saved, _ := campaign.Load(t.Name()+"/controlled", "controlled"); len(saved) > 0 && !slices.Contains(check.Phases(), container.Controlled) {
		t.Logf("not run: %s, which only `conset test` can replay", text.Count(len(saved), "saved failure"))
	}
	for _, phase := range phases {
		passed := t.Run(string(phase), func(t *testing.T) {
			t.Helper()
			if settings.Replay.Kind == "" {
				runSaved(t, check, phase, t.Name())
			}
			outcome, err := runPhase(check, phase, settings, t.Name())
			conclude(t, phase, outcome, err, t.Name())
			t.Log(outcome.Summary)
		})
		if !passed {
			t.FailNow()
		}
	}
}

// phasesFor returns only the phase that a replay is for, if there is one.
func phasesFor(check *container.Check, replay campaign.Replay) []container.Phase {
	switch phase := container.Phase(replay.Kind); phase {
	case "":
		return check.Phases()
	case container.Sequential, container.Controlled, container.Stress:
		return []container.Phase{phase}
	}
	return nil
}

func runPhase(check *container.Check, phase container.Phase, settings campaign.Settings, name string) (container.Outcome, error) {
	if settings.Replay.Kind == "" {
		return check.Run(phase, settings.Progress(name))
	}
	outcome, err := check.Replay(phase, settings.Replay.Case)
	if err != nil {
		err = fmt.Errorf("CONSET_REPLAY: %w", err)
	}
	return outcome, err
}

// runSaved runs the failures that a phase has saved under the name owner.
func runSaved(t testing.TB, check *container.Check, phase container.Phase, owner string) {
	t.Helper()
	all, err := campaign.Load(owner, string(phase))
	if err != nil {
		t.Fatal(text.Safe(err.Error()))
	}
	passed := 0
	for _, saved := range all {
		outcome, err := check.Replay(phase, saved.Case)
		if err != nil {
			err = fmt.Errorf("saved failure %s: %w", text.Safe(saved.Path), err)
		}
		if errors.Is(err, container.ErrUnfit) {
			t.Log("not run:", err)
			continue
		}
		conclude(t, phase, outcome, err, owner)
		passed++
	}
	if passed > 0 {
		t.Logf("%s ran first, and passed", text.Count(passed, "saved failure"))
	}
}

// conclude ends t if the phase went wrong.
func conclude(t testing.TB, phase container.Phase, outcome container.Outcome, err error, owner string) {
	t.Helper()
	switch found := outcome.Finding; {
	case err != nil:
		t.Fatal(err)
	case found != nil && phase == container.Stress && found.Case != "":
		fail(t, failureOf(phase, found), owner, savedLine(owner, campaign.Replay{Kind: string(phase), Case: found.Case}, found.Reason))
	case found != nil:
		fail(t, failureOf(phase, found), owner)
	}
}

func coverageOf(phase container.Phase, o container.Outcome) Coverage {
	return Coverage{
		Phase: string(phase), Cases: o.Cases, Calls: o.Calls, Largest: o.Largest,
		Overlapped: o.Overlapped, Schedules: o.Schedules, Undecided: o.Undecided, Elapsed: o.Elapsed, Summary: o.Summary,
	}
}

func failureOf(phase container.Phase, found *container.Finding) *Failure {
	f := &Failure{
		Phase: string(phase), Reason: found.Reason, Detail: found.Detail,
		Calls: found.Calls, Preemptions: found.Preemptions, History: found.History,
	}
	if phase != container.Stress {
		f.Replay = campaign.Replay{Kind: string(phase), Case: found.Case}.String()
	}
	return f
}
