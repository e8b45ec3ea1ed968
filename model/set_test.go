package model_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/conset/conset/model"
)

func TestASetSharesNoMemoryWithItsCaller(t *testing.T) {
	initial := []int{2, 1, 3}
	set := model.NewSet(lowest, initial...)
	set.Remove()
	set.Items()[0] = 9
	assert.Equal(t, []int{2, 1, 3}, initial)
	assert.Equal(t, []int{2, 3}, set.Items())
}

func TestPeekLeavesTheItemIn(t *testing.T) {
	set := model.NewSet(lowest, 2, 1)
	item, ok := set.Peek()
	assert.Equal(t, []any{1, true, 2}, []any{item, ok, set.Len()})
}

func TestAnEmptySetDoesNotCallF(t *testing.T) {
	set := model.NewSet(lowest)
	_, removed := set.Remove()
	_, peeked := set.Peek()
	assert.False(t, removed || peeked)
}
