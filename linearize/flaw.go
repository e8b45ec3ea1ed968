package linearize

import (
	"github.com/conset/conset/linearize/internal/monitor"
	"github.com/conset/conset/model"
)

// flaw names a part of a history that is a violation by itself.
type flaw struct {
	kind  flawKind
	fault monitor.Kind // of a misordered flaw
	count int          // the true one, of a miscounted flaw
	// items and links come with their inserts and removes. calls index the
	// history's Ops: peeks, and replies of "empty", "full" and Len.
	items, links []model.Item
	calls        []int
	// tight reports that if the part needs all else, it needs each link and each peek at one.
	tight bool
}

type flawKind uint8

const (
	unordered  flawKind = iota // no cause is known; without items, the whole history
	surplus                    // items[0] came out more often than it went in
	misordered                 // a fault of the monitor
	miscounted                 // calls[0] is a wrong Len
	notFull                    // calls[0] was refused while there was room
	overfull                   // the items were inside together, and do not fit
)

// ofOneItem reports that one item's own calls cannot be put in order.
func (f *flaw) ofOneItem() bool {
	return f.kind == surplus || f.fault == monitor.Early || f.fault == monitor.Late
}
