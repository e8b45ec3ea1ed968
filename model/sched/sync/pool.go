package sync

import (
	"sync"
	"unsafe"
)

// Pool stands in for [sync.Pool]. Each run finds it empty, and Get returns what
// was put last, which is the order most likely to show a use after Put.
type Pool struct {
	real sync.Pool

	New func() any
}

// Get takes a value out of the pool. If there is none it calls New, or returns
// nil if New is nil.
func (pool *Pool) Get() any {
	var x any
	if p := write(unsafe.Pointer(pool), "Pool.Get"); p != nil {
		x = p.PoolGet(unsafe.Pointer(pool))
	} else {
		x = pool.real.Get()
	}
	if x == nil && pool.New != nil {
		return pool.New()
	}
	return x
}

// Put adds x to the pool, unless it is nil.
func (pool *Pool) Put(x any) {
	if x == nil {
		return
	}
	p := write(unsafe.Pointer(pool), "Pool.Put")
	if p == nil {
		pool.real.Put(x)
		return
	}
	p.PoolPut(unsafe.Pointer(pool), x)
	p.After(true)
}
