package monitor

import (
	"math/bits"

	"github.com/conset/conset/linearize/internal/order"
)

// timeline tells which times lie in the stays put on it so far. Its points are
// the starts of looks and of empty replies. They suffice, since the first free
// time from such a start is the start itself or the end of a stay, and a stay
// ends where a remove starts.
type timeline struct {
	times   []int64
	blocked pointSet
	// stays holds the points in each item's stay; its remove starts at the next.
	stays          []points
	peeks, empties []int32
}

// points is a half-open range of points.
type points struct{ from, to int32 }

func (r *run) timeline() *timeline {
	items, peeks, empties := r.items, r.peeks, r.raw.Empties
	owners, times := order.Sort(len(items)+len(peeks)+len(empties), func(i int) int64 {
		if i < len(items) {
			_, to := items[i].stay()
			return to
		}
		if i -= len(items); i < len(peeks) {
			return peeks[i].Call
		}
		return empties[i-len(peeks)].Call
	})
	stays, others := make([]points, len(items)), make([]int32, len(peeks)+len(empties))
	point := int32(0)
	for i, owner := range owners {
		if times[i] != times[point] {
			point = int32(i)
		}
		if int(owner) < len(items) {
			stays[owner].to = point
		} else {
			others[int(owner)-len(items)] = point
		}
	}
	near := 0
	for i := range items {
		from, _ := items[i].stay()
		near = order.After(times, from, near)
		stays[i].from = int32(near)
	}
	return &timeline{times, newPointSet(len(times)), stays, others[:len(peeks)], others[len(peeks):]}
}

func (t *timeline) block(item int32) { t.blocked.add(t.stays[item]) }

// firstFree returns the first time, from point on, that lies in no stay.
func (t *timeline) firstFree(point int32) int64 { return t.times[t.blocked.firstAbsent(point)] }

// pointSet is a set that only grows. Level 0 has a bit for each point, and each
// level above has a bit for each full word below. Every level ends in a bit
// that is never set.
type pointSet [][]uint64

func newPointSet(n int) pointSet {
	var s pointSet
	for {
		s = append(s, make([]uint64, n/64+1))
		if n /= 64; n == 0 {
			return s
		}
	}
}

func (s pointSet) has(point int32) bool { return s[0][point>>6]>>(point&63)&1 != 0 }

func (s pointSet) firstAbsent(point int32) int32 {
	level := 0
	for ^s[level][point>>6]>>(point&63) == 0 {
		level, point = level+1, point>>6+1
	}
	point += int32(bits.TrailingZeros64(^s[level][point>>6] >> (point & 63)))
	for level--; level >= 0; level-- {
		point = point<<6 + int32(bits.TrailingZeros64(^s[level][point]))
	}
	return point
}

// add skips what the set has, so that all calls together take about linear time.
func (s pointSet) add(p points) {
	for p.from < p.to {
		if p.from = s.firstAbsent(p.from); p.from >= p.to {
			return
		}
		word, mask := p.from>>6, ^uint64(0)<<(p.from&63)
		if p.to>>6 == word {
			mask &= 1<<(p.to&63) - 1
		}
		p.from = (word + 1) << 6
		for level := 0; ; level++ {
			if s[level][word] |= mask; s[level][word] != ^uint64(0) {
				break
			}
			word, mask = word>>6, 1<<(word&63)
		}
	}
}
