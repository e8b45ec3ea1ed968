package huge

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestMakeIsMake(t *testing.T) {
	for _, n := range []int{0, 1, pageSize / 16, pageSize/8 + 1, pageSize} {
		s := Make[int64](n, n+3)
		assert.Equal(t, [2]int{n, n + 3}, [2]int{len(s), cap(s)})
		assert.False(t, slices.ContainsFunc(s[:cap(s)], func(v int64) bool { return v != 0 }))
	}
}
