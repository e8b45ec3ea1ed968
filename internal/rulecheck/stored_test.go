package rulecheck

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/conset/conset/internal/campaign"
)

func middle[T any](items []T) int { return len(items) / 2 }

func TestVersion1CasesStillRun(t *testing.T) {
	for spelled, call := range map[string]string{
		`1:f:[]rulecheck.job{{urgency: 9, tags: nil}, {urgency: 8, tags: {"z"}}, {urgency: 7, tags: {}}}`: `F({urgency: 9, tags: nil}, {urgency: 8, tags: {"z"}}, {urgency: 7, tags: {}}) = 1`,
		`1:f:[]rulecheck.job from seeds {1, 2, 3}`:                                                        ") = 1",
	} {
		replay, err := campaign.ParseReplay(spelled)
		require.NoError(t, err)
		result, err := checker(t, middle, jobs).Replay(replay, "")
		require.NoError(t, err)
		require.NotNil(t, result.Failure)
		assert.Contains(t, callsOf(result.Failure)[0], call)

		result, err = checker(t, newest, jobs).Replay(replay, "")
		require.NoError(t, err)
		assert.Nil(t, result.Failure)
		assert.Equal(t, 3, result.Largest)
	}
}

func TestACaseRunsOnlyInItsOwnCheck(t *testing.T) {
	first, second := checker(t, middle, numbers), checker(t, middle, numbers)
	second.Ordinal = 2
	failure, err := second.Try([]int{5, 6, 7, 8})
	require.NoError(t, err)
	require.Equal(t, campaign.Replay{Kind: "f", Case: "#2 []int{0, 0, 0}"}, failure.Replay)

	for _, other := range []campaign.Replay{failure.Replay, {Kind: "f", Case: "[]int8{0}"}, {Kind: "set", Case: "[]int{0}"}} {
		_, err = first.Replay(other, "")
		assert.ErrorIs(t, err, ErrOtherCheck, other)
	}
}

func TestADamagedCaseIsAnError(t *testing.T) {
	for spelled, want := range map[string]string{
		"[]int{0, x}":           `found "x}" where a value of type int should be`,
		"[]int{}":               "the case has no items",
		"[]int from seeds {-1}": "uint32",
	} {
		_, err := checker(t, middle, numbers).Replay(campaign.Replay{Kind: Kind, Case: spelled}, "")
		assert.ErrorContains(t, err, want)
	}
}
