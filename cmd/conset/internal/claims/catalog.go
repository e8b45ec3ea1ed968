package claims

import (
	"github.com/conset/conset/model"
	"github.com/conset/conset/props"
)

var all = []Claim{
	{
		Name:      "normal-form",
		Statement: "the axioms hold exactly for rankings of FIFO and LIFO classes",
		Explanation: `The axioms say that F always picks the same one of an ordered pair, so F is a
table of picks from pairs. Every table on a few items is tested against the
axioms alone. It must belong to exactly one normal form if it keeps them, and to
none if not. Larger forms are drawn at random, tested against the axioms and
classified again. The paper does not make this claim; the other claims rely on
it to try every F.`,
		Expected: Holds,
		run:      func(s *study) error { return normalForm(s, model.Forms) },
	},
	{
		Name:      "erasure",
		Statement: "dropping an item's insert and its remove changes no other remove",
		Explanation: `This is the proposition inside the proof of Theorem 1. Each run draws an F, an
initial state and a history, and erases each item in turn. The other removes
must return what they did, and every state must be the same but for that item.`,
		Expected: Holds,
		run:      func(s *study) error { return erasure(s, props.ConsistentF) },
	},
}
