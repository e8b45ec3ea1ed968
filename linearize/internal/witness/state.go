package witness

import (
	"math/bits"

	"github.com/conset/conset/model"
)

// rings are circular lists over one range of numbers. What is unlinked keeps
// its links, so unlinkings can be undone, the last one first.
type rings []struct{ prev, next int32 }

func newRings(n int) rings {
	r := make(rings, n)
	for i := range r {
		r[i].prev, r[i].next = int32(i), int32(i)
	}
	return r
}

func (r rings) insertAfter(at, i int32) {
	r[i].prev, r[i].next = at, r[at].next
	r.relink(i)
}

func (r rings) unlink(i int32) { r[r[i].prev].next, r[r[i].next].prev = r[i].next, r[i].prev }
func (r rings) relink(i int32) { r[r[i].prev].next, r[r[i].next].prev = i, i }

// state is the container after some of the calls, which can be taken back.
type state struct {
	*plan
	// calls and returns list the calls not yet taken, by call and by return.
	// Both start and stop at end.
	calls, returns rings
	end            int32
	done           []bool
	trail          []move
	// firstLook[x] of x's looks, at least, have been taken.
	firstLook []int32

	// lines holds each class's items in the order in which they leave, after a
	// head numbered len(items)+class.
	lines  rings
	inside []bool
	size   int
	// occupied has a bit for each class with items, and summary one for each
	// word of occupied that is not 0.
	occupied, summary []uint64
	// doneHash stands for the calls taken, and orderHash for the lines.
	doneHash, orderHash uint64
}

// move is a call that was taken, and the item that it moved.
type move struct{ op, item int32 }

func newState(h *History) *state {
	p, n := newPlan(h), len(h.Ops)
	s := &state{
		plan: p, calls: newRings(n + 1), returns: newRings(n + 1), end: int32(n), done: make([]bool, n),
		trail: make([]move, 0, n), firstLook: make([]int32, h.Items),
		lines: newRings(h.Items + len(p.ties)), inside: make([]bool, h.Items),
		occupied: make([]uint64, len(p.ties)/64+1), summary: make([]uint64, len(p.ties)/4096+1),
	}
	for i := s.end - 1; i >= 0; i-- {
		s.calls.insertAfter(s.end, i)
		s.returns.insertAfter(s.end, p.byReturn[i])
	}
	for x := range int32(h.Initial) {
		s.push(x)
	}
	return s
}

// urgent returns the call that must be taken soonest, and by when.
func (s *state) urgent() (op int32, now int64) {
	if op = s.returns[s.end].next; op == s.end {
		return None, never
	}
	return op, s.ops[op].Return
}

// next returns the first call after op that is not taken and was made by now, or None.
func (s *state) next(op int32, now int64) int32 {
	if op = s.calls[op].next; op == s.end || s.ops[op].Call > now {
		return None
	}
	return op
}

func (s *state) head(class int32) int32 { return int32(len(s.items)) + class }

// front returns an item that may leave, or None.
func (s *state) front() int32 {
	for i, word := range s.summary {
		if word != 0 {
			at := i<<6 + bits.TrailingZeros64(word)
			return s.lines[s.head(int32(at<<6+bits.TrailingZeros64(s.occupied[at])))].next
		}
	}
	return None
}

func (s *state) mayLeave(x int32) bool {
	if !s.inside[x] {
		return false
	}
	front, class := s.front(), s.items[x].class
	return front == x || s.ties[class] == model.AnyOrder && s.items[front].class == class
}

// nextLook returns the look at x that is not taken and returns first, or None.
func (s *state) nextLook(x int32) int32 {
	looks := s.items[x].looks
	for ; int(s.firstLook[x]) < len(looks); s.firstLook[x]++ {
		if look := looks[s.firstLook[x]]; !s.done[look] {
			return look
		}
	}
	return None
}

// nextPeek returns a peek at x that is not taken, or None.
func (s *state) nextPeek(x int32) int32 {
	for _, look := range s.items[x].looks[s.firstLook[x]:] {
		if !s.done[look] && s.ops[look].Kind == Peek {
			return look
		}
	}
	return None
}

func (s *state) inTurn(op int32) bool { return s.ops[op].After == None || s.done[s.ops[op].After] }

// legal reports whether the container could give op's reply now. Whether a
// witness is one rests on this alone.
func (s *state) legal(op int32) bool {
	if !s.inTurn(op) {
		return false
	}
	switch o := &s.ops[op]; {
	case o.Kind == Insert:
		return s.size < s.capacity
	case o.Kind == Empty:
		return s.size == 0
	case o.Kind == Full:
		return s.size == s.capacity
	case o.Item == None:
		return s.size > 0 && s.items[s.front()].remove == None && s.nextPeek(s.front()) == None
	default:
		return s.mayLeave(o.Item) && (o.Kind == Peek || s.nextPeek(o.Item) == None)
	}
}

func (s *state) take(op int32) {
	x := s.ops[op].Item
	switch s.ops[op].Kind {
	case Insert:
		s.push(x)
	case Remove:
		if x == None {
			x = s.front()
		}
		s.leave(x)
	}
	s.calls.unlink(op)
	s.returns.unlink(op)
	s.done[op], s.doneHash, s.trail = true, s.doneHash^mix(op, None), append(s.trail, move{op, x})
}

// rewind takes back all but the first n moves.
func (s *state) rewind(n int) {
	for len(s.trail) > n {
		m := s.trail[len(s.trail)-1]
		switch s.ops[m.op].Kind {
		case Insert:
			s.leave(m.item)
		case Remove:
			s.enter(m.item)
		}
		if m.item != None {
			s.firstLook[m.item] = 0
		}
		s.calls.relink(m.op)
		s.returns.relink(m.op)
		s.done[m.op], s.doneHash, s.trail = false, s.doneHash^mix(m.op, None), s.trail[:len(s.trail)-1]
	}
}

func (s *state) push(x int32) {
	class := s.items[x].class
	at := s.head(class)
	if s.ties[class] != model.LIFO {
		at = s.lines[at].prev
	}
	s.lines[x].prev, s.lines[x].next = at, s.lines[at].next
	s.enter(x)
}

// enter puts x where its links point.
func (s *state) enter(x int32) {
	class := s.items[x].class
	s.lines.relink(x)
	s.inside[x], s.size, s.orderHash = true, s.size+1, s.orderHash+s.splice(x)
	s.occupied[class>>6] |= 1 << (class & 63)
	s.summary[class>>12] |= 1 << (class >> 6 & 63)
}

func (s *state) leave(x int32) {
	class := s.items[x].class
	s.lines.unlink(x)
	s.inside[x], s.size, s.orderHash = false, s.size-1, s.orderHash-s.splice(x)
	if s.lines[x].prev != s.lines[x].next {
		return
	}
	if s.occupied[class>>6] &^= 1 << (class & 63); s.occupied[class>>6] == 0 {
		s.summary[class>>12] &^= 1 << (class >> 6 & 63)
	}
}

// splice is what x adds to a sum over the neighbours in the lines.
func (s *state) splice(x int32) uint64 {
	if s.ties[s.items[x].class] == model.AnyOrder {
		return 0
	}
	at := s.lines[x]
	return mix(at.prev, x) + mix(x, at.next) - mix(at.prev, at.next)
}

func mix(a, b int32) uint64 {
	x := (uint64(uint32(a))<<32 | uint64(uint32(b)) + 1) * 0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}
