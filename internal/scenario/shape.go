package scenario

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/conset/conset/model"
)

// Unbounded is the bound of a container that has none.
const Unbounded = math.MaxInt32

// Shape is what scenarios must know of a container to ask no more than it promises.
type Shape struct {
	// Ops holds the operations that are set, in order.
	Ops []Op
	// Capacities holds those to ask the factory for, in order; only 0 if it takes none.
	Capacities []int
	// Bounds maps a capacity asked for to the true one, or to Unbounded.
	Bounds map[int]int
	// MaxSize is the most items that a drawn scenario puts inside.
	MaxSize int
	// Ranked says that priorities are meant to change the order.
	Ranked bool
	// Priorities is nil for those from 0 to maxLevel.
	Priorities *Range

	// TopUps says that whoever runs the threads will serve those left waiting.
	TopUps bool

	SingleProducer, SingleConsumer bool
	SpuriousEmpty, SpuriousFull    bool
}

// Has reports whether op is set.
func (sh Shape) Has(op Op) bool { return slices.Contains(sh.Ops, op) }

// Select returns the operations that are set and that keep accepts.
func (sh Shape) Select(keep func(Op) bool) []Op {
	return slices.DeleteFunc(slices.Clone(sh.Ops), func(op Op) bool { return !keep(op) })
}

// plainOut returns the plainest way out that is set.
func (sh Shape) plainOut() Op { return sh.Ops[slices.IndexFunc(sh.Ops, Op.Removes)] }

// Bounded reports whether the container can be full.
func (sh Shape) Bounded() bool { return sh.Bounds[sh.Capacities[0]] != Unbounded }

// WithoutWaiting returns the shape with only the operations that never wait for
// another call, and reports whether a way in and a way out are left.
func (sh Shape) WithoutWaiting() (Shape, bool) {
	sh.Ops = sh.Select(func(op Op) bool {
		return !op.WaitsForItem() && op != Poll && (!op.WaitsForRoom() || !sh.Bounded())
	})
	return sh, slices.ContainsFunc(sh.Ops, Op.Inserts) && slices.ContainsFunc(sh.Ops, Op.Removes)
}

// Fits returns nil if a correct container of this shape runs s to its end,
// however the threads interleave.
func (sh Shape) Fits(s Scenario) error {
	bound, ok := sh.Bounds[s.Capacity]
	if !ok {
		return fmt.Errorf("it needs capacity %d, which this check does not use", s.Capacity)
	}
	for _, call := range slices.Concat(s.parts()...) {
		if !sh.Has(call.Op) {
			return fmt.Errorf("it calls %v, which is not set", call.Op)
		}
	}
	items := s.Items()
	slices.Sort(items)
	if n := len(items); len(slices.Compact(items)) < n || slices.Contains(items, model.Item(0)) {
		return errors.New("its items are not unique, or one is 0")
	}
	if !sh.Priorities.holds(items) {
		return errors.New("it has a priority that the options rule out")
	}
	if err := sh.checkRoles(s.Threads); err != nil {
		return err
	}
	prefix, size := withoutWaits(s.Prefix, bound)
	if _, stuck := sh.findStuck(s.Threads, size, bound); stuck && !sh.mayTopUp(s.Threads, size, bound) || len(prefix) < len(s.Prefix) {
		return errors.New("it would leave a call waiting in a correct container")
	}
	return nil
}

// mayTopUp rules out a batch that could lack room, since what it waits for is not promised.
func (sh Shape) mayTopUp(threads [][]Call, size, bound int) bool {
	batches := false
	for _, call := range slices.Concat(threads...) {
		size, batches = size+len(call.Items), batches || call.Op == InsertAll
	}
	return sh.TopUps && len(threads) <= MaxThreads && (!batches || size < bound)
}

func (sh Shape) checkRoles(threads [][]Call) error {
	producers, consumers := 0, 0
	for _, calls := range threads {
		if slices.ContainsFunc(calls, func(c Call) bool { return c.Op.Inserts() }) {
			producers++
		}
		if slices.ContainsFunc(calls, func(c Call) bool { return !c.Op.Inserts() }) {
			consumers++
		}
	}
	if sh.SingleProducer && producers > 1 || sh.SingleConsumer && consumers > 1 {
		return errors.New("it has more producers or consumers than the options allow")
	}
	return nil
}
