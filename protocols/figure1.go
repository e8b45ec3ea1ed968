package protocols

// Figure1 is two-process consensus from one set, with any F and in any state,
// and two registers that have not been written. It proves Lemma 1.
type Figure1[V any] struct {
	O        Set[Item[V]]
	Proposed [2]Register[V]
}

// Decide proposes v as process id and returns the value agreed on.
func (c Figure1[V]) Decide(id int, v V) V {
	mustBeOneOfTwo(id)
	if id == 1 {
		c.O.Insert(Item[V]{Tag: W})
	}
	c.Proposed[id].Write(v)
	_, rival := c.Proposed[1-id].Read()
	switch {
	case id == 0 && !rival:
		return v
	case id == 1 && rival:
		return c.proposal(0)
	}
	if _, won := take(c.O, W); won {
		return v
	}
	return c.proposal(1 - id)
}

func (c Figure1[V]) proposal(id int) V {
	v, _ := c.Proposed[id].Read()
	return v
}
