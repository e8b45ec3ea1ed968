package protocols_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/conset/conset/impls"
	"github.com/conset/conset/internal/protocheck"
	"github.com/conset/conset/internal/race"
	"github.com/conset/conset/model"
	"github.com/conset/conset/model/sched"
	"github.com/conset/conset/props"
	"github.com/conset/conset/protocols"
)

func hurryUnderRace(t *testing.T) {
	if race.Enabled {
		t.Setenv("CONSET_BUDGET", "300ms")
	}
}

func figure1In(m *props.Memory, set protocols.Set[item]) protocols.Figure1[int] {
	return protocols.Figure1[int]{O: set, Proposed: [2]protocols.Register[int]{m.Register("P0"), m.Register("P1")}}
}

func TestFigure1UnderTheScheduler(t *testing.T) {
	hurryUnderRace(t)
	props.CheckConsensus(t, 2, func(m *props.Memory) func(id, input int) int { return figure1In(m, m.Set("O")).Decide })
}

func TestFigure1OnALockFreeQueueUnderTheScheduler(t *testing.T) {
	hurryUnderRace(t)
	props.CheckConsensus(t, 2, func(m *props.Memory) func(id, input int) int { return figure1In(m, &impls.MSQueue[item]{}).Decide })
}

func TestFigure2RepairedUnderTheScheduler(t *testing.T) {
	hurryUnderRace(t)
	props.CheckConsensus(t, 2, func(m *props.Memory) func(id, input int) int {
		o1 := props.SetOf(m, "O1", props.Start[item]{Strays: strays})
		return protocols.Figure2Repaired[int]{O: [2]protocols.Set[item]{m.Set("O0"), o1}, F1: o1.F}.Decide
	})
}

func TestLuckyQueueUnderTheScheduler(t *testing.T) {
	hurryUnderRace(t)
	props.CheckConsensus(t, 2, func(m *props.Memory) func(id, input int) int {
		start := props.Start[item]{F: func([]item) int { return 0 }, Items: []item{w}, Strays: strays}
		return protocols.LuckyQueue[int]{O: props.SetOf(m, "O", start)}.Decide
	})
}

func TestTestAndSetUnderTheScheduler(t *testing.T) {
	hurryUnderRace(t)
	props.CheckTestAndSet(t, 3, func(m *props.Memory) func(id int) bool {
		set := props.SetOf(m, "O", props.Start[item]{Items: []item{w}, Strays: strays})
		return func(int) bool { return protocols.TestAndSet(set, w) }
	})
}

func TestDuelUnderTheScheduler(t *testing.T) {
	hurryUnderRace(t)
	props.CheckTestAndSet(t, 2, func(m *props.Memory) func(id int) bool {
		c := figure1In(m, m.Set("O"))
		return func(id int) bool { return protocols.Duel(c, id) }
	})
}

func TestTournamentUnderTheScheduler(t *testing.T) {
	hurryUnderRace(t)
	props.CheckTestAndSet(t, 5, func(m *props.Memory) func(id int) bool {
		return func(id int) bool { return protocols.Tournament(m, id) }
	})
}

func TestTournamentNeedsItsDoorway(t *testing.T) {
	// The budget keeps a slow machine from giving up, and the shard goes straight to the random phase.
	t.Setenv("CONSET_BUDGET", "30s")
	t.Setenv("CONSET_SHARD", "1/2")
	report, err := props.RunTestAndSet(4, func(m *props.Memory) func(id int) bool {
		return func(id int) bool { return protocols.TournamentWithoutDoorway(m, id) }
	})
	require.NoError(t, err)
	require.NotNil(t, report.Failure)
	assert.Regexp(t, `^not linearizable: process \d loses before the winner, process \d, has started$`, report.Failure.Reason)
	assert.Equal(t, 4, report.Failure.Calls, "no fewer processes can show it")
}

func TestFigure2AsPrintedFailsForEveryF(t *testing.T) {
	choices := 0
	byTag := func(i item) int { return map[byte]int{'P': 0, 'Q': 1}[i.Tag[0]] }
	for form0 := range model.Forms(2) {
		for form1 := range model.Forms(2) {
			f := [2]model.F[item]{model.FormF(form0, byTag), model.FormF(form1, byTag)}
			tally, err := protocheck.ForConsensus(func(m *protocheck.Memory) func(id, input int) int {
				sets := [2]protocols.Set[item]{protocheck.FixedSetOf(m, "O0", "", f[0], nil, nil), protocheck.FixedSetOf(m, "O1", "", f[1], nil, nil)}
				return protocols.Figure2AsPrinted[int]{O: sets, F: f}.Decide
			}).Exhaust(protocheck.Scope{Processes: 2}, protocheck.Limit{})
			require.NoError(t, err)
			assert.NotNil(t, tally.Found, "F are %v and %v", form0, form1)
			choices++
		}
	}
	assert.Equal(t, 16, choices)
}

func judgeSplit(ways []protocols.Direction) error {
	count := map[protocols.Direction]int{}
	for _, way := range ways {
		count[way]++
	}
	if count[protocols.Stop] > 1 || count[protocols.Left] == len(ways) || count[protocols.Right] == len(ways) {
		return fmt.Errorf("the processes go %v", ways)
	}
	return nil
}

// steppedRegister takes one step for each call.
type steppedRegister struct {
	run     *sched.Run
	object  sched.Object
	value   int
	written bool
}

func (r *steppedRegister) Read() (int, bool) {
	r.run.Step(&r.object, sched.Read, "Read")
	return r.value, r.written
}

func (r *steppedRegister) Write(value int) {
	r.run.Step(&r.object, sched.Write, "Write")
	r.value, r.written = value, true
}

// splitThreeWays sends three processes through one splitter on every schedule,
// and returns the number of those and the set of outcomes.
func splitThreeWays(t testing.TB, strategy sched.Strategy) (schedules int, outcomes map[[3]protocols.Direction]bool) {
	outcomes = map[[3]protocols.Direction]bool{}
	result := sched.Explore(func(r *sched.Run) error {
		s := protocols.Splitter{X: &steppedRegister{run: r}, Y: &steppedRegister{run: r}}
		var ways [3]protocols.Direction
		for id := range ways {
			r.Go("process", func() { ways[id] = s.Split(id) })
		}
		r.Wait()
		outcomes[ways] = true
		return judgeSplit(ways[:])
	}, sched.Options{Strategy: strategy, KeepGoing: true})
	require.Nil(t, result.Failure)
	require.True(t, result.Complete)
	require.Equal(t, strategy, result.Strategy)
	return result.Runs, outcomes
}

func TestSplitterUnderTheScheduler(t *testing.T) {
	full, outcomes := splitThreeWays(t, sched.Exhaustive)
	reduced, reducedOutcomes := splitThreeWays(t, sched.Reduced)
	assert.Equal(t, outcomes, reducedOutcomes)
	assert.GreaterOrEqual(t, full, 10*reduced)
}

// BenchmarkReduction compares the searches on a splitter, whose three processes share both its registers.
func BenchmarkReduction(b *testing.B) {
	for _, strategy := range []sched.Strategy{sched.Exhaustive, sched.Reduced} {
		b.Run(strategy.String(), func(b *testing.B) {
			var schedules int
			for b.Loop() {
				schedules, _ = splitThreeWays(b, strategy)
			}
			b.ReportMetric(float64(schedules), "schedules")
		})
	}
}
