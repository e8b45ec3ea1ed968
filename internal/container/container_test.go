package container

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/conset/conset/internal/scenario"
	"github.com/conset/conset/linearize"
	"github.com/conset/conset/model"
)

func TestReferenceAllowsWhatTheSpecDoes(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	oddsFirst := func(items []model.Item) int {
		if i := slices.IndexFunc(items, func(item model.Item) bool { return item%2 == 1 }); i >= 0 {
			return i
		}
		return len(items) - 1
	}
	for _, spec := range []model.Spec{
		model.Queue(), model.Stack(), model.Bag(), model.Rule(oddsFirst),
		model.MinPriority(model.LIFO), model.MaxPriority(model.FIFO), model.MaxPriority(model.AnyOrder),
	} {
		var m reference
		m.reset(spec, scenario.Unbounded)
		var items []model.Item
		for id := 1; id < 400; id++ {
			items = append(items, model.NewItem(id, random.IntN(4)))
			m.push(items[len(items)-1])
			for range len(items) / 2 {
				i := random.IntN(len(items))
				allowed := spec.Allows(items, i)
				require.Equal(t, allowed, m.remove(items[i]), "%v: item %d of %v", spec, i, items)
				if allowed {
					items = slices.Delete(items, i, i+1)
				}
			}
			require.Equal(t, items, m.items())
		}
	}
}

func called(lane int, start, end int64, call scenario.Call, got reply) record {
	return record{Call: call, reply: got, start: start, end: end, lane: lane}
}

func inserted(lane int, start, end int64, op scenario.Op, items ...model.Item) record {
	return called(lane, start, end, scenario.Call{Op: op, Items: items}, reply{})
}

func TestWhatAContainerIsHeldTo(t *testing.T) {
	strict, lax := terms{spec: model.Queue()}, terms{model.Queue(), true, true}
	one := inserted(0, 1, 2, scenario.Insert, 1)
	beside := called(1, 3, 9, scenario.Call{Op: scenario.Peek}, reply{item: 1})
	empty := called(0, 4, 5, scenario.Call{Op: scenario.Remove}, reply{refused: true})
	full := called(0, 4, 5, scenario.Call{Op: scenario.TryInsert, Items: []model.Item{2}}, reply{refused: true})
	count := called(0, 4, 5, scenario.Call{Op: scenario.Len}, reply{item: 7})
	upTo := func(batch ...model.Item) record {
		return called(0, 20, 21, scenario.Call{Op: scenario.RemoveUpTo, N: 3}, reply{batch: batch, refused: len(batch) < 3})
	}
	batch, between := inserted(0, 1, 9, scenario.InsertAll, 1, 2), inserted(1, 3, 4, scenario.Insert, 3)
	for name, c := range map[string]struct {
		terms   terms
		records []record
		fails   bool
	}{
		"a spurious empty":               {strict, []record{one, beside, empty}, true},
		"allowed, and overlapped":        {lax, []record{one, beside, empty}, false},
		"allowed, but alone":             {lax, []record{one, empty}, true},
		"a spurious full":                {strict, []record{one, beside, full}, true},
		"full allowed, and overlapped":   {lax, []record{one, beside, full}, false},
		"full allowed, but alone":        {lax, []record{one, full}, true},
		"a wrong Len, overlapped":        {strict, []record{one, beside, count}, false},
		"a wrong Len, alone":             {strict, []record{one, count}, true},
		"a short wait gives up":          {strict, []record{one, called(0, 4, 5, scenario.Call{Op: scenario.Poll}, reply{refused: true})}, false},
		"a batch need not be atomic":     {strict, []record{batch, between, upTo(1, 3, 2)}, false},
		"but it keeps its order":         {strict, []record{batch, between, upTo(2, 3, 1)}, true},
		"a short batch means empty":      {strict, []record{batch, between, upTo(1, 2)}, true},
		"an insert past the bound waits": {strict, []record{batch, between, inserted(0, 10, 11, scenario.Insert, 4)}, true},
	} {
		verdict := c.terms.verdict(&failure{bound: 3}, c.records)
		assert.Equal(t, map[bool]linearize.Verdict{true: linearize.Violation, false: linearize.Linearizable}[c.fails], verdict, name)
	}
}

func TestALongTableIsFolded(t *testing.T) {
	var records []record
	for i := range int64(65) {
		records = append(records,
			inserted(0, 4*i, 4*i+1, scenario.Insert, model.Item(i+1)),
			called(0, 4*i+2, 4*i+3, scenario.Call{Op: scenario.Remove}, reply{item: model.Item(i + 1)}))
	}
	assert.Equal(t, `    Insert(1)
    Remove() = 1
    Insert(2)
    Remove() = 2
    … 122 more calls like these
    Insert(64)
    Remove() = 64
    Insert(65)
    Remove() = 65
`, table(fold(rows(records, nil))))
}

func TestAStackShowsTheUsersFrames(t *testing.T) {
	s := parseStack("goroutine 7 [sync.Cond.Wait, 2 minutes]:\n" +
		"sync.(*Cond).Wait(0xc000)\n\t/go/src/sync/cond.go:71 +0x73\n" +
		"example.com/ring.(*Ring[...]).Take(0xc000, {0x1, 0x2})\n\t/my code/ring.go:41 +0x9d\n" +
		module + "internal/container.(*Ops).do(...)\n\t/conset/ops.go:80\n" +
		"created by main.main in goroutine 1\n\t/main.go:3 +0x1\n")
	assert.Equal(t, "waits at ring.go:41 (sync.Cond.Wait)", s.where())
	assert.Equal(t, "    ring.go:41 in ring.(*Ring[...]).Take\n", s.String())
}
