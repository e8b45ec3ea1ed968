package newer

import (
	"math/bits"
	"testing"

	"github.com/puzpuzpuz/xsync/v4"

	"github.com/conset/conset/examples/internal/expect"
	"github.com/conset/conset/model"
	"github.com/conset/conset/props"
)

func xsyncMPMC(capacity int) props.Ops {
	q := xsync.NewMPMCQueue[model.Item](capacity)
	return props.Ops{TryInsert: q.TryEnqueue, Remove: q.TryDequeue, Cap: 1 << bits.Len(uint(capacity-1))}
}

var xsyncMPMCRace = expect.Bounded(model.Queue(), xsyncMPMC)

func TestXsyncMPMCRace(t *testing.T) {
	xsyncMPMCRace.FindsRace(t, expect.Bug{Says: []string{"AllowSpurious(Empty|Full)", `mpmcqueue\.go:\d+`}, Calls: 4, Preemptions: 1})
}

func TestXsyncMPMCWithSpuriousReplies(t *testing.T) {
	props.CheckBounded(t, model.Queue(), xsyncMPMC, props.AllowSpuriousEmpty(), props.AllowSpuriousFull(), quick)
}

func TestXsyncSPSC(t *testing.T) {
	props.CheckBounded(t, model.Queue(), func(capacity int) props.Ops {
		q := xsync.NewSPSCQueue[model.Item](capacity)
		return props.Ops{TryInsert: q.TryEnqueue, Remove: q.TryDequeue}
	}, props.SingleProducer(), props.SingleConsumer(), quick)
}

func TestXsyncUMPSC(t *testing.T) {
	props.CheckSet(t, model.Queue(), func() props.Ops {
		q := xsync.NewUMPSCQueue[model.Item]()
		return props.Ops{Insert: q.Enqueue, Take: q.Dequeue}
	}, props.SingleConsumer(), quick)
}
