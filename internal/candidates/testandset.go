package candidates

import (
	"fmt"
	"hash/crc32"
	"strconv"

	"pgregory.net/rapid"

	"github.com/conset/conset/protocols/adversary"
)

type testAndSet = func(set sets[int], id int) bool

// Theorem2 returns candidates for test-and-set from empty queues or stacks.
func Theorem2() Family {
	return onQueuesAndStacks(adversary.Theorem2[string, int], randomTestAndSet, testAndSets)
}

var testAndSets = []named[testAndSet]{
	{"sign twice and win if your name comes out", func(set sets[int], id int) bool {
		return signTwice(set, "list", id)
	}},
	{"warn the next id and check your own box", warnNeighbour},
	{"a heat by id modulo 7 and then a final", func(set sets[int], id int) bool {
		return signTwice(set, fmt.Sprint("heat ", id%7), id) && flagDuel(set, "final", id%7%2, id) && signTwice(set, "podium", id)
	}},
	{"a duel for each of the id's low 6 bits", func(set sets[int], id int) bool {
		return duelByBits(set, 6, id, id)
	}},
	{"a duel for each of 12 bits of the id's hash", func(set sets[int], id int) bool {
		return duelByBits(set, 12, hash(id), id)
	}},
}

func signTwice(set sets[int], key string, id int) bool {
	set(key).Insert(id)
	set(key).Insert(id)
	first, _ := set(key).Remove()
	return first == id
}

func warnNeighbour(set sets[int], id int) bool {
	set(fmt.Sprint("box ", id+1)).Insert(id)
	_, warned := set(fmt.Sprint("box ", id)).Remove()
	return !warned && signTwice(set, "list", id)
}

// flagDuel raises the flag of one side and looks at the other's. Two processes
// on different sides never both pass.
func flagDuel(set sets[int], name string, side, id int) bool {
	set(fmt.Sprint(name, " side ", side)).Insert(id)
	_, raised := set(fmt.Sprint(name, " side ", 1-side)).Remove()
	return !raised
}

func duelByBits(set sets[int], bits, sides, id int) bool {
	for bit := range bits {
		if !flagDuel(set, fmt.Sprint("bit ", bit), sides>>bit&1, id) {
			return false
		}
	}
	return true
}

func hash(id int) int { return int(crc32.ChecksumIEEE([]byte(strconv.Itoa(id))) >> 1) }

// A choice is how a program makes a number, such as a key, of its id.
type choice = func(id int) int

var randomChoice = rapid.Custom(func(t *rapid.T) choice {
	n := rapid.IntRange(1, 4).Draw(t, "n")
	return rapid.SampledFrom([]choice{
		func(int) int { return n },
		func(id int) int { return id % (n + 1) },
		func(id int) int { return id >> (n - 1) & 1 },
		func(id int) int { return hash(id) % (n + 1) },
		func(id int) int { return id },
		func(id int) int { return id/n + 1 },
	}).Draw(t, "choice")
})

// An instruction inserts the id if its verb is even, and else removes.
type instruction struct{ verb, key choice }

// randomTestAndSet makes programs that lose on seeing any id but their own.
var randomTestAndSet = rapid.Custom(func(t *rapid.T) testAndSet {
	program := rapid.SliceOfN(rapid.Custom(func(t *rapid.T) instruction {
		return instruction{randomChoice.Draw(t, "verb"), randomChoice.Draw(t, "key")}
	}), 2, 12).Draw(t, "instructions")
	return func(set sets[int], id int) bool {
		for _, in := range program {
			s := set(strconv.Itoa(in.key(id)))
			if in.verb(id)%2 == 0 {
				s.Insert(id)
			} else if seen, ok := s.Remove(); ok && seen != id {
				return false
			}
		}
		return true
	}
})
