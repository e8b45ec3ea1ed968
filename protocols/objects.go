// Package protocols holds the algorithms of "On the Importance of Registers for
// Computability", by Gelashvili, Ghaffari, Li and Shavit.
//
// Each is written once, against [Set] and [Register]. Given the containers of
// package impls it runs on real goroutines; given the objects of
// props.CheckConsensus it runs under the scheduler, one step for each call.
//
// Every protocol is one-shot: a process calls it at most once. The consensus
// protocols are for two processes, whose ids are 0 and 1.
package protocols

import (
	"fmt"
	"slices"
)

// Set is a linearizable consistent set.
type Set[T any] interface {
	Insert(item T)
	// Remove reports false, the paper's null, if the set is empty.
	Remove() (T, bool)
}

// Register is a linearizable read-write register.
type Register[T any] interface {
	// Read reports false, the paper's ⊥, until the first Write.
	Read() (T, bool)
	Write(value T)
}

// Item is what the consensus protocols keep in their sets. They tell items
// apart by tag alone. A set may start with any items whose tags they do not
// use: they use [W], "T", "P0", "P1", "Q0" and "Q1".
type Item[V any] struct {
	Tag   string
	Value V
}

// W is the tag of the item whose remover wins.
const W = "W"

const tagToken = "T"

// The paper's prefixes, by the process that inserts them.
var (
	tagP = [2]string{"P0", "P1"}
	tagQ = [2]string{"Q0", "Q1"}
)

// String returns the tag, with the value if the tag is one that carries an input.
func (i Item[V]) String() string {
	switch i.Tag {
	case tagToken, tagP[0], tagP[1], tagQ[0], tagQ[1]:
		return fmt.Sprintf("{%s %v}", i.Tag, i.Value)
	}
	return i.Tag
}

// take removes items until it meets one with any of the tags, or null.
func take[V any](set Set[Item[V]], tags ...string) (Item[V], bool) {
	for {
		item, ok := set.Remove()
		if !ok || slices.Contains(tags, item.Tag) {
			return item, ok
		}
	}
}

func mustBeOneOfTwo(id int) {
	if id != 0 && id != 1 {
		panic(fmt.Sprintf("protocols: process %d in a protocol for two: the id must be 0 or 1", id))
	}
}
