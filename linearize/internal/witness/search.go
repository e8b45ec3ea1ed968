package witness

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/conset/conset/linearize/internal/order"
	"github.com/conset/conset/model"
)

// Outcome is how a search ended.
type Outcome uint8

const (
	// Stuck says that the search gave up.
	Stuck Outcome = iota
	// Found says that an order of the calls explains the history.
	Found
	// Refuted says that none does.
	Refuted
)

// Search is a search that can be taken up again.
type Search struct {
	*state
	// exact tells states apart by the order of their items. Otherwise the first
	// order that is tried stands for all, which is much faster, and may miss.
	exact   bool
	choices []choice
	failed  map[uint64]struct{}
	// turns guesses when each item leaves, which decides the order of inserts.
	turns []float64
	// takenAt holds the length of the trail when each item was inserted.
	takenAt []int32
	random  *rand.Rand
	// After starting over, one move in calm is random, up to the time shaken.
	shaken int64
	calm   int
	// culprit is the call with the latest return that the search has been held up at.
	// reached is the same since the search last started over.
	culprit, reached int32
}

// choice is a point at which there may be several calls to take.
type choice struct {
	trail int32
	// first was tried first, and the others up to last since.
	first, last int32
}

// New returns a search of h that has not begun. It narrows the calls of h in place.
func New(h *History) *Search {
	s := &Search{state: newState(h), failed: map[uint64]struct{}{}, turns: make([]float64, h.Items), takenAt: make([]int32, h.Items), culprit: None}
	for x := range s.items {
		s.guess(int32(x), 0.5)
	}
	return s
}

// Exhaust tries every order of h's calls that can matter, until more returns
// false. Every remove must have returned.
func Exhaust(h *History, more func() bool) Outcome {
	s := New(h)
	s.exact = true
	return s.descend(math.MaxInt, more)
}

// guess supposes that x leaves after the given share of its remove.
func (s *Search) guess(x int32, share float64) {
	it := &s.items[x]
	s.turns[x] = float64(it.leaves)
	if it.remove != None && s.ops[it.remove].Return != never {
		s.turns[x] += share * (float64(s.ops[it.remove].Return) - float64(it.leaves))
	}
}

// Run goes on until it has a witness, or more returns false, or it has started
// over the given number of times without getting further. It never refutes.
func (s *Search) Run(tries int, more func() bool) Outcome {
	for try := 0; try < tries; try++ {
		before := s.culprit
		if s.descend(40<<min(try/16, 10), more) == Found {
			return Found
		}
		if !more() {
			break
		}
		if s.culprit != before {
			try = 0
		}
		s.startOver()
	}
	return Stuck
}

// descend searches depth first, until it has backtracked patience times without
// getting further, or that far back.
func (s *Search) descend(patience int, more func() bool) Outcome {
	s.reached = None
	for left, floor := patience, 0; more(); {
		s.settle()
		urgent, now := s.urgent()
		if now == never {
			return Found
		}
		if s.later(urgent, s.reached) {
			s.reached, left, floor = urgent, patience, max(len(s.choices)-patience, 0)
			if s.later(urgent, s.culprit) {
				s.culprit = urgent
			}
		}
		if s.advance(urgent, now) {
			continue
		}
		if left--; left == 0 {
			break
		}
		if !s.backtrack(floor) {
			return Refuted
		}
	}
	return Stuck
}

func (s *Search) later(a, b int32) bool {
	return b == None || s.ops[a].Return > s.ops[b].Return || s.ops[a].Return == s.ops[b].Return && a > b
}

func (s *Search) key() uint64 {
	if s.exact {
		return s.doneHash ^ s.orderHash
	}
	return s.doneHash
}

// advance makes the most promising move, and reports false at a dead end.
func (s *Search) advance(urgent int32, now int64) bool {
	if _, failed := s.failed[s.key()]; failed {
		return false
	}
	op, possible := s.pursue(urgent, now)
	if !possible {
		return false
	}
	if s.calm > 0 && now <= s.shaken && s.random.IntN(s.calm) == 0 {
		op = s.anyMove(now)
	}
	if op == None {
		if op = s.choose(urgent, now); op == None {
			return false
		}
	}
	if s.ops[op].Kind == Insert {
		op = s.firstInLine(op, now)
	}
	s.choices = append(s.choices, choice{int32(len(s.trail)), op, s.end})
	s.play(op)
	return true
}

// anyMove returns a viable call at random, or None.
func (s *Search) anyMove(now int64) int32 {
	move, n := None, 0
	for op := s.next(s.end, now); op != None; op = s.next(op, now) {
		if s.viable(op) {
			if n++; s.random.IntN(n) == 0 {
				move = op
			}
		}
	}
	return move
}

