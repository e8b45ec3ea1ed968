package linearize_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/conset/conset/linearize"
	"github.com/conset/conset/model"
)

// script spells a history. Each word is +n, -n or ?n for an insert, a remove or
// a peek of item n, or #n for a Len. n is its own priority, and 0 stands for
// "empty". !n is a refused insert, and * in front marks a call of a batch.
// @a:b after a word gives its times, and @a a call that never returned. Without
// those, word i runs from 10i to 10i+1.
func script(spec model.Spec, words string) linearize.History {
	h := linearize.History{Spec: spec, Name: func(item model.Item) string { return fmt.Sprint(item.ID()) }}
	for i, word := range strings.Fields(words) {
		op := linearize.Op{Call: int64(10 * i), Return: int64(10*i + 1)}
		word, op.Batch = strings.CutPrefix(word, "*")
		var n int
		if fields, _ := fmt.Sscanf(word[1:], "%d@%d:%d", &n, &op.Call, &op.Return); fields == 2 {
			op.Return = linearize.Never
		}
		op.Kind = map[byte]linearize.Kind{'+': linearize.Insert, '!': linearize.Insert, '-': linearize.Remove, '?': linearize.Peek, '#': linearize.Len}[word[0]]
		if op.Item, op.Refused = item(n), n == 0 || word[0] == '!'; op.Kind == linearize.Len {
			op.Item, op.Refused = model.Item(n), false
		}
		h.Ops = append(h.Ops, op)
	}
	return h
}

func item(n int) model.Item { return model.NewItem(n, n) }

func check(t *testing.T, h linearize.History, options ...linearize.Option) linearize.Result {
	t.Helper()
	result, err := linearize.Check(h, options...)
	require.NoError(t, err)
	return result
}
