package witness

import "github.com/conset/conset/model"

// settle takes every call that no witness would be worse for taking now.
func (s *state) settle() {
	for again := true; again; {
		again = false
		_, now := s.urgent()
		for op := s.next(s.end, now); op != None && now != never; op = s.next(op, now) {
			switch o := &s.ops[op]; {
			case o.Kind == Insert:
				if !s.passesThrough(op, now) {
					continue
				}
				s.take(op)
				s.take(s.items[o.Item].remove)
				op = s.end
			case o.Kind == Remove && (s.counted[op] || o.Item == None) || !s.legal(op):
				continue
			default:
				s.take(op)
			}
			again = true
		}
	}
}

// passesThrough reports whether the insert's item can go in and straight out
// again, with no reply of Full the worse for it.
func (s *state) passesThrough(insert int32, now int64) bool {
	x := &s.items[s.ops[insert].Item]
	if x.leaves > now || len(x.looks) > 1 || s.counted[insert] || s.counted[x.remove] || !s.legal(insert) || !s.inTurn(x.remove) {
		return false
	}
	if s.size == 0 {
		return true
	}
	best := s.items[s.front()].class
	return x.class < best || x.class == best && s.ties[best] != model.FIFO
}

// lookDown is how far down a stack an insert looks for an item that it would bury.
const lookDown = 32

// obstacle returns a call that must be taken before the insert, because its
// item would hide that call's or its reply, or None. It may miss one.
func (s *state) obstacle(insert int32) int32 {
	x := &s.items[s.ops[insert].Item]
	if s.ties[x.class] == model.LIFO {
		head := s.head(x.class)
		for z, n := s.lines[head].next, 0; z != head && n < lookDown; z, n = s.lines[z].next, n+1 {
			if look := s.lookDuring(z, x); look != None {
				return look
			}
		}
	}
	// What is called after the insert has returned is no matter of choice.
	until := min(s.ops[insert].Return, x.leaves)
	for op := s.next(s.end, until); op != None; op = s.next(op, until) {
		switch o := &s.ops[op]; {
		case o.Kind == Full || op == insert || o.Kind == Remove && o.Item == None:
		case o.Kind == Insert:
			if s.items[o.Item].class == x.class && s.mustEnterFirst(o.Item, x) {
				return op
			}
		case s.precedes(op, x) && s.hides(x, o.Item):
			return op
		}
	}
	return None
}

// mustEnterFirst reports whether y must go into its class before x. Neither has.
func (s *state) mustEnterFirst(y int32, x *item) bool {
	switch s.ties[x.class] {
	case model.FIFO:
		return s.lookDuring(y, x) != None
	case model.LIFO:
		return x.remove != None && s.ops[s.items[y].insert].Return < x.leaves && s.precedes(x.remove, &s.items[y])
	}
	return false
}

// hides reports whether x, if it went in now, would have to leave before y, or
// before the container is empty if y is None.
func (s *state) hides(x *item, y int32) bool {
	return y == None || s.items[y].class > x.class || s.items[y].class == x.class && s.ties[x.class] == model.LIFO && s.inside[y]
}

// lookDuring returns a look at y that is not taken and must come before x leaves, or None.
func (s *state) lookDuring(y int32, x *item) int32 {
	if look := s.nextLook(y); look != None && s.precedes(look, x) {
		return look
	}
	if remove := s.items[y].remove; remove != None && s.precedes(remove, x) {
		return remove
	}
	return None
}

// viable reports whether op can be taken, and is not sure to be regretted.
func (s *state) viable(op int32) bool {
	return s.legal(op) && (s.ops[op].Kind != Insert || s.obstacle(op) == None)
}

// pursue follows what op waits for to a viable call. It returns None if that
// is a matter of choice, and false if op cannot be taken by now.
func (s *state) pursue(op int32, now int64) (int32, bool) {
	// The mark moves at each power of two, which finds any cycle.
	for hops, mark := 1, None; op != mark && s.ops[op].Call <= now; hops++ {
		if hops&(hops-1) == 0 {
			mark = op
		}
		cause, possible := s.waitsFor(op)
		if cause == op || cause == None {
			return cause, possible
		}
		op = cause
	}
	return None, false
}

// waitsFor returns a call that must be taken before op, or op itself if it is viable.
func (s *state) waitsFor(op int32) (cause int32, possible bool) {
	o := &s.ops[op]
	if !s.inTurn(op) {
		return o.After, true
	}
	if o.Kind == Insert {
		if obstacle := s.obstacle(op); obstacle != None {
			return obstacle, true
		}
	}
	switch {
	case s.legal(op):
		return op, true
	case o.Kind == Full || o.Kind == Insert && s.ties[s.items[s.front()].class] == model.AnyOrder:
		return None, true
	case o.Kind == Insert || o.Kind == Empty:
	case !s.inside[o.Item]:
		return s.items[o.Item].insert, true
	case s.mayLeave(o.Item):
		return s.nextPeek(o.Item), true
	}
	remove := s.items[s.front()].remove
	return remove, remove != None || s.spares
}
