package props_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/conset/conset/internal/pairtable"
	"github.com/conset/conset/model"
	"github.com/conset/conset/props"
)

func TestTheGeneratorsReachEveryConsistentFAndNoOther(t *testing.T) {
	const mostDraws = 200_000
	for n := range 5 {
		forms, tables := map[string]bool{}, map[pairtable.Table]bool{}
		for form := range model.Forms(n) {
			forms[form.String()], tables[pairtable.Of(form.F(), n)] = true, true
		}
		drawnForms, drawnTables := map[string]bool{}, map[pairtable.Table]bool{}
		for seed := 0; seed < mostDraws && (seed < 100 || len(drawnForms) < len(forms) || len(drawnTables) < len(tables)); seed++ {
			drawnForms[props.Forms(n).Example(seed).String()] = true
			drawnTables[pairtable.Of(props.ConsistentF(n).Example(seed), n)] = true
		}
		assert.Equal(t, forms, drawnForms)
		assert.Equal(t, tables, drawnTables)
	}
}

func TestADrawnFormIsTheNormalFormOfItsRule(t *testing.T) {
	items := []int{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11}
	for seed := range 200 {
		form := props.Forms(len(items)).Example(seed)
		classified, err := model.Classify(form.F(), items)
		require.NoError(t, err)
		require.Equal(t, form, classified)
	}
}

func TestEveryInconsistentFHasAWitness(t *testing.T) {
	for n := 3; n <= 5; n++ {
		for seed := range 200 {
			var witness *model.Witness[int]
			require.ErrorAs(t, model.CheckAxioms(props.InconsistentF(n).Example(seed), []int{0, 1, 2, 3, 4}[:n]), &witness, "seed %d", seed)
		}
	}
}

func TestGeneratorsRefuseImpossibleSizes(t *testing.T) {
	assert.PanicsWithValue(t, "props: cannot rank -1 items: want 0 or more", func() { props.Forms(-1) })
	assert.PanicsWithValue(t, "props: every F on 2 distinct items is consistent: want 3 or more", func() { props.InconsistentF(2) })
}

func TestHistoriesFillDrainAndFindTheSetEmpty(t *testing.T) {
	var startsEmpty, startsLarge, refills bool
	for seed := range 200 {
		h := props.Histories(rapid.IntRange(0, 9)).Example(seed)
		moved := h.Run(lowestDigit)
		startsEmpty, startsLarge = startsEmpty || len(h.Initial) == 0, startsLarge || len(h.Initial) > 8
		if empty := slices.Index(moved, model.None); empty > 0 {
			refills = refills || slices.Max(moved[empty:]) != model.None
		}
	}
	assert.Equal(t, []bool{true, true, true}, []bool{startsEmpty, startsLarge, refills})
}
