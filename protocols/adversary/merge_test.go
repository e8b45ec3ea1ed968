package adversary

import (
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/conset/conset/model"
)

// A pair is two solo runs under one F on their item numbers.
type pair struct {
	f    model.F[int]
	runs [2][]move
}

// A script is a program that ignores its replies: a value to insert, or take.
type script []int

const take = -1

func newPair(f model.F[int], scripts ...script) pair {
	var values, picked []int
	p := pair{f: func(items []int) int {
		picked = picked[:0]
		for _, item := range items {
			picked = append(picked, values[item])
		}
		return f(picked)
	}}
	for j, s := range scripts {
		set := model.NewSet(p.f)
		for _, value := range s {
			if value == take {
				p.runs[j] = append(p.runs[j], move{j, true, removeOrNull(set)})
				continue
			}
			p.runs[j] = append(p.runs[j], move{j, false, len(values)})
			set.Insert(len(values))
			values = append(values, value)
		}
	}
	return p
}

func removeOrNull(set *model.Set[int]) int {
	if item, ok := set.Remove(); ok {
		return item
	}
	return null
}

func (p pair) merger() merger {
	two := make([]int, 2)
	return merger{func(earlier, later int) bool {
		two[0], two[1] = earlier, later
		return p.f(two) == 0
	}}
}

// perform reports whether mv gets from set what it got alone.
func perform(set *model.Set[int], mv move) bool {
	if mv.remove {
		return removeOrNull(set) == mv.item
	}
	set.Insert(mv.item)
	return true
}

// accepts reports whether merged interleaves the runs, unnoticed by either.
func (p pair) accepts(merged []move) bool {
	set, rest := model.NewSet(p.f), p.runs
	for _, mv := range merged {
		j := mv.process
		if len(rest[j]) == 0 || rest[j][0] != mv || !perform(set, mv) {
			return false
		}
		rest[j] = rest[j][1:]
	}
	return len(rest[0])+len(rest[1]) == 0
}

func (p pair) merges() bool {
	merged, ok := p.merger().merge(nil, p.runs)
	return ok && p.accepts(merged)
}

// search yields every interleaving that neither process notices, knowing
// nothing of the proof. It reports whether yield asked for more.
func (p pair) search(done []move, inside []int, rest [2][]move, yield func([]move) bool) bool {
	if len(rest[0])+len(rest[1]) == 0 {
		return yield(done)
	}
	for j, run := range rest {
		if set := model.NewSet(p.f, inside...); len(run) > 0 && perform(set, run[0]) {
			next := rest
			next[j] = run[1:]
			if !p.search(append(done, run[0]), set.Items(), next, yield) {
				return false
			}
		}
	}
	return true
}

func (p pair) searchFinds(wanted func([]move) bool) bool {
	return !p.search(nil, nil, p.runs, func(merged []move) bool { return !wanted(merged) })
}

// randomF returns an F on the values 0 to n-1, some of which share a class.
func randomF(r *rand.Rand, n int) model.F[int] {
	form := model.Form{Class: make([]int, n), Ties: make([]model.Ties, 1+r.IntN(n))}
	for i := range form.Class {
		form.Class[i] = r.IntN(len(form.Ties))
	}
	for i := range form.Ties {
		form.Ties[i] = model.Ties(r.IntN(2))
	}
	return form.F()
}

// randomScript mostly keeps the set from emptying, or case 1 would do all the work.
func randomScript(r *rand.Rand, steps, values int) script {
	s, held, floor, takes := script{}, 0, r.IntN(3), 0.3+0.4*r.Float64()
	for range steps {
		if r.Float64() < takes && (held > floor || floor == 0) {
			s, held = append(s, take), max(held-1, 0)
		} else {
			s, held = append(s, r.IntN(values)), held+1
		}
	}
	return s
}

func randomPair(seed, maxSteps int) pair {
	r := rand.New(rand.NewPCG(uint64(seed), 0))
	values := 1 + r.IntN(8)
	return newPair(randomF(r, values),
		randomScript(r, r.IntN(maxSteps+1), values), randomScript(r, r.IntN(maxSteps+1), values))
}

func queueF([]int) int       { return 0 }
func stackF(items []int) int { return len(items) - 1 }
func minF(items []int) int   { return slices.Index(items, slices.Min(items)) }

func processOrder(merged []move) string {
	var order strings.Builder
	for _, mv := range merged {
		fmt.Fprint(&order, mv.process)
	}
	return order.String()
}

func TestMergeTakesEachCaseOfTheProof(t *testing.T) {
	for name, c := range map[string]struct {
		pair pair
		want string
	}{
		"no steps":        {newPair(queueF, script{}, script{1, take}), "11"},
		"mute prefix":     {newPair(queueF, script{1, 2, take}, script{take, 3, take, 4}), "1110001"},
		"removes nothing": {newPair(queueF, script{1, 2}, script{3, 4, take}), "11100"},
		"barrier":         {newPair(minF, script{2, 2, take}, script{9, 2, 2, take}), "1101100"},
		"neither":         {newPair(queueF, script{1, 2, take}, script{3, 4, take}), "101100"},
	} {
		t.Run(name, func(t *testing.T) {
			merged, ok := c.pair.merger().merge(nil, c.pair.runs)
			require.True(t, ok)
			assert.Equal(t, c.want, processOrder(merged))
			assert.True(t, c.pair.accepts(merged))
		})
	}
}

