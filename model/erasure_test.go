package model_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/conset/conset/model"
)

const remove = -1

func history(initial []int, calls ...int) model.History[int] {
	h := model.History[int]{Initial: initial}
	for _, item := range calls {
		h.Calls = append(h.Calls, model.Call[int]{Remove: item == remove, Item: max(item, 0)})
	}
	return h
}

func TestRunNumbersEqualValuesApart(t *testing.T) {
	h := history([]int{5, 5}, 3, remove, remove, 5, remove, remove, remove)
	assert.Equal(t, []int{5, 5, 3, 5}, h.Items())
	assert.Equal(t, []int{2, 2, 0, 3, 1, 3, model.None}, h.Run(lowest))
}

func TestEraseDropsAnInsertAndItsRemove(t *testing.T) {
	h := history([]int{7, 5}, 3, remove, remove, 9)
	for item, want := range []string{"[5] +3 - - +9", "[7] +3 - +9", "[7 5] - +9", "[7 5] +3 - -"} {
		assert.Equal(t, want, h.Erase(lowest, item).String())
	}
	assert.Equal(t, "[7 5] +3 - - +9", h.String())
	assert.PanicsWithValue(t, "model.History.Erase: no item 4 in a history of 4 items", func() { h.Erase(lowest, 4) })
}

func TestErasureHoldsForEveryFormAndShortHistory(t *testing.T) {
	const items, calls = 4, 6
	for form := range model.Forms(items) {
		for removes := range 1 << calls {
			var script []int
			for i := range calls {
				script = append(script, []int{(i + 1) % items, remove}[removes>>i&1])
			}
			h := history([]int{0, 2}, script...)
			require.NoError(t, model.CheckErasure(form.F(), h))
			require.NoError(t, model.CheckErasureStates(form.F(), h))
		}
	}
}

func TestErasureFailsForAnInconsistentF(t *testing.T) {
	h := history([]int{10, 11, 12}, remove)
	assert.EqualError(t, model.CheckErasure(middle, h),
		"erasing item 0 (10) from [10 11 12] - changes call 1: it returns items [2] (12), not [1] (11)")
	assert.EqualError(t, model.CheckErasureStates(middle, h),
		"erasing item 0 (10) from [10 11 12] - changes call 1: it leaves items [1] (11), not [2] (12)")
	assert.ErrorContains(t, model.CheckErasure(func([]int) int { return 3 }, h), "out of range")
}

func FuzzErasure(f *testing.F) {
	f.Add([]byte{0, 1, 1, 2}, byte(0b010), []byte{0, 1, 9, 2, 3, 3, 9, 9, 9, 9, 9})
	f.Fuzz(func(t *testing.T, classes []byte, lifo byte, script []byte) {
		form := model.Form{Class: make([]int, 8), Ties: make([]model.Ties, 8)}
		for i := range form.Class {
			if form.Ties[i] = model.Ties(lifo >> i & 1); i < len(classes) {
				form.Class[i] = int(classes[i] % 8)
			}
		}
		var h model.History[int]
		for _, b := range script[:min(len(script), 64)] {
			h.Calls = append(h.Calls, model.Call[int]{Remove: b&8 != 0, Item: int(b % 8)})
		}
		require.NoError(t, model.CheckErasure(form.F(), h))
		require.NoError(t, model.CheckErasureStates(form.F(), h))
	})
}
