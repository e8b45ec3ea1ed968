package scenario

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/conset/conset/internal/search"
	"github.com/conset/conset/model"
)

// Trial runs a scenario. If it fails, Trial returns it without the calls that never ran.
type Trial func(Scenario) (ran Scenario, failed bool)

// Shrink returns the simplest failing scenario that edits of s lead to. Every
// scenario that it tries fits the shape, and is simpler than the last that failed.
// It reports whether it got to the end before the deadline.
func (sh Shape) Shrink(s Scenario, deadline time.Time, trial Trial) (_ Scenario, finished bool) {
	k := shrinker{Shape: sh, best: s, cost: s.cost(), deadline: deadline, trial: trial}
	for {
		before := k.cost
		k.flatten()
		k.erase()
		k.regularize()
		k.lowerCapacity()
		k.editCalls(k.narrower)
		k.editCalls(k.plainer)
		k.serialize()
		k.lowerPriorities()
		k.try(k.best.renumbered())
		if k.cost == before {
			k.shortenRuns()
			k.erasePairs()
			k.swapNeighbours()
		}
		if k.cost == before {
			return k.best, !k.late()
		}
	}
}

// cost orders scenarios by simplicity, the weightiest measure first.
type cost [9]int

func (s Scenario) cost() cost {
	const (
		singleCalls = iota
		concurrentCalls
		threads
		rareOps
		capacity
		priorities
		irregularity
		lateInserts
		strayIDs
	)
	c := cost{threads: len(s.Threads), capacity: s.Capacity}
	lastID := 0
	for p, part := range s.parts() {
		for i, call := range part {
			c[singleCalls] += call.Width()
			c[concurrentCalls] += min(p, 1) * call.Width()
			c[rareOps] += int(call.Op) * call.Width()
			if i >= 2 && call.Op != part[i-2].Op {
				c[irregularity]++
			}
			c[lateInserts] += i * len(call.Items)
			for _, item := range call.Items {
				lastID++
				c[priorities] += max(item.Priority(), -item.Priority())
				c[strayIDs] += max(item.ID()-lastID, lastID-item.ID())
			}
		}
	}
	c[irregularity] /= 5 // A few changes of pattern read as well as none.
	return c
}

// Simpler reports whether s has fewer calls than other, or plainer ones.
func (s Scenario) Simpler(other Scenario) bool { return s.cost().less(other.cost()) }

func (c cost) less(other cost) bool { return slices.Compare(c[:], other[:]) < 0 }

func (s Scenario) renumbered() Scenario {
	id := 0
	return s.mapItems(func(item model.Item) model.Item {
		id++
		return model.NewItem(id, item.Priority())
	})
}

type shrinker struct {
	Shape
	best     Scenario
	cost     cost
	deadline time.Time
	trial    Trial
}

func (k *shrinker) late() bool { return !time.Now().Before(k.deadline) }

// try keeps s as the best if it is simpler and still fails.
func (k *shrinker) try(s Scenario) bool {
	if k.late() {
		return false
	}
	s.Prefix, _ = withoutWaits(s.Prefix, k.Bounds[s.Capacity])
	if !s.cost().less(k.cost) || len(s.Threads) > 0 && k.Fits(s) != nil || k.Priorities != nil && !k.Priorities.holds(s.Items()) {
		return false
	}
	ran, failed := k.trial(s)
	if failed {
		k.best, k.cost = ran, ran.cost()
	}
	return failed
}

// place is a call with the part of its scenario that it stands in.
type place struct {
	Call
	part int
}

func (s Scenario) places() []place {
	var places []place
	for p, part := range s.parts() {
		for _, call := range part {
			places = append(places, place{call, p})
		}
	}
	return places
}

func (s Scenario) withPlaces(places []place) Scenario {
	parts := make([][]Call, 1+MaxThreads)
	for _, p := range places {
		parts[p.part] = append(parts[p.part], p.Call)
	}
	return s.withParts(parts)
}

func (k *shrinker) tryPlaces(places []place) bool { return k.try(k.best.withPlaces(places)) }

