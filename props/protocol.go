package props

import (
	"errors"
	"fmt"
	"slices"
	"testing"

	"github.com/conset/conset/internal/campaign"
	"github.com/conset/conset/internal/protocheck"
	"github.com/conset/conset/internal/text"
)

// CheckConsensus tests a consensus protocol for so many processes, whose ids
// count from 0. For each run, build makes a fresh instance from the objects of m,
// and returns the function by which a process proposes its input and decides.
//
// t fails, with the smallest run found, unless in every run
//   - all processes decide the same value (agreement);
//   - some process proposed that value (validity);
//   - porcupine finds the history linearizable; and
//   - each process that does not crash returns within [StepBound], though any of
//     the others may crash at any step (wait-freedom).
//
// The check runs every schedule for few processes, with every F and few strays,
// and then random schedules, F, initial states and inputs. A pass logs how far
// each went. CONSET_BUDGET, CONSET_SEED, CONSET_SHARD and CONSET_REPLAY apply.
// A failure is saved under testdata/conset and runs first from then on.
//
// The protocol must be deterministic. Its processes may share the objects of m,
// and whatever build makes from the shims of package sched, such as the
// containers of package impls; to use anything else is not a step.
func CheckConsensus(t *testing.T, processes int, build func(m *Memory) func(id, input int) int, options ...ProtocolOption) {
	t.Helper()
	newProtocolCheck(protocheck.ForConsensus, processes, build, options).test(t, "props.CheckConsensus")
}

// CheckTestAndSet is [CheckConsensus] for a test-and-set, in which each process
// reports whether it won. Agreement is that at most one wins, and validity that
// not all lose. To be linearizable, none may lose before the winner has started.
func CheckTestAndSet(t *testing.T, processes int, build func(m *Memory) func(id int) bool, options ...ProtocolOption) {
	t.Helper()
	newProtocolCheck(protocheck.ForTestAndSet, processes, build, options).test(t, "props.CheckTestAndSet")
}

// RunConsensus is [CheckConsensus] with the report as a value. It neither reads
// nor writes saved failures. The error is for a misuse; a fault of the protocol
// is the report's Failure, whose Calls counts processes.
func RunConsensus(processes int, build func(m *Memory) func(id, input int) int, options ...ProtocolOption) (Report, error) {
	return newProtocolCheck(protocheck.ForConsensus, processes, build, options).runFromEnv()
}

// RunTestAndSet is to [CheckTestAndSet] what [RunConsensus] is to [CheckConsensus].
func RunTestAndSet(processes int, build func(m *Memory) func(id int) bool, options ...ProtocolOption) (Report, error) {
	return newProtocolCheck(protocheck.ForTestAndSet, processes, build, options).runFromEnv()
}

// ProtocolOption changes what [CheckConsensus] or [CheckTestAndSet] asks of a protocol.
type ProtocolOption struct {
	apply func(*protocheck.Protocol) error
}

// StepBound sets the most steps that a process may take, which is 1,000 by default.
func StepBound(steps int) ProtocolOption {
	return ProtocolOption{func(p *protocheck.Protocol) error {
		if p.StepBound = steps; steps < 1 {
			return fmt.Errorf("StepBound(%d): want at least 1 step", steps)
		}
		return nil
	}}
}

// Inputs sets all the values that a process may propose, as in Inputs(0, 1) for
// binary consensus. By default they are small numbers from 0 up, which may be equal.
func Inputs(values ...int) ProtocolOption {
	distinct := slices.Compact(slices.Sorted(slices.Values(values)))
	return ProtocolOption{func(p *protocheck.Protocol) error {
		switch p.Inputs = distinct; {
		case p.Task == protocheck.TestAndSet:
			return errors.New("a test-and-set has no inputs: drop the option Inputs")
		case len(distinct) < 2:
			return fmt.Errorf("the option Inputs is given %v: want at least two values, or there is nothing to agree on", values)
		}
		return nil
	}}
}

const mostProcesses = 1024

type protocolCheck struct {
	protocol  protocheck.Protocol
	processes int
	misuse    error
}

