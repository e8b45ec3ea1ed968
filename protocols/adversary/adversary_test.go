package adversary

import (
	"fmt"
	"hash/crc32"
	"math"
	"math/bits"
	"math/rand/v2"
	"runtime"
	"slices"
	"strconv"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/conset/conset/linearize"
	"github.com/conset/conset/model"
	"github.com/conset/conset/protocols"
)

type (
	intSet  = protocols.Set[int]
	intSets = func(key int) intSet
)

func insertTwice(set intSet, _, input int) int {
	set.Insert(input)
	set.Insert(input)
	first, _ := set.Remove()
	return first
}

// scripted runs one script for each process, on items that are twice the value
// plus the id. It adopts the other's input on removing an item of theirs.
func scripted(scripts ...script) func(intSet, int, int) int {
	return func(set intSet, id, input int) int {
		for _, value := range scripts[id] {
			if value != take {
				set.Insert(2*value + id)
			} else if item, ok := set.Remove(); ok && item%2 != id {
				return 1 - input
			}
		}
		return input
	}
}

func TestTheorem1OnRunsOf2000Steps(t *testing.T) {
	const steps, values = 2000, 6
	for seed := range uint64(4) {
		r := rand.New(rand.NewPCG(seed, 7))
		f := randomF(r, 2*values)
		defeat, err := Theorem1(f, scripted(randomScript(r, steps, values), randomScript(r, steps, values)), 0, 1)
		require.NoError(t, err, "seed %d", seed)
		assert.Len(t, defeat.Schedule, 2*steps)
	}
}

func TestTheorem1TakesAnyItemsAndInputs(t *testing.T) {
	t.Run("no steps", func(t *testing.T) {
		defeat, err := Theorem1(queueF, func(_ intSet, _, input int) int { return input }, 0, 1)
		require.NoError(t, err)
		assert.Empty(t, defeat.Schedule)
	})
	t.Run("items that are not comparable, nil or unlike themselves", func(t *testing.T) {
		_, err := Theorem1(func([]any) int { return 0 }, func(set protocols.Set[any], _ int, input any) any {
			for _, item := range []any{nil, math.NaN(), []int{1}, new(int)} {
				set.Insert(item)
				set.Remove()
			}
			return input
		}, nil, any("x"))
		assert.NoError(t, err)
	})
	t.Run("text stays text", func(t *testing.T) {
		defeat, err := Theorem1(func([]string) int { return 0 }, func(set protocols.Set[string], _ int, input string) string {
			set.Insert(input)
			return input
		}, "\x1b[2J", "b")
		require.NoError(t, err)
		assert.NotContains(t, defeat.String(), "\x1b")
	})
}

func TestTheorem1OutsideItsTerms(t *testing.T) {
	runs := 0
	for name, c := range map[string]struct {
		f      model.F[int]
		decide func(set intSet, id, input int) int
		want   string
	}{
		"loses alone": {queueF, func(intSet, int, int) int { return 10 },
			"process 1 loses alone: it decides 10, and the only input is 11"},
		"never ends": {queueF, func(set intSet, _, _ int) int {
			for {
				func() {
					defer func() { _ = recover() }()
					set.Remove()
				}()
			}
		}, "process 0 never ends alone: it is still running after 100,000 steps"},
		"panics": {queueF, func(intSet, int, int) int { panic("no") }, "process 0 panics: no"},
		"exits": {queueF, func(intSet, int, int) int { runtime.Goexit(); return 0 },
			"process 0 ends its goroutine without an answer"},
		"remembers": {queueF, func(set intSet, _, input int) int {
			runs++
			set.Insert(runs)
			return input
		}, "process 0 ran alone twice, and its step 1 was Insert(1) and then Insert(2)"},
		"F out of range": {func(items []int) int { return len(items) }, insertTwice,
			"F returns 2 for [10 10]: want an index from 0 to 1"},
		"F panics":       {func([]int) int { panic("no") }, insertTwice, "F panics on [10 10]: no"},
		"F inconsistent": {func(items []int) int { return len(items) / 2 }, insertTwice, "F is not consistent"},
	} {
		t.Run(name, func(t *testing.T) {
			_, err := Theorem1(c.f, c.decide, 10, 11)
			require.ErrorIs(t, err, ErrOutsideTerms)
			assert.ErrorContains(t, err, c.want)
		})
	}
}

