package monitor

import (
	"sort"

	"github.com/conset/conset/linearize/internal/order"
)

const noItem = -1

// link is the stay of an item.
type link struct {
	from, to int64
	item     int32
}

// chains covers spans with the fewest stays.
type chains struct {
	// links stand in the order of their starts.
	links []link
	// longest[i] holds the two of links[:i+1] that end last, or -1.
	longest [][2]int32
}

func newChains(links []link) chains {
	c := chains{make([]link, len(links)), make([][2]int32, len(links))}
	byStart, _ := order.Sort(len(links), func(i int) int64 { return links[i].from })
	top := [2]int32{-1, -1}
	for i, from := range byStart {
		c.links[i] = links[from]
		switch to := c.links[i].to; {
		case top[0] < 0 || to > c.links[top[0]].to:
			top = [2]int32{int32(i), top[0]}
		case top[1] < 0 || to > c.links[top[1]].to:
			top[1] = int32(i)
		}
		c.longest[i] = top
	}
	return c
}

// over returns a shortest chain that covers span, or as much of its beginning
// as can be covered, without the stay of the item except.
func (c chains) over(span Span, except int32) (chain []link) {
	for time := span.Call; time <= span.Return; time = chain[len(chain)-1].to {
		n := sort.Search(len(c.links), func(i int) bool { return c.links[i].from >= time })
		if n == 0 {
			break
		}
		best := c.longest[n-1][0]
		if c.links[best].item == except {
			best = c.longest[n-1][1]
		}
		if best < 0 || c.links[best].to <= time {
			break
		}
		chain = append(chain, c.links[best])
	}
	return chain
}

// firstStretch returns the ends of the first stretch of overlapping stays.
func (c chains) firstStretch() Span {
	stretch := Span{c.links[0].from, c.links[0].to}
	for _, l := range c.links {
		if l.from >= stretch.Return {
			break
		}
		stretch.Return = max(stretch.Return, l.to)
	}
	return stretch
}