func newProtocolCheck[Call any](solve func(func(*protocheck.Memory) Call) protocheck.Protocol, processes int, build func(*Memory) Call, options []ProtocolOption) protocolCheck {
	c := protocolCheck{protocol: solve(func(m *protocheck.Memory) Call { return build(&Memory{m}) }), processes: processes}
	switch {
	case build == nil:
		c.misuse = errors.New("the function that builds the protocol is nil")
	case processes < 2 || processes > mostProcesses:
		c.misuse = fmt.Errorf("a check of %s: want from 2 to %s", text.Count(processes, "process"), text.Number(mostProcesses))
	}
	for _, option := range options {
		if c.misuse == nil && option.apply != nil {
			c.misuse = option.apply(&c.protocol)
		}
	}
	return c
}

func (c protocolCheck) test(t *testing.T, name string) {
	t.Helper()
	settings, owner := settingsFor(t), ""
	if settings.Replay.Kind == "" && c.misuse == nil {
		owner = t.Name()
		c.runSaved(t)
	}
	report, err := c.run(settings, settings.Progress(t.Name()))
	switch {
	case errors.Is(err, protocheck.ErrOtherCheck):
		t.Log("not run: ", err)
	case err != nil:
		t.Fatal(name, ": ", err)
	case report.Failure != nil:
		fail(t, report.Failure, owner)
	default:
		t.Log(report)
	}
}

// runSaved ends t if one of its saved failures still fails.
func (c protocolCheck) runSaved(t *testing.T) {
	t.Helper()
	all, err := campaign.Load(t.Name(), string(c.protocol.Task))
	if err != nil {
		t.Fatal(text.Safe(err.Error()))
	}
	for _, saved := range all {
		path := text.Safe(saved.Path)
		switch report, err := c.replay(saved.Replay, "saved in "+path); {
		case errors.Is(err, protocheck.ErrOtherCheck):
			t.Logf("not run here: %s: %v", path, err)
		case err != nil:
			t.Fatalf("saved failure %s: %v", path, err)
		case report.Failure != nil:
			fail(t, report.Failure, "")
		default:
			t.Log(report)
		}
	}
}

func (c protocolCheck) runFromEnv() (Report, error) {
	settings, err := campaign.FromEnv()
	if err != nil {
		return Report{}, err
	}
	return c.run(settings, nil)
}

func (c protocolCheck) run(settings campaign.Settings, progress *campaign.Progress) (report Report, err error) {
	if c.misuse != nil {
		return Report{}, c.misuse
	}
	if settings.Replay.Kind != "" {
		if report, err = c.replay(settings.Replay, "replayed from CONSET_REPLAY"); err != nil {
			err = fmt.Errorf("CONSET_REPLAY: %w", err)
		}
		return report, err
	}
	phases, failure, err := c.protocol.Check(c.processes, settings, progress)
	if err != nil {
		return Report{}, err
	}
	for _, p := range phases {
		report.Covered = append(report.Covered,
			Coverage{Phase: p.Name, Cases: p.Cases, Calls: p.Calls, Schedules: p.Schedules, Undecided: p.Unfinished, Elapsed: p.Elapsed, Summary: p.Summary})
	}
	if failure != nil {
		report.Failure = protocolFailure(phases[len(phases)-1].Name, *failure, "shrunk")
	}
	return report, nil
}

func (c protocolCheck) replay(r campaign.Replay, origin string) (Report, error) {
	const phase = "replay"
	account, err := c.protocol.Replay(r, c.processes)
	if err != nil {
		return Report{}, err
	}
	report := Report{Covered: []Coverage{{Phase: phase, Cases: 1, Calls: account.Processes, Schedules: 1, Summary: "1 schedule, " + origin}}}
	if account.Reason != "" {
		report.Failure = protocolFailure(phase, account, origin)
	}
	return report, nil
}

func protocolFailure(phase string, a protocheck.Account, origin string) *Failure {
	detail := text.Indent(a.Drawing) + "\n" + origin + ": " + a.Size()
	return &Failure{Phase: phase, Reason: a.Reason, Detail: detail, Calls: a.Processes, Preemptions: a.Preemptions, Replay: a.Replay.String()}
}
