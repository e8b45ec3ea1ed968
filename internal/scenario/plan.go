package scenario

import (
	"math/rand/v2"
	"slices"

	"github.com/conset/conset/model"
)

// Plan is a sequential scenario in outline. Single calls drawn one by one never
// stray far from empty; phases reach any size in a few draws, and shrink in few steps.
type Plan struct {
	Capacity int
	Phases   []Phase
}

// Motion is how a phase moves the container's size.
type Motion uint8

const (
	// Grow inserts until Length items are inside, or Length more if they already are.
	Grow Motion = iota
	// Slide inserts and removes by turns, Length times.
	Slide
	// Drain removes until Length items are left, or none if there are no more than that.
	Drain
	// Mix makes Length calls at random.
	Mix
)

// Phase is a stretch of calls that follow one pattern.
type Phase struct {
	Motion Motion
	Length int
	// In and Out move the size.
	In, Out Op
	// Motif is called at each size on the way.
	Motif []Op
	// Batch is the size of each InsertAll and RemoveUpTo.
	Batch int
	// Priorities is how many there are to draw from, or rising or falling.
	Priorities int
	Seed       int
}

const (
	rising  = -1
	falling = -2
	// maxPolls limits the timed waits that run out in one scenario: each takes real time.
	maxPolls = 3
)

// DrawPlan rolls a plan for a container of this shape.
func (sh Shape) DrawPlan(roll Dice) Plan {
	plan := Plan{Capacity: sh.Capacities[min(roll(len(sh.Capacities)), roll(2*len(sh.Capacities)))]}
	limit := min(oneOf(roll, 10, 10, 40, 40, 300, 300, 1100, sh.MaxSize), sh.MaxSize)
	ins, outs := sh.Select(Op.Inserts), sh.Select(Op.Removes)
	for len(plan.Phases) == 0 || len(plan.Phases) < 12 && roll(5) > 0 {
		phase := Phase{
			Motion:     oneOf(roll, Grow, Grow, Grow, Slide, Slide, Drain, Drain, Mix),
			Length:     roll.length(limit),
			In:         oneOf(roll, ins...),
			Out:        oneOf(roll, outs...),
			Batch:      max(1, roll.length(limit)),
			Priorities: oneOf(roll, 1, 2, 3, 4, 16, 1000, rising, falling),
			Seed:       roll(256),
		}
		for range oneOf(roll, 0, 0, 1, 2) {
			phase.Motif = append(phase.Motif, oneOf(roll, sh.Ops...))
		}
		plan.Phases = append(plan.Phases, phase)
	}
	return plan
}

// Expand returns the plan's calls, followed by those of [Shape.Ending].
func (sh Shape) Expand(plan Plan) Scenario {
	b := sh.newBuilder(plan.Capacity)
	for _, phase := range plan.Phases {
		b.run(phase)
	}
	b.end()
	return Scenario{Capacity: plan.Capacity, Prefix: b.calls}
}

// Ending returns calls that bring hidden damage to light, given how many items
// are inside and the last id in use. They drain the container, look at it empty,
// then fill it a little and drain it again.
func (sh Shape) Ending(capacity, size, lastID int) []Call {
	b := sh.newBuilder(capacity)
	b.size, b.lastID, b.polls = size, lastID, maxPolls
	b.end()
	return b.calls
}

// WithEnding returns the prefix of s, followed by the calls of [Shape.Ending].
func (sh Shape) WithEnding(s Scenario) Scenario {
	_, size := withoutWaits(s.Prefix, sh.Bounds[s.Capacity])
	return Scenario{Capacity: s.Capacity, Prefix: slices.Concat(s.Prefix, sh.Ending(s.Capacity, size, s.LastID()))}
}

// builder writes calls that a correct container runs without waiting.
type builder struct {
	Shape
	calls               []Call
	size, bound         int
	lastID, polls, work int
	phase               Phase
	random              rand.PCG
}

func (sh Shape) newBuilder(capacity int) *builder {
	return &builder{Shape: sh, bound: sh.Bounds[capacity], phase: Phase{Batch: 1, Priorities: 1}}
}

func (b *builder) limit() int { return min(b.bound, b.MaxSize) }

// spent keeps phases that multiply, such as large batches at every size, within reason.
func (b *builder) spent() bool { return b.work > 24*b.MaxSize }

