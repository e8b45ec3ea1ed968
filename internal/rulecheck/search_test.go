package rulecheck

import (
	"cmp"
	"math"
	"os"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/conset/conset/internal/campaign"
)

// casesInARound is how many sequences a search with no budget tries.
const casesInARound = 19_806

func callsOf(f *Failure) []string {
	calls, _, _ := strings.Cut(f.Detail, "\n\n")
	return strings.Split(strings.TrimPrefix(calls, "    "), "\n    ")
}

func passes[T any](t *testing.T, name string, f func([]T) int, gen *rapid.Generator[T], description string) {
	t.Helper()
	t.Run(name, func(t *testing.T) {
		c := checker(t, f, gen)
		c.QuickTime, c.QuickItems = time.Hour, 256
		result, err := c.Search(campaign.Default(), nil)
		require.NoError(t, err)
		require.Nil(t, result.Failure)
		assert.Contains(t, result.Summary, description)
	})
}

func TestASearchWithNoBudgetIsOneRound(t *testing.T) {
	c := checker(t, lowest, numbers)
	c.QuickTime = time.Hour
	result, err := c.Search(campaign.Default(), nil)
	require.NoError(t, err)
	assert.Regexp(t, `^F is consistent on 19,806 sequences of up to 4,096 items, in [\d,]+ calls \(seed 1\)\n`, result.Summary)
	assert.Equal(t, casesInARound, result.Cases)
}

func TestConsistentRulesPassAndAreDescribed(t *testing.T) {
	passes(t, "one value", func([]struct{}) int { return 0 }, rapid.Just(struct{}{}),
		"a queue: one class, FIFO\nthe generator made only {}, so no two different items were compared")
	passes(t, "stack", newest, rapid.Bool(), "on a sample of 2 distinct values it is a stack: one class, LIFO")
	passes(t, "highest, newest first", scan(func(a, b uint8) bool { return a >= b }), rapid.Uint8Range(1, 9),
		"a priority queue: 9 classes, highest first, LIFO inside each\nthey leave in the order 9, 8, 7, …, 3, 2, 1")
	passes(t, "mixed ties", scan(func(a, b int) bool { return a%2 > b%2 || a%2 == 1 }), numbers,
		"2 classes, FIFO inside 1 and LIFO inside 1\nthey leave in the order 1, 0")
	passes(t, "NaN", scan(cmp.Less[float64]), rapid.SampledFrom([]float64{math.NaN(), math.Inf(1), 0, math.Copysign(0, -1)}),
		"3 classes, lowest first, FIFO inside each\nthey leave in the order NaN, 0, +Inf")
	passes(t, "not comparable", scan(func(a, b job) bool { return a.urgency > b.urgency }), jobs, "5 classes, FIFO inside each")
}

func TestRulesThatRelyOnTheirGeneratorPass(t *testing.T) {
	passes(t, "fresh pointers found by identity", func(items []*job) int { return slices.Index(items, items[len(items)-1]) }, jobPointers, "a stack")
	serial := 0
	passes(t, "serial numbers", func(items []int) int { return slices.Index(items, items[len(items)-1]) },
		rapid.Map(rapid.Bool(), func(bool) int {
			serial++
			return serial
		}), "a stack")
}

func TestHarmlessWritesPass(t *testing.T) {
	type lazy struct {
		once    sync.Once
		n, rank int
		due     time.Time
	}
	rank := func(l *lazy) int {
		l.once.Do(func() { l.rank = l.n + l.due.Year() })
		return l.rank
	}
	passes(t, "cache under a Once", scan(func(a, b *lazy) bool { return rank(a) < rank(b) }),
		rapid.Map(rapid.IntRange(0, 2), func(n int) *lazy { return &lazy{n: n, due: time.Unix(1e9, 0)} }), "3 classes")
	passes(t, "append, and an equal string", func(items []string) int {
		items[0] = strings.Clone(items[0])
		return len(append(items, "")) - 2
	}, rapid.SampledFrom([]string{"a", "b"}), "a stack")
}

func TestItemsThatShareALargeTableStayCheap(t *testing.T) {
	type entry struct {
		table []int
		index map[int]int
	}
	shared := entry{make([]int, 1<<20), map[int]int{}}
	for i := range 2 * mostEntries {
		shared.index[i] = i
	}
	watched := 0
	for _, r := range newSource(rapid.Just(shared)).draw(1).memory.regions {
		watched += len(contents(r.saved))
	}
	assert.Equal(t, mostBytes, watched)
}

func TestASlowRuleIsNotTakenForAHang(t *testing.T) {
	c := checker(t, func(items []int) int {
		if len(items) >= 16 {
			time.Sleep(slowCall + time.Millisecond)
		}
		return 0
	}, numbers)
	c.QuickTime = 300 * time.Millisecond
	result, err := c.Search(campaign.Default(), nil)
	if err != nil {
		require.ErrorContains(t, err, "undecided")
		return
	}
	assert.Nil(t, result.Failure)
	assert.Contains(t, result.Summary, "the search was cut short")
}

func TestASearchThatGetsNowhereIsUndecided(t *testing.T) {
	c := checker(t, func([]int) int {
		time.Sleep(100 * time.Millisecond)
		return 0
	}, numbers)
	c.QuickTime = time.Millisecond
	_, err := c.Search(campaign.Default(), nil)
	assert.ErrorContains(t, err, "undecided")
}

func TestSeedsAndShardsDrawDifferentItems(t *testing.T) {
	first := func(seed uint64, shard int) (item int) {
		c := checker(t, func(items []int) int {
			item = cmp.Or(item, items[0])
			return -1
		}, rapid.Map(rapid.SliceOfN(rapid.IntRange(1, 9), 9, 9), func(digits []int) (n int) {
			for _, digit := range digits {
				n = 10*n + digit
			}
			return n
		}))
		c.ShrinkTime = 0
		_, err := c.Search(campaign.Settings{Seed: seed, Shard: shard, Shards: 2}, nil)
		require.NoError(t, err)
		return item
	}
	assert.Equal(t, first(1, 0), first(1, 0))
	assert.NotEqual(t, first(1, 0), first(2, 0))
	assert.NotEqual(t, first(1, 0), first(1, 1))
}

func TestACampaignPasses65536Items(t *testing.T) {
	if os.Getenv("CONSET_LONG") == "" {
		t.Skip("set CONSET_LONG=1 to run it")
	}
	c, settings := checker(t, func(items []bool) int { return int(uint16(len(items) - 1)) }, rapid.Bool()), campaign.Default()
	c.ShrinkTime, settings.Budget = 0, 5*time.Minute
	result, err := c.Search(settings, nil)
	require.NoError(t, err)
	require.NotNil(t, result.Failure)
	assert.Contains(t, result.Failure.Reason, "F is not consistent")
	assert.Greater(t, result.Largest, 1<<15)
	assert.Contains(t, result.Failure.Detail, "shrinking was cut short")
}

func TestMisuseIsNamed(t *testing.T) {
	_, err := New(nil, numbers)
	assert.ErrorContains(t, err, "F is nil")
	_, err = New(lowest, nil)
	assert.ErrorContains(t, err, "the generator is nil")
	_, err = New(lowest, numbers.Filter(func(int) bool { return false }))
	assert.ErrorContains(t, err, "the generator makes no item")

	draws := 0
	_, err = checker(t, lowest, rapid.Map(numbers, func(n int) int {
		if draws++; draws > 500 {
			panic("out of numbers")
		}
		return n
	})).Search(campaign.Default(), nil)
	assert.ErrorContains(t, err, "out of numbers")
}