func (s *Search) play(op int32) {
	if s.ops[op].Kind == Insert {
		s.takenAt[s.ops[op].Item] = int32(len(s.trail))
	}
	s.take(op)
}

// choose returns the viable call that returns first. For a Full it prefers inserts.
func (s *Search) choose(urgent int32, now int64) int32 {
	fill := s.size < s.capacity && s.ops[urgent].Kind == Full
	better := func(a, b *Op) bool {
		if fill && a.Kind != b.Kind && (a.Kind == Insert || b.Kind == Insert) {
			return a.Kind == Insert
		}
		return a.Return < b.Return
	}
	best := None
	for op := s.next(s.end, now); op != None; op = s.next(op, now) {
		if (best == None || better(&s.ops[op], &s.ops[best])) && s.viable(op) {
			best = op
		}
	}
	return best
}

// firstInLine returns a viable call on the way to the insert that, by the
// guesses, should go into the class before the given one, or else that one.
func (s *Search) firstInLine(insert int32, now int64) int32 {
	const mostHops = 16
	for hop := 0; hop < mostHops && s.ops[insert].Kind == Insert; hop++ {
		y := s.ops[insert].Item
		first, move := y, insert
		for op := s.next(s.end, now); op != None; op = s.next(op, now) {
			if o := &s.ops[op]; o.Kind == Insert && s.goesFirst(o.Item, y) && s.goesFirst(o.Item, first) {
				if step, _ := s.pursue(op, now); step != None {
					first, move = o.Item, step
				}
			}
		}
		if move == insert {
			break
		}
		insert = move
	}
	return insert
}

// goesFirst guesses whether x must be inserted before y.
func (s *Search) goesFirst(x, y int32) bool {
	class, by := s.items[x].class, s.ops[s.items[x].insert].Return
	switch {
	case class != s.items[y].class:
		return false
	case s.ties[class] == model.FIFO:
		return s.turns[x] < s.turns[y]
	}
	return s.ties[class] == model.LIFO && s.turns[x] > s.turns[y] && float64(by) < s.turns[y]
}

// backtrack makes the next move of the latest choice above floor that has one.
func (s *Search) backtrack(floor int) bool {
	for ; len(s.choices) > floor; s.choices = s.choices[:len(s.choices)-1] {
		c := &s.choices[len(s.choices)-1]
		s.rewind(int(c.trail))
		_, now := s.urgent()
		for c.last = s.next(c.last, now); c.last != None; c.last = s.next(c.last, now) {
			if c.last != c.first && s.viable(c.last) {
				s.play(c.last)
				return true
			}
		}
		s.failed[s.key()] = struct{}{}
	}
	return false
}

// startOver guesses anew for the items around the place where the search is
// held up, and goes back to before some of them went in.
func (s *Search) startOver() {
	if s.random == nil {
		s.random = rand.New(rand.NewPCG(1, 1))
	}
	const reach = 1024
	back, held := len(s.trail)-s.random.IntN(32), s.ops[s.reached].Return
	at, _ := slices.BinarySearchFunc(s.byReturn, held, func(op int32, time int64) int { return cmp.Compare(s.ops[op].Return, time) })
	odds := 2 + s.random.IntN(4)
	for _, op := range s.byReturn[max(at-s.random.IntN(8<<s.random.IntN(4)), 0):min(at+reach, len(s.ops))] {
		if x := s.ops[op].Item; x != None && s.ops[op].Call <= held && s.random.IntN(odds) == 0 {
			// A call that took long mostly did its work at one end.
			s.guess(x, min(max(2*s.random.Float64()-0.5, 0), 1))
			if insert := s.items[x].insert; insert != None && s.done[insert] {
				back = min(back, int(s.takenAt[x])-s.random.IntN(8))
			}
		}
	}
	s.exact, s.shaken, s.calm = s.random.IntN(2) == 0, held, 4<<s.random.IntN(6)
	n, _ := slices.BinarySearchFunc(s.choices, back, func(c choice, back int) int { return int(c.trail) - back })
	if n < len(s.choices) {
		s.rewind(int(s.choices[n].trail))
		s.choices = s.choices[:n]
	}
	clear(s.failed)
}

// Suspects returns up to n calls around the place that the search could not get
// past, the nearest first. It takes a pass over the history.
func (s *Search) Suspects(n int) []int32 {
	culprit := s.ops[s.culprit].Return
	ops, _ := order.Sort(len(s.ops), func(i int) int64 {
		// Halved, the distance between any two times fits.
		now, op := culprit/2, &s.ops[i]
		if s.batch[i] == s.batch[s.culprit] {
			return -1
		}
		return max(op.Call/2-now, now-op.Return/2, 0)
	})
	return ops[:min(n, len(ops))]
}