func (b *builder) run(phase Phase) {
	b.phase = phase
	b.random.Seed(uint64(phase.Seed), uint64(b.lastID))
	switch length := phase.Length; {
	case phase.Motion == Grow && length > b.size:
		b.walk(min(length, b.limit()))
	case phase.Motion == Grow:
		b.walk(min(b.size+length, b.limit()))
	case phase.Motion == Drain && length < b.size:
		b.walk(length)
	case phase.Motion == Drain:
		b.walk(0)
	case phase.Motion == Slide:
		b.slide()
	default:
		for i := 0; i < length && !b.spent(); i++ {
			op := [...]Op{phase.In, phase.Out, b.Ops[b.intN(len(b.Ops))]}[b.intN(3)]
			b.add(op, 1+b.intN(phase.Batch))
		}
	}
}

// walk moves to the target size, calling the motif at both ends and at each step.
func (b *builder) walk(target int) {
	for at := b.size; !b.spent(); {
		b.motif()
		if at == target {
			b.reach(target)
			return
		}
		if at < target {
			at = min(at+b.stride(b.phase.In), target)
		} else {
			at = max(at-b.stride(b.phase.Out), target)
		}
		b.reach(at)
	}
}

func (b *builder) slide() {
	home, stride := b.size, max(b.stride(b.phase.In), b.stride(b.phase.Out))
	away := min(home+stride, b.limit())
	if away == home {
		away = max(home-stride, 0)
	}
	for i := 0; i < b.phase.Length && !b.spent(); i++ {
		b.reach(away)
		b.motif()
		b.reach(home)
	}
}

func (b *builder) motif() {
	for _, op := range b.phase.Motif {
		b.add(op, b.phase.Batch)
	}
}

func (b *builder) stride(op Op) int {
	if op == InsertAll || op == RemoveUpTo {
		return b.phase.Batch
	}
	return 1
}

func (b *builder) reach(size int) {
	for b.size < size {
		b.add(b.phase.In, min(b.phase.Batch, size-b.size))
	}
	for b.size > size {
		b.add(b.phase.Out, min(b.phase.Batch, b.size-size))
	}
}

func (b *builder) end() {
	b.phase = Phase{In: b.Ops[0], Out: b.plainOut(), Batch: 1, Priorities: 1}
	refill := min(2, b.limit())
	if b.bound <= 4 {
		refill = b.bound
	}
	b.addIfSet(Len)
	b.reach(0)
	b.addIfSet(Peek)
	b.add(b.phase.Out, 1)
	b.reach(refill)
	if refill == b.bound {
		b.addIfSet(TryInsert)
	}
	b.reach(0)
}

func (b *builder) addIfSet(op Op) {
	if b.Has(op) {
		b.add(op, 1)
	}
}

// add appends a call, unless it would wait or pass MaxSize. A batch is cut to fit.
func (b *builder) add(op Op, batch int) {
	if op.Inserts() {
		room := b.limit() - b.size
		if room <= 0 && (op != TryInsert || b.size < b.bound) {
			return
		}
		batch = max(1, min(batch, room))
	}
	call, after, ok := alone(b.call(op, batch), b.size, b.bound)
	if call.Op == Poll {
		b.polls++
		ok = b.polls <= maxPolls
	}
	if ok {
		b.calls, b.size = append(b.calls, call), after
		b.work += call.Width()
	}
}

// call makes a call with fresh items.
func (b *builder) call(op Op, batch int) Call {
	call := Call{Op: op}
	if op != InsertAll && op != RemoveUpTo {
		batch = 1
	}
	if op == RemoveUpTo {
		call.N = batch
	} else if op.Inserts() {
		call.Items = make([]model.Item, batch)
		for i := range call.Items {
			b.lastID++
			call.Items[i] = model.NewItem(b.lastID, b.Priorities.priority(b.level()))
		}
	}
	return call
}

func (b *builder) level() int {
	const span = maxLevel + 1
	switch b.phase.Priorities {
	case rising:
		return b.lastID % span
	case falling:
		return span - 1 - b.lastID%span
	}
	return b.intN(b.phase.Priorities)
}

func (b *builder) intN(n int) int { return int(b.random.Uint64() % uint64(n)) }