func TestBadArguments(t *testing.T) {
	_, err := Theorem1(queueF, insertTwice, 1, 1)
	assert.ErrorContains(t, err, "both inputs are 1")
	_, err = Theorem1(nil, insertTwice, 0, 1)
	assert.ErrorContains(t, err, "is nil")
	_, err = Theorem2[int, int](model.Queue(), nil)
	assert.EqualError(t, err, "the candidate is nil")
	_, err = Theorem2(model.Bag(), func(intSets, int) bool { return true })
	assert.EqualError(t, err, "outside the theorem's terms: the spec is bag: want model.Queue() or model.Stack()")
}

// duel is a test-and-set that no two processes with different n low bits of sides both win.
func duel(sets intSets, n, sides int) bool {
	for bit := range n {
		side := sides >> bit & 1
		sets(2*bit + side).Insert(1)
		if _, raised := sets(2*bit + 1 - side).Remove(); raised {
			return false
		}
	}
	return true
}

func TestTheorem2FindsTwinsAmongIDs(t *testing.T) {
	hash := func(id int) int { return int(crc32.ChecksumIEEE([]byte(strconv.Itoa(id))) >> 1) }
	signTwice := func(set intSet, id int) bool { return insertTwice(set, id, id) == id }
	for name, c := range map[string]struct {
		testAndSet func(sets intSets, id int) bool
		// alike is a number that the twins must have in common.
		alike func(id int) int
	}{
		"one set":      {func(s intSets, id int) bool { return signTwice(s(0), id) }, func(int) int { return 0 }},
		"a set per id": {func(s intSets, id int) bool { return signTwice(s(id), id) }, func(int) int { return 0 }},
		"low bits":     {func(s intSets, id int) bool { return duel(s, 20, id) }, func(id int) int { return id % (1 << 20) }},
		"modulus":      {func(s intSets, id int) bool { return duel(s, 14, id%10007) }, func(id int) int { return id % 10007 }},
		"hash":         {func(s intSets, id int) bool { return duel(s, 16, hash(id)) }, func(id int) int { return hash(id) % (1 << 16) }},
	} {
		for _, spec := range []model.Spec{model.Queue(), model.Stack()} {
			t.Run(fmt.Sprint(name, "/", spec), func(t *testing.T) {
				defeat, err := Theorem2(spec, c.testAndSet)
				require.NoError(t, err)
				assert.NotEqual(t, defeat.IDs[0], defeat.IDs[1])
				assert.Equal(t, c.alike(defeat.IDs[0]), c.alike(defeat.IDs[1]))
			})
		}
	}
}

func TestLockStepLetsTheSecondProcessPopFirst(t *testing.T) {
	signTwice := func(sets intSets, id int) bool { return insertTwice(sets(0), id, id) == id }
	for spec, want := range map[string][]int{"queue": {0, 1, 0, 1, 0, 1}, "stack": {0, 1, 0, 1, 1, 0}} {
		parsed, err := model.ParseSpec(spec)
		require.NoError(t, err)
		defeat, err := Theorem2(parsed, signTwice)
		require.NoError(t, err)
		assert.Equal(t, want, defeat.Schedule, spec)
	}
}

func onQueues(testAndSet func(intSets, int) bool) program {
	return func(p *process) any { return testAndSet(supply[int, int](p, "queue", ""), p.id) }
}

func TestTheorem2OutsideItsTerms(t *testing.T) {
	small := limits{soloSteps: 1000, searchSteps: 100_000, patience: time.Minute}
	for name, c := range map[string]struct {
		testAndSet func(intSets, int) bool
		want       string
	}{
		"loses alone": {func(s intSets, id int) bool { return duel(s, 3, id) && id != 5 }, "process 5 loses alone"},
		"never ends": {func(s intSets, _ int) bool {
			for {
				s(0).Remove()
			}
		}, "process 0 never ends alone"},
		"steps grow with the id": {func(s intSets, id int) bool {
			for range 20 * (id + 1) {
				s(0).Remove()
			}
			return true
		}, "not isolation-bounded: alone, process 0 takes 20 steps, process 49 takes 1,000, and process 50 over 1,000"},
		"steps grow with the id's width": {func(s intSets, id int) bool {
			width := bits.Len(uint(id))
			return duel(s, 6, width) && duel(func(key int) intSet { return s(-1 - key) }, width, id)
		}, "not isolation-bounded"},
	} {
		t.Run(name, func(t *testing.T) {
			_, err := small.defeatTestAndSet("queue", onQueues(c.testAndSet))
			require.ErrorIs(t, err, ErrOutsideTerms)
			assert.ErrorContains(t, err, c.want)
		})
	}
}

