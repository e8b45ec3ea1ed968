package spell

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/conset/conset/linearize"
)

func TestClip(t *testing.T) {
	assert.Equal(t, "éééééé", Clip("éééééé", 6))
	assert.Equal(t, "éé1…45", Clip("éé12345", 6))
	assert.Equal(t, `\x1b[2J\xff`, Clip("\x1b[2J\xff", 6))
}

func TestOp(t *testing.T) {
	for want, op := range map[string]linearize.Op{
		"insert 7":        {Kind: linearize.Insert, Item: 7, Refused: true, Return: linearize.Never},
		"insert 7 → full": {Kind: linearize.Insert, Item: 7, Refused: true},
		"remove → 7":      {Kind: linearize.Remove, Item: 7},
		"remove":          {Kind: linearize.Remove, Item: 7, Return: linearize.Never},
		"peek → empty":    {Kind: linearize.Peek, Item: 7, Refused: true},
		"len → 7":         {Kind: linearize.Len, Item: 7},
	} {
		assert.Equal(t, want, Op(linearize.History{}, op))
	}
}
