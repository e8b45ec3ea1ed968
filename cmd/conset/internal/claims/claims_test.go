package claims

import (
	"errors"
	"iter"
	"os"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/conset/conset/internal/candidates"
	"github.com/conset/conset/internal/race"
	"github.com/conset/conset/model"
	"github.com/conset/conset/props"
	"github.com/conset/conset/protocols"
	"github.com/conset/conset/protocols/adversary"
)

// few samples are enough to refute a broken subject.
const few = 50

type counts struct{ cases, runs, failures int }

// independent holds the counts of a search that shares no code with ours. They
// are those of each claim's first parts.
var independent = map[string][]counts{
	"lemma1":         {{138, 9222, 0}},
	"figure2-queues": {{1, 70, 2}},
	"figure2-stacks": {{1, 70, 14}},
	"lemma2":         {{4, 56, 0}, {400, 17325, 0}},
}

func TestEveryClaimComesOutAsExpected(t *testing.T) {
	require.Equal(t, []string{
		"normal-form", "erasure", "lemma1", "figure2-queues", "figure2-stacks", "lemma2", "lemma3", "lemma4",
		"theorem1", "theorem2", "theorem3", "corollary1", "corollary2",
	}, Names())
	for _, claim := range all {
		t.Run(claim.Name, func(t *testing.T) {
			t.Parallel()
			samples, draw := randomRuns, true
			if race.Enabled {
				samples, draw = few, false
			}
			r, err := claim.runOn(samples, 1, draw)
			require.NoError(t, err)
			require.NoError(t, r.Surprise())
			assert.True(t, len(r.Exhibits) > 0 || !draw, "the claim draws nothing")
			for i, want := range independent[claim.Name] {
				part := r.Parts[i]
				assert.Equal(t, want, counts{part.Cases, part.Runs, part.Failures})
				assert.True(t, part.Exhaustive)
			}
			if claim.Expected == Holds {
				assert.GreaterOrEqual(t, r.Runs, samples)
				assert.False(t, r.Exhaustive, "every claim that holds has a random part")
			}
		})
	}
}

func TestOtherSeedsGiveTheSameVerdicts(t *testing.T) {
	if os.Getenv("CONSET_LONG") != "1" {
		t.Skip("set CONSET_LONG=1 to run every claim on more seeds")
	}
	for seed := range uint64(10) {
		for _, claim := range all {
			r, err := claim.Run(seed, false)
			require.NoError(t, err)
			assert.NoError(t, r.Surprise(), "seed %d", seed)
		}
	}
}

func TestASeedFixesTheResult(t *testing.T) {
	chosen, err := Select([]string{"lemma4"})
	require.NoError(t, err)
	first, err := chosen[0].runOn(few, 5, true)
	require.NoError(t, err)
	again, err := chosen[0].runOn(few, 5, true)
	require.NoError(t, err)
	assert.Equal(t, first, again)
}

// deaf is a register that never shows a write.
type deaf struct{ protocols.Register[int] }

func (d deaf) Read() (int, bool) {
	d.Register.Read()
	return 0, false
}

func TestABrokenSubjectFlipsTheVerdict(t *testing.T) {
	for name, c := range map[string]struct {
		run   func(*study)
		shown string
	}{
		"normal-form without the stacks": {func(s *study) {
			normalForm(s, func(n int) iter.Seq[model.Form] {
				return slices.Values(slices.DeleteFunc(slices.Collect(model.Forms(n)), func(f model.Form) bool {
					return slices.Equal(f.Ties, []model.Ties{model.LIFO})
				}))
			})
		}, "has 0 normal forms, not 1"},
		"erasure with inconsistent F": {func(s *study) { erasure(s, props.InconsistentF) }, "erasing item"},
		"lemma1 with a deaf register": {func(s *study) {
			lemma1(s, func(m memory, o set) protocols.Consensus[int] {
				return protocols.Figure1[int]{O: o, Proposed: [2]protocols.Register[int]{m.Register("0"), deaf{m.Register("1")}}}
			})
		}, "no agreement"},
		"lemma2 as printed": {func(s *study) { lemma2(s, asPrinted) }, "a1.second of null"},
		"lemma3 with two W": {func(s *study) { lemma3(s, w, w) }, "both win"},
		"lemma3 with no W":  {func(s *study) { lemma3(s) }, "loses alone"},
		"lemma4 on a stack": {func(s *study) { lemma4(s, stack) }, "no validity"},
		"theorem3 with steps that grow with the id": {func(s *study) {
			soloSteps(s, func(m protocols.Memory, id int) bool {
				for rest := uint(id); rest > 0; rest /= 2 {
					m.Register("bit").Write(id)
				}
				return protocols.Tournament(m, id)
			})
		}, "steps alone"},
		"an adversary that fails": {func(s *study) {
			family := candidates.Theorem2()
			family.Plausible[1].Attack = func() (*adversary.Defeat, error) { return nil, errors.New("no twins") }
			impossible(s, family)
		}, "no twins"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			r, err := Claim{Name: "broken", Expected: Holds, run: c.run}.runOn(few, 1, true)
			require.NoError(t, err)
			assert.Equal(t, Refuted, r.Verdict)
			require.EqualError(t, r.Surprise(), "broken: the verdict is refuted, and holds was expected")
			var drawings string
			for _, exhibit := range r.Exhibits {
				drawings += exhibit.Drawing
			}
			assert.Contains(t, drawings, c.shown)
		})
	}
}

func TestTheorem3IsRefutedWithoutItsDoorway(t *testing.T) {
	t.Parallel()
	r, err := Claim{run: func(s *study) { theorem3(s, protocols.TournamentWithoutDoorway) }}.Run(1, false)
	require.NoError(t, err)
	assert.Equal(t, Refuted, r.Verdict)
	assert.Zero(t, r.Parts[0].Failures, "two processes do not need the doorway")
	assert.Equal(t, 1, r.Parts[1].Failures)
}

func TestFigure2HoldsOnceRepaired(t *testing.T) {
	for _, kind := range []newSet{queue, stack} {
		r, err := Claim{Expected: Refuted, run: func(s *study) { figure2(s, repaired, kind, "sets") }}.Run(1, true)
		require.NoError(t, err)
		assert.Equal(t, Holds, r.Verdict)
		assert.Error(t, r.Surprise())
	}
}

func TestAControlThatNeverFailsIsASurprise(t *testing.T) {
	r := Result{Claim: "c", Verdict: Holds, Expected: Holds, Parts: []Part{{What: "on a stack", Runs: 9, Control: true}}}
	assert.EqualError(t, r.Surprise(), "c: no run failed in the control: on a stack")
}

func TestAClaimThatCannotRunHasNoVerdict(t *testing.T) {
	_, err := Claim{Name: "c", run: func(s *study) {
		figure2(s, func(_, _ set) protocols.Consensus[int] { panic("no sets") }, queue, "queues")
	}}.Run(1, false)
	assert.ErrorContains(t, err, "c: the function that builds the protocol panics: no sets")
}

// BenchmarkPaper is all that conset paper runs.
func BenchmarkPaper(b *testing.B) {
	for b.Loop() {
		for _, claim := range all {
			_, err := claim.Run(1, false)
			require.NoError(b, err)
		}
	}
}
