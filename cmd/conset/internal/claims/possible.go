package claims

import (
	"fmt"

	"pgregory.net/rapid"

	"github.com/conset/conset/internal/protocheck"
	"github.com/conset/conset/model/sched"
	"github.com/conset/conset/protocols"
)

type (
	item   = protocols.Item[int]
	set    = *protocheck.Set[item]
	memory = *protocheck.Memory
	// newSet makes a set that starts with items, among which are any strays.
	newSet = func(m memory, name string, items, strays []item) set
)

var (
	anySet newSet = protocheck.SetOf[item]
	queue  newSet = protocheck.QueueOf[item]
	stack  newSet = protocheck.StackOf[item]

	w      = item{Tag: protocols.W}
	strays = protocheck.Strays
)

var (
	// asCounted has no reduction and no crashes, so that its counts can be compared with any other search's.
	asCounted   = protocheck.Scope{Processes: 2, AllF: true}
	withCrashes = protocheck.Scope{Processes: 2, AllF: true, Strays: 2, Crashes: true}
)

func figure1(m memory, o set) protocols.Consensus[int] {
	return protocols.Figure1[int]{O: o, Proposed: [2]protocols.Register[int]{m.Register("Proposed[0]"), m.Register("Proposed[1]")}}
}

func lemma1(s *study, build func(memory, set) protocols.Consensus[int]) {
	from := func(items, strays []item) protocheck.Protocol {
		return protocheck.ForConsensus(func(m memory) func(int, int) int { return build(m, anySet(m, "O", items, strays)).Decide })
	}
	s.always("all schedules of all # F on W and 3 initial items", from(strays, nil), asCounted)
	s.always("all schedules and crashes, all F, up to 2 initial items", from(nil, strays), withCrashes)
	s.atRandom("random F, initial states, schedules and crashes", from(nil, strays), 2)
	s.illustrate(from(strays[:1], nil), 2)
}

func asPrinted(o0, o1 set) protocols.Consensus[int] {
	c := protocols.Figure2AsPrinted[int]{O: [2]protocols.Set[item]{o0, o1}}
	c.F[0], c.F[1] = o0.F, o1.F
	return c
}

func repaired(o0, o1 set) protocols.Consensus[int] {
	return protocols.Figure2Repaired[int]{O: [2]protocols.Set[item]{o0, o1}, F1: o1.F}
}

func onTwoSets(build func(o0, o1 set) protocols.Consensus[int], kind newSet, items0, items1, strays []item) protocheck.Protocol {
	return protocheck.ForConsensus(func(m memory) func(int, int) int {
		return build(kind(m, "O0", items0, strays), kind(m, "O1", items1, strays)).Decide
	})
}

func figure2(s *study, build func(o0, o1 set) protocols.Consensus[int], kind newSet, plural string) {
	p := onTwoSets(build, kind, nil, nil, nil)
	tally := s.exhaust(Part{What: "all schedules on two empty " + plural}, p, asCounted)
	for verdict, kind := range tally.Kinds {
		if kind.Count > 0 && s.draws {
			how := "a wrong decision"
			if sched.Verdict(verdict) != sched.Failed {
				how = "a process that does not return"
			}
			account, err := p.Tell(*kind.Found)
			s.showRun(fmt.Sprintf("One of the %d schedules with %s", kind.Count, how), account, err)
		}
	}
}

func lemma2(s *study, build func(o0, o1 set) protocols.Consensus[int]) {
	anyState := onTwoSets(build, anySet, nil, nil, strays)
	s.always("the repair: all schedules of all # F on empty sets", onTwoSets(build, anySet, nil, nil, nil), asCounted)
	s.always("all schedules of all # pairs of F, 2 and 1 initial items", onTwoSets(build, anySet, strays[:2], strays[2:], nil), asCounted)
	s.always("all schedules and crashes, all F, up to 2 initial items", anyState, withCrashes)
	s.atRandom("random F, initial states, schedules and crashes", anyState, 2)
	s.illustrate(anyState, 2)
}

// lemma3 takes the items that make its set lucky.
func lemma3(s *study, lucky ...item) {
	const many = 16
	p := protocheck.ForTestAndSet(func(m memory) func(int) bool {
		o := anySet(m, "O", lucky, strays)
		return func(int) bool { return protocols.TestAndSet(o, w) }
	})
	three := withCrashes
	three.Processes = 3
	s.always("3 processes: all schedules and crashes, all F, up to 3 items", p, three)
	s.atRandom(fmt.Sprintf("up to %d processes: random F, states, schedules and crashes", many), p, many)
	s.illustrate(p, 3)
}

func lemma4(s *study, kind newSet) {
	on := func(kind newSet) protocheck.Protocol {
		return protocheck.ForConsensus(func(m memory) func(int, int) int {
			return protocols.LuckyQueue[int]{O: kind(m, "O", []item{w}, strays)}.Decide
		})
	}
	scope := withCrashes
	scope.Strays = 3
	s.always("all schedules and crashes, W anywhere among up to 4 items", on(kind), scope)
	s.atRandom("random initial states, schedules and crashes", on(kind), 2)
	s.illustrate(on(kind), 2)
	s.showShrunk("A failure on a stack", on(stack), s.exhaust(Part{What: "all schedules on a stack that holds W", Control: true}, on(stack), asCounted))
}

type tournament = func(m protocols.Memory, id int) bool

func playing(t tournament) protocheck.Protocol {
	return protocheck.ForTestAndSet(func(m memory) func(int) bool {
		return func(id int) bool { return t(m, id) }
	})
}

func theorem3(s *study, t tournament) {
	const many = 6
	two := protocheck.Scope{Processes: 2, AllF: true, Crashes: true, Reduce: true}
	s.always("2 processes, empty sets: all schedules and crashes, reduced", playing(t), two)
	s.atRandom(fmt.Sprintf("up to %d processes: random F, states, schedules and crashes", many), playing(t), many)
	if !s.refuted() {
		soloSteps(s, t)
		s.illustrate(playing(t), 2)
		bare, control := playing(protocols.TournamentWithoutDoorway), Part{What: "the tree without its doorway, run until it does", Control: true}
		s.showShrunk("A failure without the doorway", bare, s.untilFailure(control, bare, anything(many), controlSchedules))
	}
}

// soloSteps holds the solo run of any id, from any states, to the length of process 0's from empty sets.
func soloSteps(s *study, t tournament) {
	alone := func(id int, seed uint64, scope protocheck.Scope) (int, error) {
		p := playing(func(m protocols.Memory, _ int) bool { return t(m, id) })
		tally, err := p.Sample(scope, protocheck.Limit{Schedules: 1}, func(protocheck.Tally) uint64 { return seed })
		if err == nil && tally.Found != nil {
			err = fmt.Errorf("process %d does not win alone", id)
		}
		return tally.MostSteps, err
	}
	want, _ := alone(0, 0, protocheck.Scope{Processes: 1})
	what := fmt.Sprintf("a random id, alone, wins in %d steps like process 0", want)
	sample(s, Part{What: what}, rapid.Int(), func(id int) error {
		steps, err := alone(id, uint64(id), anything(1))
		if err == nil && steps != want {
			err = fmt.Errorf("process %d takes %d steps alone", id, steps)
		}
		return err
	})
}
