package protocols

import "github.com/conset/conset/model"

// Figure2AsPrinted is the paper's two-process consensus from two sets and no
// registers. It is wrong: on some schedules the processes disagree, and on
// others process 0 panics. [Figure2Repaired] is the one to use.
type Figure2AsPrinted[V any] struct {
	O [2]Set[Item[V]]
	// F holds the rule of each set.
	F [2]model.F[Item[V]]
}

// Decide proposes v as process id and returns the value it takes to be agreed on.
func (c Figure2AsPrinted[V]) Decide(id int, v V) V {
	mustBeOneOfTwo(id)
	insertPair(c.O[id], id, v)
	theirs, theirValue := remLW(c.O[1-id], c.F[1-id], 1-id)
	mine, _ := remLW(c.O[id], c.F[id], id)
	switch {
	case id == 0 && mine == won && theirs == null:
		return v
	case id == 1 && (theirs != lost || mine == lost):
		return v
	case theirs == null:
		panic("a1.second of null")
	}
	return theirValue
}

// Figure2Repaired is two-process consensus from two sets, with any F and in any
// states, and no registers. It proves Lemma 2.
type Figure2Repaired[V any] struct {
	O [2]Set[Item[V]]
	// F1 is the rule of O[1].
	F1 model.F[Item[V]]
}

// Decide proposes v as process id and returns the value agreed on.
func (c Figure2Repaired[V]) Decide(id int, v V) V {
	mustBeOneOfTwo(id)
	if id == 0 {
		return c.decide0(v)
	}
	return c.decide1(v)
}

func (c Figure2Repaired[V]) decide0(v V) V {
	c.O[0].Insert(Item[V]{tagToken, v})
	if race, v1 := remLW(c.O[1], c.F1, 1); race == lost {
		if _, withdrawn := take(c.O[0], tagToken); withdrawn {
			return v1
		}
	}
	return v
}

func (c Figure2Repaired[V]) decide1(v V) V {
	insertPair(c.O[1], 1, v)
	if token, ok := take(c.O[0], tagToken); ok {
		return token.Value
	}
	if race, _ := remLW(c.O[1], c.F1, 1); race == won {
		return v
	}
	// Process 0 won the race, so it has inserted its token and will leave it.
	token, _ := take(c.O[0], tagToken)
	return token.Value
}

func insertPair[V any](set Set[Item[V]], id int, v V) {
	set.Insert(Item[V]{tagP[id], v})
	set.Insert(Item[V]{tagQ[id], v})
}

// race is the first half of what the paper's remLW returns.
type race uint8

const (
	null race = iota
	won
	lost
)

// remLW takes an item of the pair that process id inserts, and has won if that
// is the item which f gives out first of the two.
func remLW[V any](set Set[Item[V]], f model.F[Item[V]], id int) (race, V) {
	t, ok := take(set, tagP[id], tagQ[id])
	if !ok {
		return null, t.Value
	}
	if pair := []Item[V]{{tagP[id], t.Value}, {tagQ[id], t.Value}}; pair[f(pair)].Tag == t.Tag {
		return won, t.Value
	}
	return lost, t.Value
}