func TestTheorem2SaysWhenItGivesUp(t *testing.T) {
	small := limits{soloSteps: 1000, searchSteps: 20_000, patience: time.Minute}
	_, err := small.defeatTestAndSet("queue", onQueues(func(s intSets, id int) bool { return duel(s, 63, id) }))
	require.ErrorContains(t, err, "undecided")
	assert.NotErrorIs(t, err, ErrOutsideTerms)
}

func TestACandidateThatTakesNoStepIsAbandoned(t *testing.T) {
	release := make(chan struct{})
	defer close(release)
	_, err := limits{1000, 1000, 10 * time.Millisecond}.alone(func(*process) any { return <-release }, 0)
	assert.EqualError(t, err, "outside the theorem's terms: process 0 never ends alone: it has taken no step for 10ms")
}

// forgetful is a register that keeps nothing, and an empty set.
type forgetful struct{}

func (forgetful) Write(int)           {}
func (forgetful) Insert(int)          {}
func (forgetful) Read() (int, bool)   { return 0, false }
func (forgetful) Remove() (int, bool) { return 0, false }

func TestCorollariesOutsideTheirTerms(t *testing.T) {
	_, err := Corollary1(model.Queue(), func(intSets, int) protocols.Register[int] { return forgetful{} })
	assert.EqualError(t, err, "outside the theorem's terms: the candidate is wrong alone: process 0 reads unwritten from a register that is 0")
	_, err = Corollary2(model.Stack(), 7, func(intSets, int) intSet { return forgetful{} })
	assert.EqualError(t, err, "outside the theorem's terms: process 0 loses alone: its first Remove gives null, not 7")
}

func TestReplayRejectsAScheduleThatAProcessNotices(t *testing.T) {
	prog := func(p *process) any { return insertTwice(open(p, place{}, queueF), p.id, p.id) }
	var solos [2]solo
	for id := range solos {
		var err error
		solos[id], err = defaultLimits.alone(prog, id)
		require.NoError(t, err)
	}
	replay := func(order ...int) error {
		_, _, err := defaultLimits.replay(prog, solos, order, strconv.Itoa)
		return err
	}
	assert.NoError(t, replay(0, 1, 0, 1, 0, 1))
	assert.ErrorContains(t, replay(0, 0, 0, 1, 1, 1), "its step 3 was Remove() = 1 and then Remove() = 0")
	assert.ErrorContains(t, replay(0, 1, 0, 1, 0), "process 1 ran alone and then beside another, and it did not end")
}

func TestACandidateThatChangesInTheReplayIsNotDefeated(t *testing.T) {
	const soloRuns = 4
	for want, cheat := range map[string]func(set intSet, input int) int{
		"it went on past its last step":        func(set intSet, input int) int { set.Remove(); set.Remove(); return input },
		"was Remove() = null and then missing": func(_ intSet, input int) int { return input },
		"its answer was 0 and then 1":          func(set intSet, _ int) int { set.Remove(); return 1 },
		"panics: no, but only beside another":  func(intSet, int) int { panic("no") },
	} {
		runs := 0
		_, err := Theorem1(queueF, func(set intSet, _, input int) int {
			if runs++; runs > soloRuns {
				return cheat(set, input)
			}
			set.Remove()
			return input
		}, 0, 1)
		assert.ErrorIs(t, err, ErrOutsideTerms)
		assert.ErrorContains(t, err, want)
	}
}

func TestOnlyAViolationIsADefeat(t *testing.T) {
	for _, verdict := range []linearize.Verdict{linearize.Linearizable, linearize.Undecided} {
		_, err := new(Defeat).confirm(verdict, nil)
		assert.Error(t, err)
	}
}

func TestIDsAreDistinct(t *testing.T) {
	var first []int
	for id := range ids {
		if first = append(first, id); len(first) == 50_000 {
			break
		}
	}
	slices.Sort(first)
	assert.Len(t, slices.Compact(first), 50_000)
}
