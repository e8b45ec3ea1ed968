package candidates_test

import (
	"os"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/conset/conset/internal/candidates"
)

var families = map[string]candidates.Family{
	"theorem1":   candidates.Theorem1(),
	"theorem2":   candidates.Theorem2(),
	"corollary1": candidates.Corollary1(),
	"corollary2": candidates.Corollary2(),
}

func TestPlausibleCandidatesAreDefeated(t *testing.T) {
	for claim, family := range families {
		assert.GreaterOrEqual(t, len(family.Plausible), 3, claim)
		for _, candidate := range family.Plausible {
			t.Run(claim+"/"+candidate.Name, func(t *testing.T) {
				defeat, err := candidate.Attack()
				require.NoError(t, err)
				assert.Contains(t, defeat.Schedule, defeat.IDs[0])
				assert.Contains(t, defeat.Schedule, defeat.IDs[1])
			})
		}
	}
}

func TestRandomCandidatesAreDefeated(t *testing.T) {
	runs := 200
	if os.Getenv("CONSET_LONG") == "1" {
		runs = 20_000
	}
	for claim, family := range families {
		t.Run(claim, func(t *testing.T) {
			interleaved := 0
			for seed := range runs {
				defeat, err := family.Random.Example(seed).Attack()
				require.NoError(t, err, "seed %d", seed)
				if switches(defeat.Schedule) > 1 {
					interleaved++
				}
			}
			assert.Greater(t, interleaved, runs/4, "too many programs are defeated by running one after the other")
		})
	}
}

func switches(schedule []int) (n int) {
	for i := 1; i < len(schedule); i++ {
		if schedule[i] != schedule[i-1] {
			n++
		}
	}
	return n
}

func BenchmarkRandomCandidate(b *testing.B) {
	for claim, family := range families {
		b.Run(claim, func(b *testing.B) {
			for seed := 0; b.Loop(); seed++ {
				_, err := family.Random.Example(seed).Attack()
				require.NoError(b, err)
			}
		})
	}
}
