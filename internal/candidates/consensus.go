package candidates

import (
	"fmt"

	"pgregory.net/rapid"

	"github.com/conset/conset/model"
	"github.com/conset/conset/props"
	"github.com/conset/conset/protocols"
	"github.com/conset/conset/protocols/adversary"
)

// Theorem1 returns candidates for consensus from one empty set.
func Theorem1() Family {
	return Family{
		Plausible: []Candidate{
			consensus("insert twice and adopt the first out, on a queue", oldest, insertTwice),
			consensus("insert twice and adopt the first out, on a stack", newest, insertTwice),
			consensus("adopt what is there or else leave your input, on a queue", oldest, lookFirst),
			consensus("make the queue lucky first", oldest, makeItLucky),
			consensus("outbid the other, on a priority queue", highestBid, outbid),
			consensus("watch for a rival for 2,000 steps, on a queue", oldest, keepWatch),
		},
		Random: rapid.Custom(randomConsensus),
	}
}

func consensus[T any](name string, f func([]T) int, decide func(protocols.Set[T], int, string) string) Candidate {
	return Candidate{name, func() (*adversary.Defeat, error) { return adversary.Theorem1(f, decide, "v0", "v1") }}
}

func oldest[T any]([]T) int       { return 0 }
func newest[T any](items []T) int { return len(items) - 1 }

func insertTwice(set protocols.Set[string], _ int, input string) string {
	set.Insert(input)
	set.Insert(input)
	first, _ := set.Remove()
	return first
}

func lookFirst(set protocols.Set[string], _ int, input string) string {
	if earlier, ok := set.Remove(); ok {
		input = earlier
	}
	set.Insert(input)
	return input
}

func makeItLucky(set protocols.Set[protocols.Item[string]], id int, input string) string {
	set.Insert(protocols.Item[string]{Tag: protocols.W})
	return protocols.LuckyQueue[string]{O: set}.Decide(id, input)
}

func keepWatch(set protocols.Set[string], _ int, input string) string {
	set.Insert(input)
	for range 1000 {
		set.Insert(input)
		if seen, _ := set.Remove(); seen != input {
			return seen
		}
	}
	return input
}

// A bid is an input, and the part of it that F looks at.
type bid struct {
	input string
	level int
}

func (b bid) String() string { return fmt.Sprintf("%s@%d", b.input, b.level) }

func highestBid(bids []bid) int {
	best := 0
	for i, b := range bids {
		if b.level > bids[best].level {
			best = i
		}
	}
	return best
}

func outbid(set protocols.Set[bid], id int, input string) string {
	for level := range 3 {
		set.Insert(bid{input, 2*level + id})
	}
	set.Remove()
	runnerUp, _ := set.Remove()
	return runnerUp.input
}

// randomConsensus draws an F and two programs. Each adopts the other's input on
// seeing it, and what it inserts depends on what it last removed.
func randomConsensus(t *rapid.T) Candidate {
	levels := rapid.IntRange(1, 5).Draw(t, "levels")
	f := model.FormF(props.Forms(levels).Draw(t, "F"), func(b bid) int { return b.level })
	// A negative instruction removes. Most insert, or the set would keep emptying.
	instructions := rapid.SliceOfN(rapid.SampledFrom([]int{0, -1, 1, -1, 2}), 4, 40)
	programs := [2][]int{instructions.Draw(t, "program 0"), instructions.Draw(t, "program 1")}
	return consensus("a random program", f, func(set protocols.Set[bid], id int, input string) string {
		var last bid
		for _, instruction := range programs[id] {
			if instruction >= 0 {
				set.Insert(bid{input, (last.level + instruction) % levels})
			} else if last, _ = set.Remove(); last.input != "" && last.input != input {
				return last.input
			}
		}
		return input
	})
}
