package props_test

import (
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/conset/conset/model/sched/atomic"
	"github.com/conset/conset/model/sched/sync"
	"github.com/conset/conset/props"
	"github.com/conset/conset/protocols"
)

type (
	decider     = func(id, input int) int
	protocolRun = func() (props.Report, error)
)

func consensusRun(processes int, build func(*props.Memory) decider, options ...props.ProtocolOption) protocolRun {
	return func() (props.Report, error) { return props.RunConsensus(processes, build, options...) }
}

func testAndSetRun(processes int, build func(*props.Memory) func(int) bool, options ...props.ProtocolOption) protocolRun {
	return func() (props.Report, error) { return props.RunTestAndSet(processes, build, options...) }
}

func stateless(decide decider) func(*props.Memory) decider {
	return func(*props.Memory) decider { return decide }
}

// firstRemover is consensus for two if the prize is the first item to leave the set.
func firstRemover(m *props.Memory, set protocols.Set[string]) decider {
	return func(id, input int) int {
		m.Register(fmt.Sprint("R", id)).Write(input)
		if item, _ := set.Remove(); item == "prize" {
			return input
		}
		if theirs, ok := m.Register(fmt.Sprint("R", 1-id)).Read(); ok {
			return theirs
		}
		return input
	}
}

func prizeQueue(m *props.Memory) decider { return firstRemover(m, props.QueueOf(m, "Q", "prize")) }

// byCompareAndSwap is consensus for any number of processes, unless one proposes none.
func byCompareAndSwap(none int64) func(*props.Memory) decider {
	return func(*props.Memory) decider {
		var cell atomic.Int64
		cell.Store(none)
		return func(_, input int) int {
			cell.CompareAndSwap(none, int64(input))
			return int(cell.Load())
		}
	}
}

func readThenWrite(m *props.Memory) decider {
	return func(_, input int) int {
		if v, ok := m.Register("R").Read(); ok {
			return v
		}
		m.Register("R").Write(input)
		return input
	}
}

