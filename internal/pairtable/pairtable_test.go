package pairtable

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestTheCountsOfTables(t *testing.T) {
	for n, want := range [][2]int{{1, 1}, {1, 1}, {4, 4}, {64, 20}, {4096, 138}} {
		var got [2]int
		for table := range All(n) {
			if got[0]++; table.Consistent() {
				got[1]++
			}
			assert.Equal(t, table, Of(table.Pick, n))
		}
		assert.Equal(t, want, got)
	}
}

func TestACircleHasNoWinner(t *testing.T) {
	circle := Of(func(pair []int) int { return (pair[1] - pair[0] + 3) % 3 % 2 }, 3)
	assert.False(t, circle.Consistent())
}

func TestTooManyItemsPanic(t *testing.T) {
	assert.Panics(t, func() { All(MaxItems + 1) })
}
