package container

import (
	"cmp"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/conset/conset/internal/scenario"
	"github.com/conset/conset/linearize"
	"github.com/conset/conset/model"
)

// record is a call that was made.
type record struct {
	scenario.Call
	reply
	// end is linearize.Never until the call returns.
	start, end int64
	lane       int
}

func (r *record) open() bool { return r.end == linearize.Never }

// seen returns the items that a remove or a peek gave.
func (r *record) seen() []model.Item {
	switch {
	case r.Op == scenario.RemoveUpTo:
		return r.batch
	case r.Op.Inserts() || r.Op == scenario.Len || r.refused || r.open():
		return nil
	}
	return []model.Item{r.item}
}

// growth is how many more items are inside after the call, going by its reply.
func (r *record) growth() int {
	switch {
	case r.Op == scenario.RemoveUpTo:
		return -len(r.batch)
	case r.refused || r.open():
		return 0
	case r.Op.Removes():
		return -1
	}
	return len(r.Items)
}

// sizes returns how many items the records leave inside, and the most on the way.
func sizes(records []record) (size, largest int) {
	for i := range records {
		size += records[i].growth()
		largest = max(largest, size)
	}
	return size, largest
}

// overlaps marks the calls that ran at the same time as another. The records
// stand in the order of their starts.
func overlaps(records []record) []bool {
	marks := make([]bool, len(records))
	var lastEnd int64
	for i := range records {
		marks[i] = lastEnd > records[i].start || i+1 < len(records) && records[i+1].start < records[i].end
		lastEnd = max(lastEnd, records[i].end)
	}
	return marks
}

// lane holds the calls of one goroutine. Lane 0 also has those before and
// after the threads. The lock is for the watchdog, which may read at any time.
type lane struct {
	id        int
	goroutine atomic.Int64

	mu       sync.Mutex
	records  []record
	progress int

	_ [64]byte // Lanes that shared a cache line would slow each other down.
}

func (l *lane) begin(call scenario.Call, clock *atomic.Int64) {
	l.mu.Lock()
	l.records = append(l.records, record{Call: call, end: linearize.Never, lane: l.id})
	l.records[len(l.records)-1].start = tick(clock)
	l.mu.Unlock()
}

// complete returns the record, which is valid until the lane's next call.
func (l *lane) complete(got reply, end int64, progressed bool) *record {
	l.mu.Lock()
	defer l.mu.Unlock()
	last := &l.records[len(l.records)-1]
	last.reply, last.end = got, end
	if progressed {
		l.progress++
	}
	return last
}

// advance tells the watchdog that work other than calls is going on.
func (l *lane) advance() {
	l.mu.Lock()
	l.progress++
	l.mu.Unlock()
}

// forget drops the record before the last.
func (l *lane) forget() {
	l.mu.Lock()
	l.records = slices.Delete(l.records, len(l.records)-2, len(l.records)-1)
	l.mu.Unlock()
}

func (l *lane) clear() {
	l.mu.Lock()
	l.records = l.records[:0]
	l.mu.Unlock()
}

// snapshot returns the calls so far, in the order of their starts. Cutting all
// lanes at one time keeps a remove from appearing without its insert.
func (r *run) snapshot() []record {
	now := r.clock.Load()
	var records []record
	for _, l := range r.lanes {
		l.mu.Lock()
		records = append(records, l.records...)
		l.mu.Unlock()
	}
	records = slices.DeleteFunc(records, func(rec record) bool { return rec.start > now })
	for i := range records {
		if records[i].end > now {
			records[i].end, records[i].reply = linearize.Never, reply{}
		}
	}
	if len(r.lanes) > 1 {
		slices.SortFunc(records, func(a, b record) int { return cmp.Compare(a.start, b.start) })
	}
	return records
}

// signature is a hash that tells apart the histories of one container. No call may be open.
func (r *run) signature() uint64 {
	var h uint64
	mix := func(n int64) {
		h = (h ^ uint64(n)) * 0x9e3779b97f4a7c15
		h ^= h >> 29
	}
	mix(int64(r.bound))
	for _, l := range r.lanes {
		for i := range l.records {
			rec := &l.records[i]
			mix(rec.start<<32 | rec.end<<1)
			mix(int64(rec.N)<<32 | int64(len(rec.Items))<<8 | int64(rec.Op))
			for _, item := range rec.Items {
				mix(int64(item))
			}
			if mix(int64(rec.item)); rec.refused {
				mix(-1)
			}
			for _, item := range rec.batch {
				mix(int64(item))
			}
		}
	}
	return h
}