var faultyProtocols = map[string]struct {
	run protocolRun
	// The reason and the size are patterns, and shown is part of the drawing.
	reason, shown, size string
}{
	"agreement":                {consensusRun(3, readThenWrite), "no agreement: process 1 decides 20 and process 0 decides 10", "", "2 processes, 4 steps, 1 preemption"},
	"validity":                 {consensusRun(2, stateless(func(int, int) int { return 7 })), "no validity: process 0 decides 7, which no process proposed", "", "1 process, 0 steps, 0 preemptions"},
	"validity on given inputs": {consensusRun(2, stateless(func(int, int) int { return 0 }), props.Inputs(0, 1)), "no validity: process 0 decides 0, which no process proposed", "", "1 process, 0 steps, 0 preemptions"},
	"waiting for a leader": {consensusRun(2, func(m *props.Memory) decider {
		return func(id, input int) int {
			if id == 0 {
				m.Register("R").Write(input)
			}
			for {
				if v, ok := m.Register("R").Read(); ok {
					return v
				}
			}
		}
	}), "not wait-free: process 1 has not returned after 1,000 steps", "", "1 process, 1,000 steps, 0 preemptions"},
	"waiting for the winner": {consensusRun(2, func(m *props.Memory) decider {
		queue := props.QueueOf(m, "Q", "prize")
		return func(_, input int) int {
			if _, won := queue.Remove(); won {
				m.Register("R").Write(input)
			}
			for {
				if v, ok := m.Register("R").Read(); ok {
					return v
				}
			}
		}
	}), "not wait-free: process 1 has not returned after 1,000 steps", "Q starts as [prize], and is a queue", "2 processes, 1,001 steps, 0 preemptions, 1 crashed"},
	"a lock": {consensusRun(2, func(m *props.Memory) decider {
		var lock sync.Mutex
		decide := readThenWrite(m)
		return func(id, input int) int {
			lock.Lock()
			defer lock.Unlock()
			return decide(id, input)
		}
	}), `not wait-free: process 1 waits for ever, at protocol_test.go:\d+ Mutex.Lock`, "  waits at protocol_test.go", `2 processes, \d steps?, 0 preemptions, 1 crashed`},
	"a spin on an atomic": {testAndSetRun(2, func(*props.Memory) func(int) bool {
		var taken, done atomic.Bool
		return func(int) bool {
			won := !taken.Swap(true)
			for !won && !done.Load() {
				continue
			}
			done.Store(true)
			return won
		}
	}), `not wait-free: process 1 never returns, at protocol_test.go:\d+ Bool.Load`, "", `2 processes, [\d,]+ steps, 0 preemptions, 1 crashed`},
	"a bound that the protocol recovers from": {testAndSetRun(2, func(m *props.Memory) func(int) bool {
		return func(int) bool {
			defer func() { _ = recover() }()
			for {
				m.Register("R").Write(1)
			}
		}
	}, props.StepBound(2)), "not wait-free: process 0 has not returned after 2 steps", "", "1 process, 2 steps, 0 preemptions"},
	"only a third process": {consensusRun(3, func(m *props.Memory) decider {
		queue := props.QueueOf(m, "Q", "prize")
		return func(id, input int) int {
			m.Register(fmt.Sprint("R", id)).Write(input)
			if _, won := queue.Remove(); !won {
				for other := range 3 {
					if v, ok := m.Register(fmt.Sprint("R", other)).Read(); ok && other != id {
						return v
					}
				}
			}
			return input
		}
	}), `no agreement: process \d decides \d0 and process \d decides \d0`, "Q starts as [prize], and is a queue", `3 processes, \d+ steps, 0 preemptions`},
	"only a stack": {consensusRun(2, func(m *props.Memory) decider {
		return firstRemover(m, props.SetOf(m, "O", props.Start[string]{Items: []string{"prize", "blank"}}))
	}), "no agreement: process 0 decides 10 and process 1 decides 20", "O starts as [prize blank], and is a stack", "2 processes, 5 steps, 0 preemptions"},
	"only a priority queue": {testAndSetRun(2, func(m *props.Memory) func(int) bool {
		prize := props.QueueOf(m, "Q", "prize")
		return func(id int) bool {
			first, _ := props.SetOf(m, fmt.Sprint("O", id), props.Start[string]{Items: []string{"x", "y", "z"}}).Remove()
			_, won := prize.Remove()
			return won && first != "y"
		}
	}), `no validity: process \d loses alone`, "starts as [x y z], and is a set whose F gives out lifo(x y), then z", "1 process, 2 steps, 0 preemptions"},
	"only many strays": {testAndSetRun(2, func(m *props.Memory) func(int) bool {
		set := props.SetOf(m, "O", props.Start[int]{Items: []int{9}, Strays: []int{1, 2}})
		return func(int) bool {
			for range 5 {
				if item, _ := set.Remove(); item == 9 {
					return true
				}
			}
			return false
		}
	}), "no validity: process 0 loses alone", "O starts as [9 1 2 1 2 1], and is a stack", "1 process, 5 steps, 0 preemptions"},
	"only the input 0": {consensusRun(2, byCompareAndSwap(0)), `no agreement: process \d decides 0 and process \d decides \d+`, "", "2 processes, 4 steps, 0 preemptions"},
	"two winners":      {testAndSetRun(2, func(*props.Memory) func(int) bool { return func(int) bool { return true } }), "no agreement: processes 0 and 1 both win", "", "2 processes, 0 steps, 0 preemptions"},
	"no winner": {testAndSetRun(2, func(m *props.Memory) func(int) bool {
		return func(id int) bool {
			m.Register(fmt.Sprint("R", id)).Write(1)
			_, rival := m.Register(fmt.Sprint("R", 1-id)).Read()
			return !rival
		}
	}), "no validity: every process loses", "", "2 processes, 4 steps, 1 preemption"},
	"a loser before the winner": {testAndSetRun(3, func(m *props.Memory) func(int) bool {
		heat, final := props.QueueOf(m, "heat", "pass"), props.QueueOf(m, "final", "prize")
		return func(id int) bool {
			if id < 2 {
				if _, passed := heat.Remove(); !passed {
					return false
				}
			}
			_, won := final.Remove()
			return won
		}
	}), "not linearizable: process 1 loses before the winner, process 2, has started", "heat starts as [pass], and is a queue", "3 processes, 4 steps, 1 preemption"},
	"a goroutine that ends": {consensusRun(2, stateless(func(int, int) int { runtime.Goexit(); return 0 })),
		"a process ends its goroutine without an answer, .*", "", "1 process, 0 steps, 0 preemptions"},
	"a panic": {consensusRun(2, func(m *props.Memory) decider {
		m.Register("R\x1b[2J").Write(5)
		return func(id, input int) int {
			if id == 1 {
				panic("no\nway")
			}
			return input
		}
	}), `process 1 panics: no\\nway \(protocol_test.go:\d+\)`, `R\x1b[2J is a register that starts as 5`, "1 process, 0 steps, 0 preemptions"},
}

