package rt

import (
	"sync"
	"sync/atomic"

	"github.com/petermattis/goid"
)

// An entry ties a goroutine to its worker, or to the counter of [Observe].
// Entries are immutable, so that lookups take no lock.
type entry struct {
	goroutine int64
	worker    *worker
	observed  *int
	next      *entry
}

var (
	registered atomic.Int32
	registry   [1024]atomic.Pointer[entry]
	registryMu sync.Mutex
)

func bucket(goroutine int64) *atomic.Pointer[entry] {
	return &registry[uint64(goroutine)%uint64(len(registry))]
}

// register enters the calling goroutine, and returns its id.
func register(w *worker, observed *int) int64 {
	id := goid.Get()
	registryMu.Lock()
	defer registryMu.Unlock()
	b := bucket(id)
	b.Store(&entry{id, w, observed, b.Load()})
	registered.Add(1)
	return id
}

func unregister(goroutine int64) {
	registryMu.Lock()
	defer registryMu.Unlock()
	b := bucket(goroutine)
	b.Store(b.Load().without(goroutine))
	registered.Add(-1)
}

func (e *entry) without(goroutine int64) *entry {
	if e.goroutine == goroutine {
		return e.next
	}
	return &entry{e.goroutine, e.worker, e.observed, e.next.without(goroutine)}
}

func find() *entry {
	id := goid.Get()
	e := bucket(id).Load()
	for e != nil && e.goroutine != id {
		e = e.next
	}
	return e
}

// Current returns the calling process, or nil outside a run.
func Current() *Process {
	if registered.Load() == 0 {
		return nil
	}
	return current(0)
}

// Stepping is [Current] for a shim about to take a step, which [Observe] counts.
func Stepping() *Process {
	if registered.Load() == 0 {
		return nil
	}
	return current(1)
}

func current(steps int) *Process {
	e := find()
	if e == nil {
		return nil
	}
	if e.worker == nil {
		*e.observed += steps
		return nil
	}
	e.worker.checkIn()
	return e.worker.process
}

// Observe runs f and counts the shim steps of the calling goroutine.
func Observe(f func()) (steps int) {
	if p := Current(); p != nil {
		before := p.Steps
		f()
		return p.Steps - before
	}
	if outer := find(); outer != nil {
		defer func() { *outer.observed += steps }()
	}
	defer unregister(register(nil, &steps))
	f()
	return steps
}
