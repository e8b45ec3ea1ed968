package sched_test

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/conset/conset/model/sched"
)

// writers has each process write its letter so many times, and judges the word.
func writers(steps []int, judge func(word string) error) sched.Program {
	return func(r *sched.Run) error {
		var page sched.Object
		var word []byte
		for i, n := range steps {
			r.Go(string(rune('a'+i)), func() {
				for range n {
					r.Step(&page, sched.Write, "write")
					word = append(word, byte('a'+i))
				}
			})
		}
		r.Wait()
		return judge(string(word))
	}
}

func anyWord(string) error { return nil }

func forbid(part string) func(string) error {
	return func(word string) error {
		if strings.Contains(word, part) {
			return errors.New(word)
		}
		return nil
	}
}

func TestEveryInterleavingRunsOnce(t *testing.T) {
	for _, c := range []struct {
		steps []int
		want  int
	}{{[]int{4, 4}, 70}, {[]int{1, 1, 1}, 6}, {[]int{2, 2, 2}, 90}, {[]int{3}, 1}, {nil, 1}, {[]int{4, 4, 4}, 34650}} {
		for _, options := range []sched.Options{{}, {KeepGoing: true}, {Strategy: sched.Reduced}} {
			t.Run(fmt.Sprint(c.steps, options.Strategy, options.KeepGoing), func(t *testing.T) {
				words, last := map[string]int{}, ""
				options.Visit = func(sched.Outcome) { words[last]++ }
				result := sched.Explore(writers(c.steps, func(w string) error { last = w; return nil }), options)
				assert.Equal(t, c.want, result.Runs)
				assert.Equal(t, c.want, len(words))
				assert.True(t, result.Complete)
				assert.Equal(t, math.MaxInt, result.Bound)
			})
		}
	}
}

func TestFailureIsFoundShrunkAndReplayed(t *testing.T) {
	program := writers([]int{6, 6, 6}, forbid("abab"))
	for _, strategy := range []sched.Strategy{sched.Exhaustive, sched.Reduced, sched.PCT, sched.Random} {
		t.Run(strategy.String(), func(t *testing.T) {
			result := sched.Explore(program, sched.Options{Strategy: strategy, MaxRuns: 100_000})
			require.NotNil(t, result.Failure)
			assert.False(t, result.Complete)
			assert.False(t, result.Nondeterministic)

			shrunk, minimal := sched.Shrink(program, *result.Failure, sched.Options{})
			assert.True(t, minimal)
			assert.Equal(t, 2, shrunk.Preemptions)
			for _, want := range []sched.Outcome{*result.Failure, shrunk} {
				got, err := sched.Replay(program, want.Schedule, sched.Options{})
				require.NoError(t, err)
				assert.Equal(t, want, got)
			}
		})
	}
}

func TestFollow(t *testing.T) {
	program := writers([]int{2, 2}, forbid(""))
	for word, ids := range map[string][]int{"baab": {1, 0, 0, 1}, "abba": {0, 1}, "aabb": nil} {
		outcome, err := sched.Follow(program, ids, sched.Options{})
		require.NoError(t, err)
		require.EqualError(t, outcome.Err, word)
		again, err := sched.Replay(program, outcome.Schedule, sched.Options{})
		require.NoError(t, err)
		assert.Equal(t, outcome, again)
	}
	for message, ids := range map[string][]int{
		"process 0 cannot take step 3 of 3":  {0, 0, 0},
		"process 7 cannot take step 1 of 1":  {7},
		"process -1 cannot take step 2 of 2": {0, sched.Root},
		"process 1 cannot take step 5 of 5":  {0, 0, 1, 1, 1},
	} {
		_, err := sched.Follow(writers([]int{2, 2}, anyWord), ids, sched.Options{})
		require.ErrorIs(t, err, sched.ErrMisfit)
		assert.ErrorContains(t, err, message)
	}
}