// The runs are +a +b -a +c +d -b -c and +w +x +y -w +z -x, on a queue.
func TestWeaveGetsPastAnOrderThatStopsTheProof(t *testing.T) {
	p := newPair(queueF, script{0, 0, take, 0, 0, take, take}, script{0, 0, 0, take, 0, take})
	const c, d, x, y, z = 2, 3, 5, 6, 7
	g := [2]int{c, x}
	order := []move{{1, false, y}, {1, false, z}, {0, false, d}}
	prefix := slices.Concat(p.runs[0][:4], p.runs[1][:2])
	q := [2][]move{p.runs[0][4:], p.runs[1][2:]}

	assert.False(t, p.searchFinds(func(merged []move) bool {
		untrimmed := slices.DeleteFunc(slices.Clone(merged[len(prefix):]), func(mv move) bool { return trimmed(mv, g) })
		return slices.Equal(merged[:len(prefix)], prefix) && slices.Equal(untrimmed, order)
	}), "no interleaving keeps strictly to the order")

	merged, ok := weave(prefix, p.merger().pileAfter(prefix), q, g, order)
	assert.True(t, ok && p.accepts(merged))
	assert.True(t, p.merges())
}

func TestMergeIsAmongWhatASearchFinds(t *testing.T) {
	for seed := range 1500 {
		p := randomPair(seed, 7)
		merged, ok := p.merger().merge(nil, p.runs)
		require.True(t, ok, "seed %d", seed)
		require.True(t, p.searchFinds(func(found []move) bool { return slices.Equal(found, merged) }), "seed %d", seed)
	}
}

func TestTheOraclesRejectRunningOneAfterTheOther(t *testing.T) {
	p := newPair(queueF, script{1, 2, take}, script{3, 4, take})
	serial := slices.Concat(p.runs[0], p.runs[1])
	assert.False(t, p.accepts(serial))
	assert.False(t, p.searchFinds(func(found []move) bool { return slices.Equal(found, serial) }))
}

func TestMergeEveryShortPairUnderEveryF(t *testing.T) {
	scripts := []script{{}}
	for i := 0; len(scripts[i]) < 4; i++ {
		for _, step := range []int{take, 0, 1} {
			scripts = append(scripts, append(slices.Clone(scripts[i]), step))
		}
	}
	for form := range model.Forms(2) {
		for _, a := range scripts {
			for _, b := range scripts {
				if !newPair(form.F(), a, b).merges() {
					t.Fatalf("%v and %v under %v", a, b, form)
				}
			}
		}
	}
}

func TestMergeRandomPairs(t *testing.T) {
	pairs := 3000
	if os.Getenv("CONSET_LONG") == "1" {
		pairs = 1_000_000
	}
	for seed := range pairs {
		require.True(t, randomPair(seed, 60).merges(), "seed %d", seed)
	}
	t.Logf("merged %d pairs", pairs)
}

// longPairs has runs of 2,000 steps, in the shapes that make the induction deepest.
func longPairs() map[string]pair {
	const steps = 2000
	r := rand.New(rand.NewPCG(1, 2))
	sliding, nested := script{0, 0}, script{}
	for len(sliding) < steps {
		sliding = append(sliding, take, 0)
	}
	for i := range steps / 4 {
		nested = append(nested, steps-i, steps-i, steps-i)
	}
	nested = append(nested, slices.Repeat(script{take}, steps/4)...)
	random := func(f model.F[int], values int) pair {
		return newPair(f, randomScript(r, steps, values), randomScript(r, steps, values))
	}
	return map[string]pair{
		"sliding":  newPair(queueF, sliding, sliding),
		"nested":   newPair(minF, nested, nested),
		"queue":    random(queueF, 1),
		"stack":    random(stackF, 1),
		"priority": random(minF, 50),
		"mixed":    random(randomF(r, 20), 20),
	}
}

func TestMergeLongRuns(t *testing.T) {
	for name, p := range longPairs() {
		assert.True(t, p.merges(), name)
	}
}

func BenchmarkMerge(b *testing.B) {
	for name, p := range longPairs() {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				p.merger().merge(nil, p.runs)
			}
		})
	}
}

func FuzzMerge(f *testing.F) {
	f.Add(0, []byte{5, 5, 0, 5, 5, 0, 0}, []byte{5, 5, 5, 0, 5, 0})
	f.Fuzz(func(t *testing.T, seed int, a, b []byte) {
		const values = 5
		var scripts [2]script
		for j, steps := range [][]byte{a, b} {
			for _, step := range steps[:min(len(steps), 300)] {
				scripts[j] = append(scripts[j], max(take, int(step)%(2*values)-values))
			}
		}
		require.True(t, newPair(randomF(rand.New(rand.NewPCG(uint64(seed), 0)), values), scripts[:]...).merges())
	})
}
