package candidates

import (
	"fmt"
	"strconv"

	"pgregory.net/rapid"

	"github.com/conset/conset/protocols"
	"github.com/conset/conset/protocols/adversary"
)

type register = func(set sets[version], id int) protocols.Register[int]

// Corollary1 returns candidates for a register from empty queues or stacks.
func Corollary1() Family {
	return onQueuesAndStacks(adversary.Corollary1[string, version], randomRegister, []named[register]{
		{"one item, taken out to be read or replaced", func(set sets[version], _ int) protocols.Register[int] {
			return cell{set("value")}
		}},
		{"a log of numbered versions", replicas{copies: 1, putBack: true, keys: []choice{func(int) int { return 0 }}}.open},
		{"a mailbox for each id modulo 3", replicas{copies: 1, keys: []choice{
			func(id int) int { return id % 3 },
			func(id int) int { return (id%3 + 1) % 3 },
			func(id int) int { return (id%3 + 2) % 3 },
		}}.open},
	})
}

// A version is a value and its place among the writes, from 1.
type version struct{ number, value int }

func (v version) String() string { return fmt.Sprintf("%d#%d", v.value, v.number) }

type cell struct{ set protocols.Set[version] }

func (c cell) Write(value int) {
	old, _ := c.set.Remove()
	c.set.Insert(version{old.number + 1, value})
}

func (c cell) Read() (int, bool) {
	v, ok := c.set.Remove()
	if ok {
		c.set.Insert(v)
	}
	return v.value, ok
}

// replicas is a design for a register. A write sends copies of a new version to
// the set of every key. A read drains the first, and remembers the newest version.
type replicas struct {
	keys    []choice
	copies  int
	putBack bool // a read leaves the newest version for others
}

type replica struct {
	replicas
	sets   []protocols.Set[version]
	newest version
}

func (r replicas) open(set sets[version], id int) protocols.Register[int] {
	opened := &replica{replicas: r}
	for _, key := range r.keys {
		opened.sets = append(opened.sets, set(strconv.Itoa(key(id))))
	}
	return opened
}

func (r *replica) Read() (int, bool) {
	for v, ok := r.sets[0].Remove(); ok; v, ok = r.sets[0].Remove() {
		if v.number > r.newest.number {
			r.newest = v
		}
	}
	written := r.newest.number > 0
	if written && r.putBack {
		r.sets[0].Insert(r.newest)
	}
	return r.newest.value, written
}

func (r *replica) Write(value int) {
	r.Read()
	for _, set := range r.sets {
		for range r.copies {
			set.Insert(version{r.newest.number + 1, value})
		}
	}
}

var randomRegister = rapid.Custom(func(t *rapid.T) register {
	return replicas{
		keys:    rapid.SliceOfN(randomChoice, 1, 3).Draw(t, "keys"),
		copies:  rapid.IntRange(1, 2).Draw(t, "copies"),
		putBack: rapid.Bool().Draw(t, "put back"),
	}.open
})