func TestFaultyProtocolsShrinkToTheirMinimumAndReplay(t *testing.T) {
	for name, c := range faultyProtocols {
		t.Run(name, func(t *testing.T) {
			report, err := c.run()
			require.NoError(t, err)
			found := report.Failure
			require.NotNil(t, found, "%v", report)
			assert.Regexp(t, "^"+c.reason+"$", found.Reason)
			assert.Contains(t, found.Detail, c.shown)
			assert.Regexp(t, "\nshrunk: "+c.size+"$", found.Detail)
			assert.Less(t, strings.Count(found.Detail, "\n"), 40)

			t.Setenv("CONSET_REPLAY", found.Replay)
			again, err := c.run()
			require.NoError(t, err)
			require.NotNil(t, again.Failure)
			assert.Equal(t, strings.Replace(found.String(), "shrunk", "replayed from CONSET_REPLAY", 1), again.Failure.String())
		})
	}
}

func TestAProtocolThatBlocksOutOfSightIsNotWaitFree(t *testing.T) {
	t.Parallel()
	never := make(chan int)
	defer close(never)
	report, err := props.RunConsensus(2, stateless(func(int, int) int { return <-never }))
	require.NoError(t, err)
	require.NotNil(t, report.Failure)
	assert.Regexp(t, `^not wait-free: a process blocks or loops without taking a step \(protocol_test.go:\d+\)$`, report.Failure.Reason)
}

func TestCorrectProtocolsPassAndSayWhatRan(t *testing.T) {
	for summary, run := range map[string]protocolRun{
		"2 processes$": consensusRun(2, prizeQueue, props.StepBound(3)),
		"2 processes and for 3 processes and for 4 processes$": consensusRun(6, byCompareAndSwap(-1)),
		"2 processes and for 3 processes$":                     consensusRun(3, byCompareAndSwap(0), props.Inputs(1, 2)),
		`2 processes \(every F\)$`: consensusRun(2, func(m *props.Memory) decider {
			set := props.SetOf(m, "O", props.Start[int]{Items: []int{1, 2}})
			return firstRemover(m, renamed{set, 1 + set.F([]int{1, 2})})
		}),
	} {
		report, err := run()
		require.NoError(t, err)
		require.Nil(t, report.Failure)
		require.Len(t, report.Covered, 2)
		// A slow machine cuts a search short, which the report must then say.
		if exhaustive := report.Covered[0]; exhaustive.Undecided == 0 {
			assert.Regexp(t, "cover every schedule and crash for "+summary, exhaustive.Summary)
		} else {
			assert.Contains(t, exhaustive.Summary, "finish")
		}
		assert.Positive(t, report.Covered[1].Schedules)
	}
}

// renamed calls one item of a set the prize.
type renamed struct {
	set   protocols.Set[int]
	prize int
}

func (renamed) Insert(string) { panic("not called") }

