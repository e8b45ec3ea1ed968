package model_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/conset/conset/internal/pairtable"
	"github.com/conset/conset/model"
)

func upTo(n int) []int {
	items := make([]int, n)
	for i := range items {
		items[i] = i
	}
	return items
}

func TestFormsYieldsEachRuleOnce(t *testing.T) {
	for n, want := range []int{1, 1, 4, 20, 138, 1182, 12166} {
		forms, rules := slices.Collect(model.Forms(n)), map[pairtable.Table]bool{}
		for _, form := range forms {
			rules[pairtable.Of(form.F(), n)] = true
		}
		assert.Len(t, forms, want)
		assert.Len(t, rules, want)
	}
}

func TestTheFormsAreTheConsistentPairTables(t *testing.T) {
	for n := range 5 {
		searched, enumerated := map[pairtable.Table]bool{}, map[pairtable.Table]bool{}
		for table := range pairtable.All(n) {
			if table.Consistent() {
				searched[table] = true
			}
		}
		for form := range model.Forms(n) {
			enumerated[pairtable.Of(form.F(), n)] = true
		}
		assert.Equal(t, searched, enumerated, "%d items", n)
	}
}

func TestFormsStopsWhenAsked(t *testing.T) {
	for form := range model.Forms(12) {
		assert.Equal(t, upTo(12), form.Class)
		break
	}
}

func TestFormsRefusesANegativeCount(t *testing.T) {
	assert.PanicsWithValue(t, "model.Forms: cannot rank -1 items: want 0 or more", func() { model.Forms(-1) })
}

func TestClassifyRecoversEveryForm(t *testing.T) {
	for n := range 6 {
		for form := range model.Forms(n) {
			got, err := model.Classify(form.F(), upTo(n))
			require.NoError(t, err)
			require.Equal(t, form.String(), got.String())
		}
	}
}

func TestClassifyMakesFewCallsOnManyItems(t *testing.T) {
	const n, log = 1 << 10, 10
	form := model.Form{Class: make([]int, n), Ties: []model.Ties{model.LIFO, model.FIFO, model.LIFO}}
	for i := range form.Class {
		form.Class[i] = i * 7 % 3
	}
	calls := 0
	got, err := model.Classify(func(items []int) int {
		calls++
		return form.F()(items)
	}, upTo(n))
	require.NoError(t, err)
	assert.Equal(t, form, got)
	assert.Less(t, calls, 5*n*log)
}

func TestTiesHaveNames(t *testing.T) {
	for ties, name := range []string{"fifo", "lifo", "any", "Ties(3)"} {
		assert.Equal(t, name, model.Ties(ties).String())
	}
}
