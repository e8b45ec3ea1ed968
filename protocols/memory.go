package protocols

import "sync"

// Memory is an unbounded supply of objects. A name stands for the same object
// on every call and for every process, though each process may reach it through
// a Memory of its own.
type Memory interface {
	// Register returns a register that started unwritten.
	Register(name string) Register[int]
	// Set returns a set with any F, which started without an item tagged [W].
	Set(name string) Set[Item[int]]
}

// NewMemory returns a Memory, safe for any number of goroutines, that makes each
// object when its name is first asked for. If goroutines race for a new name,
// each may make an object, and all but one of those are dropped.
func NewMemory(newRegister func(name string) Register[int], newSet func(name string) Set[Item[int]]) Memory {
	return &memory{newRegister: newRegister, newSet: newSet}
}

type memory struct {
	newRegister     func(string) Register[int]
	newSet          func(string) Set[Item[int]]
	registers, sets sync.Map
}

func (m *memory) Register(name string) Register[int] {
	return loadOrMake(&m.registers, name, m.newRegister)
}

func (m *memory) Set(name string) Set[Item[int]] { return loadOrMake(&m.sets, name, m.newSet) }

func loadOrMake[T any](objects *sync.Map, name string, newObject func(string) T) T {
	object, ok := objects.Load(name)
	if !ok {
		object, _ = objects.LoadOrStore(name, newObject(name))
	}
	return object.(T)
}