func (r renamed) Remove() (string, bool) {
	item, ok := r.set.Remove()
	return map[int]string{r.prize: "prize"}[item], ok
}

func TestMisuseOfAProtocolCheckIsNamed(t *testing.T) {
	var outlives atomic.Int64
	var kept protocols.Set[string]
	var unseen int
	for want, run := range map[string]protocolRun{
		"the function that builds the protocol is nil":                    consensusRun(2, nil),
		"the function that builds the protocol returns nil":               testAndSetRun(2, func(*props.Memory) func(int) bool { return nil }),
		"the function that builds the protocol panics: oops (protocol_te": consensusRun(2, func(*props.Memory) decider { panic("oops") }),
		"a check of 1 process: want from 2 to 1,024":                      consensusRun(1, prizeQueue),
		"StepBound(0): want at least 1 step":                              consensusRun(2, prizeQueue, props.StepBound(0)),
		"Inputs is given [3 3]: want at least two values":                 consensusRun(2, prizeQueue, props.Inputs(3, 3)),
		"a test-and-set has no inputs":                                    testAndSetRun(2, func(*props.Memory) func(int) bool { return nil }, props.Inputs(0, 1)),
		`two objects of different kinds or item types are named "R1"`: consensusRun(2, func(m *props.Memory) decider {
			return firstRemover(m, props.QueueOf(m, "R1", "prize"))
		}),
		`the F of set "O" returns 1 for [prize]`: consensusRun(2, func(m *props.Memory) decider {
			return firstRemover(m, props.SetOf(m, "O", props.Start[string]{F: func(items []string) int { return len(items) }, Items: []string{"prize"}}))
		}),
		`set "O" holds NaN`: consensusRun(2, func(m *props.Memory) decider {
			props.SetOf(m, "O", props.Start[float64]{Items: []float64{1, math.NaN()}}).Remove()
			return prizeQueue(m)
		}),
		"make all state afresh": testAndSetRun(2, func(*props.Memory) func(int) bool {
			return func(int) bool { return outlives.Add(1) == 1 }
		}),
		"keep no object from one run to the next": consensusRun(2, func(m *props.Memory) decider {
			if kept == nil {
				kept = props.QueueOf(m, "Q", "prize")
			}
			return firstRemover(m, kept)
		}),
		"no process took a step": testAndSetRun(2, func(*props.Memory) func(int) bool {
			unseen = 0
			return func(int) bool { unseen++; return unseen == 1 }
		}),
	} {
		_, err := run()
		assert.ErrorContains(t, err, want)
	}
}

func TestProtocolReplayOfVersion1(t *testing.T) {
	const literal = "1:consensus:f.O=1&in=10.20&p=0.1&run=1:"
	t.Setenv("CONSET_REPLAY", literal)
	report, err := faultyProtocols["only a stack"].run()
	require.NoError(t, err)
	require.NotNil(t, report.Failure)
	assert.Equal(t, literal, report.Failure.Replay)

	report, err = props.RunConsensus(2, prizeQueue)
	require.NoError(t, err)
	assert.Equal(t, "replay: 1 schedule, replayed from CONSET_REPLAY", report.String())
}

func TestBadProtocolReplaysAreRefused(t *testing.T) {
	for replay, want := range map[string]string{
		"1:consensus:in=10.20&p=0.1":               "cut short or damaged",
		"1:consensus:in=10&p=0.1&run=1:":           "cut short or damaged",
		"1:consensus:in=10.20&p=0.0&run=1:":        "cut short or damaged",
		"1:consensus:f.O=-1&in=10.20&p=0.1&run=1:": "cut short or damaged",
		"1:consensus:in=10.20&p=0.1&run=1:3q":      `"3q", not a move`,
		"1:consensus:in=10.20&p=0.2&run=1:":        "another check: it has a process 2",
		"1:test-and-set:in=0&p=0&run=1:":           `another check: its kind is "test-and-set"`,
	} {
		t.Setenv("CONSET_REPLAY", replay)
		_, err := props.RunConsensus(2, prizeQueue)
		assert.ErrorContains(t, err, want, replay)
	}
}

