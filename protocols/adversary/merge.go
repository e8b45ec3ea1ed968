package adversary

import (
	"slices"
	"sort"
)

// A move is one step of a solo run on a single set. Every insert has an item
// number of its own, even when values repeat, and a process's numbers rise in
// the order of its inserts.
type move struct {
	process int
	remove  bool
	item    int // null for a remove that found the set empty
}

const null = -1

// A merger interleaves two solo runs on one empty set so that every remove
// returns what it did alone. It is the induction of Theorem 1.
type merger struct {
	// keeps reports whether F picks the earlier of two items, which is all
	// there is to know about a consistent F.
	keeps func(earlier, later int) bool
}

// merge appends the interleaving of runs to out. It reports false only if F is
// not consistent.
func (m merger) merge(out []move, runs [2][]move) ([]move, bool) {
	for len(runs[0]) > 0 && len(runs[1]) > 0 {
		j, length := mutePrefix(runs)
		if length > 0 {
			out, runs[j] = append(out, runs[j][:length]...), runs[j][length:]
			continue
		}
		g := [2]int{m.lastToLeave(runs[0]), m.lastToLeave(runs[1])}
		if j := slices.Index(g[:], null); j >= 0 {
			// Run j removes nothing, so nothing that it finds can disturb it.
			return append(append(out, runs[1-j]...), runs[j]...), true
		}
		if j, length = m.barrier(runs, g); length > 0 {
			out, runs[j] = append(out, runs[j][:length]...), runs[j][length:]
			continue
		}
		var ok bool
		if out, runs, ok = m.mergeThroughG(out, runs, g); !ok {
			return out, false
		}
	}
	return append(append(out, runs[0]...), runs[1]...), true
}

// mutePrefix is case 1: the longest prefix of run j that leaves the set empty.
func mutePrefix(runs [2][]move) (j, length int) {
	for j, run := range runs {
		if length := longestPrefixWithout(run, func(int) bool { return true }); length > 0 {
			return j, length
		}
	}
	return 0, 0
}

// barrier is case 2: the longest prefix of run j that leaves only items which
// the other run's g would overtake, as would all else that the other removes.
//
// The proof goes on to trim the later removes of those items, and to put them
// back. There are none: such a remove would end a longer barrier.
func (m merger) barrier(runs [2][]move, g [2]int) (j, length int) {
	for j, run := range runs {
		if length := longestPrefixWithout(run, func(item int) bool { return m.keeps(item, g[1-j]) }); length > 0 {
			return j, length
		}
	}
	return 0, 0
}

// longestPrefixWithout returns the length of the longest prefix of run after
// which the set holds no item that is in the way.
func longestPrefixWithout(run []move, inTheWay func(item int) bool) (length int) {
	held := 0
	for i, mv := range run {
		switch {
		case mv.item == null || !inTheWay(mv.item):
		case mv.remove:
			held--
		default:
			held++
		}
		if held == 0 {
			length = i + 1
		}
	}
	return length
}

// lastToLeave returns the paper's g: of the items that run removes, the one
// that would leave last if all were inside together. It is null if there are none.
func (m merger) lastToLeave(run []move) int {
	g := null
	for _, mv := range run {
		if mv.remove && (g == null || m.keeps(min(g, mv.item), max(g, mv.item)) == (g < mv.item)) {
			g = mv.item
		}
	}
	return g
}

// mergeThroughG is case 3. Each run is cut into P, up to the insert of its g; Q,
// up to the remove of its g; and R. It appends the Ps and Qs and returns the Rs,
// which remove only what they insert, ahead of all that is left inside.
func (m merger) mergeThroughG(out []move, runs [2][]move, g [2]int) (_ []move, r [2][]move, ok bool) {
	var p, q, trimmedQ [2][]move
	for j, run := range runs {
		endP := slices.Index(run, move{j, false, g[j]}) + 1
		endQ := slices.Index(run, move{j, true, g[j]}) + 1
		if endP == 0 {
			return out, r, false
		}
		p[j], q[j], r[j] = run[:endP], run[endP:endQ], run[endQ:]
		trimmedQ[j] = slices.DeleteFunc(slices.Clone(q[j]), func(mv move) bool { return trimmed(mv, g) })
	}
	start := len(out)
	if out, ok = m.merge(out, p); !ok {
		return out, r, false
	}
	order, ok := m.merge(nil, trimmedQ)
	if !ok {
		return out, r, false
	}
	out, ok = weave(out, m.pileAfter(out[start:]), q, g, order)
	return out, r, ok
}

// trimmed reports whether a move of Q removes an item that P inserted.
func trimmed(mv move, g [2]int) bool { return mv.remove && mv.item <= g[mv.process] }

// weave appends the two Qs to out, starting from set. Of the two next moves that
// are possible it takes a trimmed remove first, else the earlier in order, the
// interleaving of the Qs without their trimmed removes.
//
// The proof keeps strictly to that order, and can get stuck. As a preference it
// cannot: with no barrier, both gs are of one FIFO class, so while a Q has moves
// left, the item on top is one that its owner's Q has yet to remove.
func weave(out []move, set pile, q [2][]move, g [2]int, order []move) ([]move, bool) {
	var turns [2][]int
	for turn, mv := range order {
		turns[mv.process] = append(turns[mv.process], turn)
	}
	nextTurn := func(j int) int {
		if trimmed(q[j][0], g) {
			return -1
		}
		return turns[j][0]
	}
	for len(q[0])+len(q[1]) > 0 {
		can0, can1 := len(q[0]) > 0 && set.allows(q[0][0]), len(q[1]) > 0 && set.allows(q[1][0])
		if !can0 && !can1 {
			return out, false
		}
		j := 0
		if !can0 || can1 && nextTurn(1) < nextTurn(0) {
			j = 1
		}
		mv := q[j][0]
		if !trimmed(mv, g) {
			turns[j] = turns[j][1:]
		}
		set.apply(mv)
		out, q[j] = append(out, mv), q[j][1:]
	}
	return out, true
}

// A pile is the set's content, sorted so that the last item is the next to leave.
type pile struct {
	merger
	items []int
}

func (m merger) pileAfter(moves []move) pile {
	set := pile{merger: m}
	for _, mv := range moves {
		set.apply(mv)
	}
	return set
}

func (p *pile) allows(mv move) bool {
	return !mv.remove || len(p.items) > 0 && p.items[len(p.items)-1] == mv.item
}

func (p *pile) apply(mv move) {
	if mv.remove {
		p.items = p.items[:max(len(p.items)-1, 0)]
		return
	}
	at := sort.Search(len(p.items), func(i int) bool { return p.keeps(p.items[i], mv.item) })
	p.items = slices.Insert(p.items, at, mv.item)
}
