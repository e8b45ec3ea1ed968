package sync

import (
	"sync"
	"unsafe"
)

// Pool stands in for [sync.Pool], and has its field New. Each run finds it empty,
// and Get returns what was put last, which is most likely to show a use after Put.
type Pool sync.Pool

// Get takes a value out of the pool. If there is none it calls New, or returns
// nil if New is nil.
func (pool *Pool) Get() any {
	p := write(unsafe.Pointer(pool), "Pool.Get")
	if p == nil {
		return (*sync.Pool)(pool).Get()
	}
	x := p.PoolGet(unsafe.Pointer(pool))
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
		(*sync.Pool)(pool).Put(x)
		return
	}
	p.PoolPut(unsafe.Pointer(pool), x)
	p.After(true)
}
