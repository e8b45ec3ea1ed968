package candidates

import (
	"github.com/conset/conset/model"
	"github.com/conset/conset/protocols"
	"github.com/conset/conset/protocols/adversary"
)

const initialItem = 42

// Corollary2 returns candidates for a queue or a stack that starts with one item,
// from empty ones. They differ in how a process claims that item.
func Corollary2() Family {
	return onQueuesAndStacks(attackOneItem, randomTestAndSet, append([]named[testAndSet]{
		{"leave a note that the item is taken", leaveNote},
	}, testAndSets...))
}

func leaveNote(set sets[int], id int) bool {
	_, taken := set("taken").Remove()
	set("taken").Insert(id)
	return !taken
}

func attackOneItem(spec model.Spec, claim testAndSet) (*adversary.Defeat, error) {
	return adversary.Corollary2(spec, initialItem, func(set sets[int], id int) protocols.Set[int] {
		return &oneItem{
			later:      set("later items"),
			claim:      func() bool { return claim(set, id) },
			laterFirst: spec.String() == model.Stack().String(),
		}
	})
}

// oneItem keeps inserted items in a set, and only pretends to hold the initial one.
type oneItem struct {
	later      protocols.Set[int]
	claim      func() bool
	laterFirst bool
	claimed    bool
}

func (s *oneItem) Insert(item int) { s.later.Insert(item) }

func (s *oneItem) Remove() (int, bool) {
	if s.laterFirst {
		if item, ok := s.later.Remove(); ok {
			return item, true
		}
	}
	if !s.claimed {
		if s.claimed = true; s.claim() {
			return initialItem, true
		}
	}
	return s.later.Remove()
}
