package model_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/conset/conset/internal/pairtable"
	"github.com/conset/conset/model"
)

func middle(items []int) int { return len(items) / 2 }

func lowest(items []int) int { return slices.Index(items, slices.Min(items)) }

// requireWitness holds a witness against f itself.
func requireWitness(t *testing.T, f model.F[int], err error) *model.Witness[int] {
	t.Helper()
	var w *model.Witness[int]
	require.ErrorAs(t, err, &w)
	earlier, later := w.Pair()
	for _, s := range []model.Sequence[int]{w.PicksEarlier, w.PicksLater} {
		require.Less(t, s.Earlier, s.Later)
		require.Equal(t, [2]int{earlier, later}, [2]int{s.Items[s.Earlier], s.Items[s.Later]})
	}
	require.Equal(t, w.PicksEarlier.Earlier, f(w.PicksEarlier.Items))
	require.Equal(t, w.PicksLater.Later, f(w.PicksLater.Items))
	return w
}

// agreeWithTable holds both checkers against the search that uses no normal form.
func agreeWithTable(t *testing.T, table pairtable.Table, n int) {
	t.Helper()
	form, classifyErr := model.Classify(table.Pick, upTo(n))
	axiomsErr := model.CheckAxioms(table.Pick, upTo(n))
	if !table.Consistent() {
		_ = requireWitness(t, table.Pick, axiomsErr)
		_ = requireWitness(t, table.Pick, classifyErr)
		return
	}
	require.NoError(t, axiomsErr)
	require.NoError(t, classifyErr)
	require.Equal(t, table, pairtable.Of(form.F(), n))
}

func TestTheCheckersAgreeWithEveryPairTable(t *testing.T) {
	for n := range 5 {
		for table := range pairtable.All(n) {
			agreeWithTable(t, table, n)
		}
	}
}

// FuzzPairTables starts from a ranking, since nearly no table on 6 items is consistent.
func FuzzPairTables(f *testing.F) {
	f.Add(uint32(0), uint64(0))
	f.Add(uint32(0o102121), uint64(0))
	f.Add(uint32(0o543210), uint64(1<<5))
	f.Fuzz(func(t *testing.T, ranks uint32, flips uint64) {
		const n = 6
		agreeWithTable(t, pairtable.Of(func(pair []int) int {
			pick := lowest([]int{int(ranks >> (3 * pair[0]) & 7), int(ranks >> (3 * pair[1]) & 7)})
			return pick ^ int(flips>>(n*pair[0]+pair[1])&1)
		}, n), n)
	})
}

func TestTheWitnessIsTheShortest(t *testing.T) {
	w := requireWitness(t, middle, model.CheckAxioms(middle, upTo(6)))
	assert.Equal(t, &model.Witness[int]{
		PicksEarlier: model.Sequence[int]{Items: []int{0, 1, 2}, Earlier: 1, Later: 2},
		PicksLater:   model.Sequence[int]{Items: []int{1, 2}, Earlier: 0, Later: 1},
	}, w)
}

func TestCheckAxiomsSamplesLongSequences(t *testing.T) {
	assert.NoError(t, model.CheckAxioms(lowest, upTo(300)))
	for _, length := range []int{7, 63, 300} {
		f := func(items []int) int {
			if len(items) == length {
				return (lowest(items) + 1) % length
			}
			return lowest(items)
		}
		w := requireWitness(t, f, model.CheckAxioms(f, upTo(300)))
		assert.Equal(t, length+2, len(w.PicksEarlier.Items)+len(w.PicksLater.Items))
		assert.Less(t, len(w.Error()), 200)
	}
}

func TestCheckSequenceLooksAtOneSequence(t *testing.T) {
	assert.NoError(t, model.CheckSequence(middle, nil))
	assert.NoError(t, model.CheckSequence(middle, []int{4, 4}))
	_ = requireWitness(t, middle, model.CheckSequence(middle, []int{4, 4, 4}))
}

func TestABrokenFIsAnError(t *testing.T) {
	calls := 0
	for want, f := range map[string]model.F[int]{
		"F is nil":        nil,
		"panics: no":      func([]int) int { panic("no") },
		"is out of range": func(items []int) int { return len(items) },
		"two answers": func(items []int) int {
			calls++
			return calls / 3 % len(items)
		},
	} {
		assert.ErrorContains(t, model.CheckAxioms(f, upTo(2)), want)
		_, err := model.Classify(f, upTo(2))
		assert.ErrorContains(t, err, want)
	}
}

func TestTheCheckersLeaveTheItemsAlone(t *testing.T) {
	items := []int{3, 1, 2}
	assert.NoError(t, model.CheckAxioms(func(items []int) int {
		clear(items)
		return 0
	}, items))
	assert.Equal(t, []int{3, 1, 2}, items)
}
