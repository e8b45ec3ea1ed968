package props

import (
	"github.com/conset/conset/internal/protocheck"
	"github.com/conset/conset/protocols"
)

// Memory holds the shared objects of one run of a protocol, under
// [CheckConsensus] or [CheckTestAndSet]. An object is made when its name is
// first asked for, before the processes start or by one of them, and the name
// stands for it from then on. Each call on an object is one step.
//
// A Memory is a [protocols.Memory], so a protocol written against that runs on
// real goroutines too. For other kinds of objects see [RegisterOf], [QueueOf],
// [StackOf] and [SetOf].
type Memory struct {
	objects *protocheck.Memory
}

// Register returns a register that starts unwritten.
func (m *Memory) Register(name string) protocols.Register[int] { return m.objects.Register(name) }

// Set returns a set with any consistent F, which starts with any items that are
// tagged "a", "b" or "c".
func (m *Memory) Set(name string) protocols.Set[protocols.Item[int]] { return m.objects.Set(name) }

// RegisterOf returns a register of m that starts unwritten.
func RegisterOf[T any](m *Memory, name string) protocols.Register[T] {
	return protocheck.RegisterOf[T](m.objects, name)
}

// QueueOf returns a queue of m that starts with the items, oldest first.
func QueueOf[T any](m *Memory, name string, items ...T) SharedSet[T] {
	return protocheck.QueueOf(m.objects, name, items, nil)
}

// StackOf returns a stack of m that starts with the items, oldest first.
func StackOf[T any](m *Memory, name string, items ...T) SharedSet[T] {
	return protocheck.StackOf(m.objects, name, items, nil)
}

// SetOf returns a set of m. The check tries every way to start it that start allows.
func SetOf[T comparable](m *Memory, name string, start Start[T]) SharedSet[T] {
	if start.F != nil {
		return protocheck.FixedSetOf(m.objects, name, "a set with the given F", start.F, start.Items, start.Strays)
	}
	return protocheck.SetOf(m.objects, name, start.Items, start.Strays)
}

// Start is what a protocol assumes of a set. The zero Start is an empty set with any F.
type Start[T comparable] struct {
	// F is the set's rule. If it is nil, the set may have any consistent F.
	F func([]T) int
	// Items are in the set at the start, oldest first.
	Items []T
	// Strays may be in the set too: any of them, any number of times, and
	// anywhere among Items.
	Strays []T
}

// SharedSet is a set of a [Memory].
type SharedSet[T any] interface {
	protocols.Set[T]
	// F returns the index of the item that the set would give out if it held
	// items. The paper's processes know their sets' rules, so this is not a step.
	F(items []T) int
}