// flatten tries at one stroke what most bugs allow: no priorities, and only plain calls.
func (k *shrinker) flatten() {
	k.try(k.best.mapItems(func(item model.Item) model.Item { return k.PlainItem(item.ID()) }))
	for _, op := range slices.Backward(k.Ops) {
		var places []place
		for _, p := range k.best.places() {
			if p.Op != op {
				places = append(places, p)
			} else if edits := k.plainer(p.Call); len(edits) > 0 {
				places = append(places, placed(edits[0], p.part)...)
			}
		}
		k.tryPlaces(places)
	}
}

func placed(calls []Call, part int) []place {
	places := make([]place, len(calls))
	for i, call := range calls {
		places[i] = place{call, part}
	}
	return places
}

// erase starts with the threads, as a long prefix may take all the time there is.
func (k *shrinker) erase() {
	prefix := placed(k.best.Prefix, 0)
	search.Slice(k.best.places()[len(prefix):], k.deadline, func(rest []place) bool { return k.tryPlaces(slices.Concat(prefix, rest)) })
	search.Slice(k.best.places(), k.deadline, k.tryPlaces)
}

// regularize tries the prefix with its inserts first, and with inserts and other
// calls by turns. A long scenario that follows a pattern can be printed in a few lines.
func (k *shrinker) regularize() {
	s := k.best
	ins := slices.DeleteFunc(slices.Clone(s.Prefix), func(call Call) bool { return !call.Op.Inserts() })
	others := slices.DeleteFunc(slices.Clone(s.Prefix), func(call Call) bool { return call.Op.Inserts() })
	lead := max(0, len(ins)-len(others))
	byTurns := slices.Clone(ins[:lead])
	for i, call := range others {
		if lead+i < len(ins) {
			byTurns = append(byTurns, ins[lead+i])
		}
		byTurns = append(byTurns, call)
	}
	k.try(Scenario{s.Capacity, slices.Concat(ins, others), s.Threads})
	k.try(Scenario{s.Capacity, byTurns, s.Threads})
}

// shortenRuns cuts each run of one operation by a round number of calls, for
// faults that recur with the size of a chunk, and then to each small length.
func (k *shrinker) shortenRuns() {
	places := k.best.places()
	for end := len(places); end > 0 && !k.late(); {
		start := end - 1
		for start > 0 && places[start-1].Op == places[start].Op && places[start-1].part == places[start].part {
			start--
		}
		for keep := 1; keep < end-start-1; keep++ {
			cut := end - start - keep
			if (keep <= 300 || cut&(cut-1) == 0 || cut%100 == 0) && k.tryPlaces(slices.Concat(places[:start+keep], places[end:])) {
				return
			}
		}
		end = start
	}
}

// erasePairs drops two calls at once, for where an insert and a remove can only
// go together. In a long scenario it pairs each call with its neighbours, and
// the ends of runs of one operation with each other.
func (k *shrinker) erasePairs() {
	const few = 40
	places := k.best.places()
	for i := len(places) - 1; i > 0 && !k.late(); i-- {
		for j, tried := i-1, 0; j >= 0 && tried < few; j-- {
			if len(places) > few && (places[j].Op == places[j+1].Op || tried > 0 && len(places) > few*few/4 && i%few > 0) {
				continue
			}
			tried++
			if k.tryPlaces(slices.Concat(places[:j], places[j+1:i], places[i+1:])) {
				places = k.best.places()
				i = min(i, len(places))
				break
			}
		}
	}
}

// swapNeighbours moves inserts forward, which often lets other calls go.
func (k *shrinker) swapNeighbours() {
	places := k.best.places()
	for i := 1; i < len(places) && !k.late(); i++ {
		if a, b := places[i-1], places[i]; a.part == b.part && len(a.Items) < len(b.Items) {
			swapped := slices.Clone(places)
			if swapped[i-1], swapped[i] = b, a; k.tryPlaces(swapped) {
				places = k.best.places()
			}
		}
	}
}

