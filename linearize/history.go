package linearize

import (
	"math"

	"github.com/conset/conset/model"
)

// Kind is what an operation did.
type Kind uint8

const (
	// Insert put Item in.
	Insert Kind = iota + 1
	// Remove took Item out.
	Remove
	// Peek saw Item and left it in.
	Peek
	// Len counted the items, and its Item is the count. It is held against the
	// container only if no other operation overlaps it.
	Len
)

// Never is the Return of a call that never returned. Such a call may take
// effect at any time after its Call, or not at all.
const Never int64 = math.MaxInt64

// Op is one call on a container. It takes effect at one point of the closed
// interval from Call to Return, so equal times overlap.
type Op struct {
	Call, Return int64
	// Item went in, came out or was seen. It is ignored for a Remove or a Peek
	// that was refused or never returned.
	Item model.Item
	// Client names the caller. Only reports and batches use it.
	Client int32
	Kind   Kind
	// Refused marks a reply of "empty" to a Remove or a Peek, or of "full" to an Insert.
	Refused bool
	// Batch marks one of the single calls that a batch was split into. Those
	// with the same Client, Call and Return take effect in the order in which
	// they stand.
	Batch bool
}

func (op *Op) open() bool { return op.Return == Never }

// adds reports whether op put its item in, or may have.
func (op *Op) adds() bool { return op.Kind == Insert && (!op.Refused || op.open()) }

// takes reports whether op is known to have taken its item out.
func (op *Op) takes() bool { return op.Kind == Remove && !op.Refused && !op.open() }

// sees reports whether op is a peek that gave its item.
func (op *Op) sees() bool { return op.Kind == Peek && !op.Refused && !op.open() }

// counts reports whether op's reply depends on how many items were inside, so
// that erasing an item around it could fake a violation.
func (op *Op) counts() bool { return !op.open() && (op.Kind == Len || op.Kind == Insert && op.Refused) }

// History is what a container was seen to do, and what it promised.
type History struct {
	Spec model.Spec
	// Initial holds the items that were inside at the start, oldest first.
	Initial []model.Item
	// Capacity is the most items that fit, or 0 for no bound.
	Capacity int
	// Ops may stand in any order, but for the calls of a batch.
	Ops []Op
	// Name gives an item as reports spell it. If it is nil they show the item's
	// id, and its priority where that is not 0.
	Name func(model.Item) string
}
