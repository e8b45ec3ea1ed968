package linearize

import (
	"slices"

	"github.com/conset/conset/model"
)

// state is the content of a container. It is never changed once made, so
// states share their slices.
type state struct {
	items []model.Item
	// hash sums over pairs of neighbours, so it sees order, yet one insert or
	// remove updates it in constant time.
	hash uint64
	// turns lists the calls whose predecessor in their chain has taken effect.
	// It is sorted. A batch that never returned goes no further than an insert
	// that found no room, so the calls after that stand here negated, as ^index.
	turns []int32
}

// stateSize is the bytes of a state without its items.
const stateSize = 64

func newState(items []model.Item) *state {
	s := &state{items: items}
	for i := 0; i <= len(items); i++ {
		s.hash += link(s.at(i-1), s.at(i))
	}
	return s
}

func (s *state) equal(t *state) bool {
	return s.hash == t.hash && slices.Equal(s.items, t.items) && slices.Equal(s.turns, t.turns)
}

// passTurn hands the turn of a call on to the next of its chain.
func (s *state) passTurn(of *step, dropped bool) *state {
	turns := slices.DeleteFunc(slices.Clone(s.turns), func(i int32) bool { return i == of.index || i == ^of.index })
	if of.leads && dropped {
		turns = append(turns, ^of.next)
	} else if of.leads {
		turns = append(turns, of.next)
	}
	slices.Sort(turns)
	return &state{s.items, s.hash, turns}
}

func (s *state) at(i int) model.Item {
	if i < 0 || i >= len(s.items) {
		return -1
	}
	return s.items[i]
}

func link(a, b model.Item) uint64 {
	x := uint64(a)*0x9e3779b97f4a7c15 + uint64(b)
	x = (x ^ x>>31) * 0xbf58476d1ce4e5b9
	return x ^ x>>29
}

// splice is what item adds to the hash by standing between before and after.
func splice(before, item, after model.Item) uint64 {
	return link(before, item) + link(item, after) - link(before, after)
}

func (s *state) with(i int, item model.Item) *state {
	items := make([]model.Item, len(s.items)+1)
	copy(items, s.items[:i])
	items[i] = item
	copy(items[i+1:], s.items[i:])
	return &state{items, s.hash + splice(s.at(i-1), item, s.at(i)), s.turns}
}

func (s *state) without(i int) *state {
	t := &state{hash: s.hash - splice(s.at(i-1), s.items[i], s.at(i+1)), turns: s.turns}
	switch i {
	case 0:
		t.items = s.items[1:]
	case len(s.items) - 1:
		t.items = s.items[:i]
	default:
		t.items = slices.Concat(s.items[:i], s.items[i+1:])
	}
	return t
}
