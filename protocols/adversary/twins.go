package adversary

import (
	"fmt"
	"hash/maphash"
	"iter"
	"math/bits"
	"slices"

	"github.com/conset/conset/internal/text"
)

const (
	denseIDs = 1024
	// eldest is how many of the first runs are held against every id below denseIDs.
	eldest = 64
	// minCost is the steps that a run is charged at least, which bounds the ids tried.
	minCost = 16
)

// ids yields distinct ids without end. Small ones make a readable defeat, powers
// of two agree in their low bits, and scattered ones collide under any hash or
// modulus after about the square root of its range.
func ids(yield func(int) bool) {
	for id := range denseIDs {
		if !yield(id) {
			return
		}
	}
	for id := denseIDs; id > 0; id <<= 1 {
		if !yield(id) {
			return
		}
	}
	// Each operation permutes the numbers below 2³¹.
	const mask = 1<<31 - 1
	for i := uint32(1); ; i++ {
		x := i * 0x9E3779B1 & mask
		x = (x ^ x>>15) * 0x2C1B3C6D & mask
		x ^= x >> 13
		if x > denseIDs && bits.OnesCount32(x) > 1 && !yield(int(x)) {
			return
		}
	}
}

// A footprint is the sets that a run touches.
type footprint map[place]bool

func footprintOf(s solo) footprint {
	touched := footprint{}
	for _, step := range s.steps {
		touched[step.place] = true
	}
	return touched
}

type signature struct {
	solo
	touched footprint
}

// twin reports whether two runs do the same to the sets that both touch, in the
// same order. Runs that share no set are twins.
func (a signature) twin(b signature) bool {
	rest := b.steps
	skip := func() {
		for len(rest) > 0 && !a.touched[rest[0].place] {
			rest = rest[1:]
		}
	}
	for _, s := range a.steps {
		if b.touched[s.place] {
			if skip(); len(rest) == 0 || rest[0].action != s.action {
				return false
			}
			rest = rest[1:]
		}
	}
	skip()
	return len(rest) == 0
}

// A search looks for twins without comparing all pairs of runs. As in the proof,
// it files each run under its steps on the sets that others use too.
type search struct {
	limits
	prog   program
	eldest []signature
	used   footprint
	seed   maphash.Seed
	filed  map[uint64]int
	growth growth
	runs   int
	spent  int
}

func (l limits) findTwins(prog program) (twins [2]solo, err error) {
	s := search{limits: l, prog: prog, used: footprint{}, seed: maphash.MakeSeed(), filed: map[uint64]int{}}
	for id := range ids {
		if s.spent >= l.searchSteps {
			break
		}
		run, err := s.winAlone(id)
		if err != nil {
			return twins, err
		}
		for other, err := range s.suspects(run) {
			if err != nil || other.twin(run) {
				return [2]solo{other.solo, run.solo}, err
			}
		}
	}
	if s.growth.unending() {
		return twins, outsideTerms("the candidate is not isolation-bounded: %v", &s.growth)
	}
	return twins, fmt.Errorf("undecided: of %s run alone, no two were found to do the same to the sets they share; the candidate tells too many ids apart",
		text.Count(s.runs, "id"))
}

func (s *search) winAlone(id int) (signature, error) {
	run, err := s.alone(s.prog, id)
	switch {
	case run.endless && s.growth.rises > 1:
		err = outsideTerms("the candidate is not isolation-bounded: %v, and process %d over %s", &s.growth, id, text.Number(s.soloSteps))
	case err == nil && !answerOf[bool](run):
		err = outsideTerms("process %d loses alone, though nobody else has run", id)
	}
	s.growth.add(id, len(run.steps))
	s.runs++
	s.spent += max(len(run.steps), minCost)
	return signature{run, footprintOf(run)}, err
}

// suspects yields the earlier runs that may be twins of run, and files run.
func (s *search) suspects(run signature) iter.Seq2[signature, error] {
	return func(yield func(signature, error) bool) {
		rivals := s.eldest
		if run.id >= denseIDs {
			rivals = rivals[:1]
		}
		for _, other := range rivals {
			if !yield(other, nil) {
				return
			}
		}
		file := s.fileOf(run)
		if id, ok := s.filed[file]; ok && !yield(s.winAlone(id)) {
			return
		}
		s.filed[file] = run.id
		if len(s.eldest) < eldest {
			s.eldest = append(s.eldest, run)
		}
		if run.id < denseIDs {
			for pl := range run.touched {
				s.used[pl] = true
			}
		}
	}
}

// fileOf hashes the steps of run on the sets that smaller ids have used.
func (s *search) fileOf(run signature) uint64 {
	var h maphash.Hash
	h.SetSeed(s.seed)
	for _, step := range run.steps {
		if s.used[step.place] {
			maphash.WriteComparable(&h, step.action)
		}
	}
	return h.Sum64()
}

// growth follows how the length of a solo run goes with the width of its id.
type growth struct {
	longest       [bits.UintSize]int // by the id's number of bits
	widest        int
	first         int // the steps of process 0
	recordID, top int
	rises         int
}

func (g *growth) add(id, steps int) {
	width := bits.Len(uint(id))
	g.longest[width], g.widest = max(g.longest[width], steps), max(g.widest, width)
	if id == 0 {
		g.first, g.top = steps, steps
	} else if steps > g.top {
		g.recordID, g.top, g.rises = id, steps, g.rises+1
	}
}

// unending reports whether runs grew at both of the last two doublings of the width.
func (g *growth) unending() bool {
	upTo := func(width int) int { return slices.Max(g.longest[:width+1]) }
	return upTo(g.widest/4) < upTo(g.widest/2) && upTo(g.widest/2) < upTo(g.widest)
}

func (g *growth) String() string {
	return fmt.Sprintf("alone, process 0 takes %s, process %d takes %s", text.Count(g.first, "step"), g.recordID, text.Number(g.top))
}