func TestProtocolCampaignSettings(t *testing.T) {
	// The first cases that a check samples, as the inputs that process 0 is given.
	sampled := func(seed, shard string) (inputs []int, report props.Report) {
		t.Setenv("CONSET_SEED", seed)
		t.Setenv("CONSET_SHARD", shard)
		report, err := props.RunConsensus(2, func(m *props.Memory) decider {
			decide := prizeQueue(m)
			return func(id, input int) int {
				if id == 0 && len(inputs) < 300 {
					inputs = append(inputs, input)
				}
				return decide(id, input)
			}
		})
		require.NoError(t, err)
		require.Nil(t, report.Failure)
		return inputs, report
	}
	first, report := sampled("7", "1/3")
	assert.Equal(t, "left to shard 0", report.Covered[0].Summary)
	assert.Contains(t, report.Covered[1].Summary, "(seed 7, shard 1/3)")
	again, _ := sampled("7", "1/3")
	otherShard, _ := sampled("7", "2/3")
	otherSeed, _ := sampled("8", "1/3")
	assert.Equal(t, first, again)
	assert.NotEqual(t, first, otherShard)
	assert.NotEqual(t, first, otherSeed)

	t.Setenv("CONSET_BUDGET", "1ns")
	_, report = sampled("7", "0/3")
	assert.Equal(t, 1, report.Covered[1].Cases)
	assert.Contains(t, report.Covered[0].Summary, "too few to finish even the smallest search")
	assert.Equal(t, 1, report.Covered[0].Undecided)
}

// TestProtocolOfAUser is run by the test below, in a process of its own.
func TestProtocolOfAUser(t *testing.T) {
	switch os.Getenv("USERS_PROTOCOL") {
	case "wrong":
		t.Run("it's (wrong)", func(t *testing.T) { props.CheckConsensus(t, 2, readThenWrite) })
	default:
		t.Run("it's (wrong)", func(t *testing.T) { props.CheckConsensus(t, 2, prizeQueue) })
	}
}

func TestAFailingProtocolIsSavedAndItsCommandReplaysIt(t *testing.T) {
	if _, err := exec.LookPath("sh"); err != nil {
		t.Skip("the replay command is for a POSIX shell")
	}
	binary, err := os.Executable()
	require.NoError(t, err)
	// This go takes "test -run PATTERN PACKAGE" and saves building the binary again.
	dir := t.TempDir()
	require.NoError(t, os.WriteFile(filepath.Join(dir, "go"), []byte("#!/bin/sh\nexec \"$BINARY\" -test.v -test.run \"$3\"\n"), 0o755))
	shell := func(protocol, command string) (output string, passed bool) {
		cmd := exec.CommandContext(t.Context(), "sh", "-c", command)
		cmd.Dir, cmd.Env = dir, append(os.Environ(), "BINARY="+binary, "USERS_PROTOCOL="+protocol, "PATH="+dir+":"+os.Getenv("PATH"))
		out, err := cmd.CombinedOutput()
		return string(out), err == nil
	}
	const plain, reason = "go test -run TestProtocolOfAUser .", "no agreement: process 1 decides 20 and process 0 decides 10"

	first, passed := shell("wrong", plain)
	require.False(t, passed)
	assert.Contains(t, first, reason)
	assert.Contains(t, first, "saved: testdata/conset/TestProtocolOfAUser/")
	command := regexp.MustCompile(`replay: (.*)`).FindStringSubmatch(first)
	require.NotNil(t, command, first)

	for command, origin := range map[string]string{command[1]: "replayed from CONSET_REPLAY", plain: "saved in testdata/conset/"} {
		output, passed := shell("wrong", command)
		assert.False(t, passed)
		assert.Contains(t, output, reason)
		assert.Contains(t, output, origin)

		output, passed = shell("mended", command)
		assert.True(t, passed, output)
		assert.Contains(t, output, "1 schedule, "+origin)
	}
}
