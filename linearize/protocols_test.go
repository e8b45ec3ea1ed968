package linearize_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/conset/conset/linearize"
)

// Many processes take another path than few, so each case runs with latecomers too.
var latecomers = []int{0, 40}

func TestCheckConsensus(t *testing.T) {
	type run = []linearize.Proposal[string]
	for name, c := range map[string]struct {
		run  run
		want linearize.Verdict
	}{
		"the later of two that overlap": {run{{0, 2, "a", "b"}, {2, 3, "b", "b"}}, linearize.Linearizable},
		"the value of a crashed one":    {run{{0, linearize.Never, "b", ""}, {1, 2, "a", "b"}}, linearize.Linearizable},
		"two decisions":                 {run{{0, 3, "a", "a"}, {1, 2, "b", "b"}}, linearize.Violation},
		"nobody's value":                {run{{0, 3, "a", "b"}, {1, 2, "c", "b"}}, linearize.Violation},
		"a value from the future":       {run{{0, 1, "a", "b"}, {2, 3, "b", "b"}}, linearize.Violation},
	} {
		for _, n := range latecomers {
			verdict, err := linearize.CheckConsensus(slices.Concat(c.run, slices.Repeat(run{{5, 9, "z", "b"}}, n)))
			require.NoError(t, err)
			assert.Equal(t, c.want, verdict, "%s, with %d more", name, n)
		}
	}
	_, err := linearize.CheckConsensus(run{{4, 3, "a", "a"}})
	assert.EqualError(t, err, "process 0: return 3 is before call 4")
}

func TestCheckTestAndSet(t *testing.T) {
	type run = []linearize.Attempt
	for name, c := range map[string]struct {
		run  run
		want linearize.Verdict
	}{
		"one winner":                {run{{0, 2, false}, {2, 3, true}}, linearize.Linearizable},
		"the winner crashed":        {run{{0, linearize.Never, false}, {1, 2, false}}, linearize.Linearizable},
		"two winners":               {run{{0, 3, true}, {1, 2, true}}, linearize.Violation},
		"no winner":                 {run{{0, 3, false}, {1, 2, false}}, linearize.Violation},
		"a loser before the winner": {run{{0, 1, false}, {2, 3, true}}, linearize.Violation},
	} {
		for _, n := range latecomers {
			verdict, err := linearize.CheckTestAndSet(slices.Concat(c.run, slices.Repeat(run{{5, 9, false}}, n)))
			require.NoError(t, err)
			assert.Equal(t, c.want, verdict, "%s, with %d more", name, n)
		}
	}
}
