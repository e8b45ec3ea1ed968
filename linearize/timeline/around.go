package timeline

import (
	"slices"

	"github.com/conset/conset/linearize"
)

const (
	// wholeUpTo is the length up to which a history is drawn whole.
	wholeUpTo = 60
	// neighbours is about how many operations are drawn around a core.
	neighbours = 48
	// mostInContext is how many of a core's operations are drawn among their neighbours.
	mostInContext = 12
)

// stretch holds the first and the last few operations that are called between two of the core's.
type stretch struct {
	count       int
	first, last []int // in the order of their calls
}

// gap stands for operations that are not drawn. None of them is called after time.
type gap struct {
	time  int64
	count int
}

// around draws the core among the operations that are called next to its own,
// and with no core the start and the end of the history. It takes one pass.
func (src source) around(core []bar) *chart {
	if len(src.Ops) > wholeUpTo {
		core = core[:min(len(core), mostInContext)]
	}
	calls, inCore := make([]int64, len(core)), make([]int, len(core))
	for i, b := range core {
		calls[i], inCore[i] = b.op.Call, b.index
	}
	slices.Sort(calls)
	slices.Sort(inCore)
	keep := max(neighbours/(2*max(len(core), 1)), 2)
	if len(src.Ops) <= wholeUpTo {
		keep = wholeUpTo
	}
	stretches := make([]stretch, len(core)+1)
	for i := range src.Ops {
		if len(inCore) > 0 && inCore[0] == i {
			inCore = inCore[1:]
			continue
		}
		at, _ := slices.BinarySearch(calls, src.Ops[i].Call)
		stretches[at].add(src.Ops, i, keep)
	}

	bars := slices.Clone(core)
	var gaps []gap
	for i, s := range stretches {
		switch {
		case len(core) > 0 && i == 0:
			s.first = nil
		case len(core) > 0 && i == len(core):
			s.last = nil
		}
		shown := slices.Compact(slices.Sorted(slices.Values(slices.Concat(s.first, s.last))))
		for _, index := range shown {
			bars = append(bars, src.bar(index))
		}
		if hidden := s.count - len(shown); hidden > 0 {
			g := gap{linearize.Never, hidden}
			if len(s.last) > 0 {
				g.time = src.Ops[s.last[0]].Call
			}
			gaps = append(gaps, g)
		}
	}
	return newChart(bars, gaps)
}

func (s *stretch) add(ops []linearize.Op, index, keep int) {
	s.count++
	call := ops[index].Call
	if len(s.first) < keep || call < ops[s.first[keep-1]].Call {
		s.first = insertByCall(ops, s.first, index)
		s.first = s.first[:min(len(s.first), keep)]
	}
	if len(s.last) == keep {
		if call < ops[s.last[0]].Call {
			return
		}
		s.last = slices.Delete(s.last, 0, 1)
	}
	s.last = insertByCall(ops, s.last, index)
}

func insertByCall(ops []linearize.Op, list []int, index int) []int {
	at := len(list)
	for at > 0 && ops[list[at-1]].Call > ops[index].Call {
		at--
	}
	return slices.Insert(list, at, index)
}