// lowerCapacity also tries to drop as many of the first inserts as the capacity
// falls by, which keeps a full container full.
func (k *shrinker) lowerCapacity() {
	s := k.best
	for _, capacity := range k.Capacities {
		if capacity >= s.Capacity {
			return
		}
		lower, fewer := Scenario{capacity, s.Prefix, s.Threads}, k.Bounds[s.Capacity]-k.Bounds[capacity]
		if k.try(lower) {
			return
		}
		for _, kinds := range [][]func(Op) bool{{Op.Inserts}, {Op.Inserts, Op.Removes}} {
			places := lower.places()
			for _, kind := range kinds {
				left := fewer
				places = slices.DeleteFunc(places, func(p place) bool {
					if kind(p.Op) {
						left--
					}
					return kind(p.Op) && left >= 0
				})
			}
			if k.try(lower.withPlaces(places)) {
				return
			}
		}
	}
}

// editCalls replaces each call by the first of its edits that still fails, again and again.
func (k *shrinker) editCalls(edits func(Call) [][]Call) {
	places := k.best.places()
	for i := 0; i < len(places) && !k.late(); i++ {
		for _, edit := range edits(places[i].Call) {
			if k.tryPlaces(slices.Concat(places[:i], placed(edit, places[i].part), places[i+1:])) {
				places = k.best.places()
				i--
				break
			}
		}
	}
}

// narrower returns smaller batches, the smallest first.
func (k *shrinker) narrower(call Call) (edits [][]Call) {
	width := call.Width()
	var widths []int
	for cut := 1; cut < width; cut *= 2 {
		widths = append(widths, cut, width-cut)
	}
	slices.Sort(widths)
	for _, w := range slices.Compact(widths) {
		if call.Op == RemoveUpTo {
			edits = append(edits, []Call{{Op: call.Op, N: w}})
			continue
		}
		edits = append(edits, []Call{{Op: call.Op, Items: call.Items[:w]}}, []Call{{Op: call.Op, Items: call.Items[width-w:]}})
	}
	return edits
}

// plainer returns the call as made of each plainer operation, so that a report
// shows a batch or a timed wait only if the bug needs one.
func (k *shrinker) plainer(call Call) (edits [][]Call) {
	for _, op := range k.Ops {
		if op >= call.Op || op.Inserts() != call.Op.Inserts() || op.looks() {
			continue
		}
		edit := make([]Call, call.Width())
		for i := range edit {
			if edit[i].Op = op; op.Inserts() {
				edit[i].Items = call.Items[i : i+1]
			}
		}
		edits = append(edits, edit)
	}
	return edits
}

// serialize moves a thread's first call into the prefix, or appends one thread to another.
func (k *shrinker) serialize() {
	for from := 1; from <= len(k.best.Threads); from++ {
		for to := 0; to <= len(k.best.Threads); to++ {
			parts := k.best.parts()
			moved := len(parts[from])
			if to == 0 {
				moved = 1
			}
			parts[to], parts[from] = slices.Concat(parts[to], parts[from][:moved]), parts[from][moved:]
			if to != from && k.try(k.best.withParts(parts)) {
				from = 0
				break
			}
		}
	}
}

// lowerPriorities closes the gaps between priorities, then lowers single ones.
func (k *shrinker) lowerPriorities() {
	items := k.best.Items()
	slices.SortFunc(items, func(a, b model.Item) int { return cmp.Compare(a.Priority(), b.Priority()) })
	ranks := map[int]int{}
	for _, item := range items {
		if _, ok := ranks[item.Priority()]; !ok {
			ranks[item.Priority()] = len(ranks)
		}
	}
	for _, first := range []int{min(k.Priorities.priority(0), math.MaxInt32-len(ranks)), -len(ranks)} {
		if k.try(k.best.mapItems(func(item model.Item) model.Item { return model.NewItem(item.ID(), first+ranks[item.Priority()]) })) {
			break
		}
	}

	for _, target := range k.best.Items() {
		for _, lower := range slices.Compact([]int{0, target.Priority() / 2, target.Priority() - cmp.Compare(target.Priority(), 0)}) {
			if target.Priority() == 0 || k.late() || k.try(k.best.mapItems(func(item model.Item) model.Item {
				if item == target {
					return model.NewItem(item.ID(), lower)
				}
				return item
			})) {
				break
			}
		}
	}
}
