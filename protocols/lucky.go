package protocols

// TestAndSet reports whether the caller won, for any number of callers. The set
// has any F and starts lucky: with exactly one copy of w. It proves Lemma 3.
func TestAndSet[T comparable](set Set[T], w T) bool {
	for {
		item, ok := set.Remove()
		if !ok || item == w {
			return ok
		}
	}
}

// LuckyQueue is two-process consensus from one FIFO queue that starts with
// exactly one item tagged [W], and no registers. It proves Lemma 4, and is
// wrong on a stack.
type LuckyQueue[V any] struct {
	O Set[Item[V]]
}

// Decide proposes v as process id and returns the value agreed on.
func (c LuckyQueue[V]) Decide(id int, v V) V {
	mustBeOneOfTwo(id)
	c.O.Insert(Item[V]{tagP[id], v})
	var theirs V
	for {
		switch item, ok := c.O.Remove(); {
		case !ok:
			return theirs
		case item.Tag == W:
			return v
		case item.Tag == tagP[1-id]:
			theirs = item.Value
		}
	}
}
