package rt

import (
	"math/rand/v2"
	"unsafe"
)

// chance holds a run's repeatable stand-ins for what Go leaves to chance.
type chance struct {
	random *rand.PCG
	pools  map[unsafe.Pointer][]any
	ranks  map[any]int
}

// Uint64 returns the run's next random number. Every run draws the same ones.
func (p *Process) Uint64() uint64 {
	defer p.run.session.beat()
	r := p.run
	if r.random == nil {
		r.random = rand.NewPCG(1, 2)
	}
	r.Opaque = true
	p.Dawdle("rand", 1)
	return r.random.Uint64()
}

// PoolPut adds x to this run's contents of the pool at addr.
func (p *Process) PoolPut(addr unsafe.Pointer, x any) {
	r := p.run
	if r.pools == nil {
		r.pools = map[unsafe.Pointer][]any{}
	}
	r.pools[addr] = append(r.pools[addr], x)
}

// PoolGet removes and returns what was put last, or nil.
func (p *Process) PoolGet(addr unsafe.Pointer) any {
	defer p.run.session.beat()
	pool := p.run.pools[addr]
	if len(pool) == 0 {
		return nil
	}
	p.run.pools[addr] = pool[:len(pool)-1]
	return pool[len(pool)-1]
}

// Rank numbers the keys of maps in the order in which the run first asks.
func (p *Process) Rank(key any) int {
	defer p.run.session.beat()
	r := p.run
	rank, ok := r.ranks[key]
	if !ok {
		if r.ranks == nil {
			r.ranks = map[any]int{}
		}
		rank = len(r.ranks)
		r.ranks[key] = rank
	}
	return rank
}
