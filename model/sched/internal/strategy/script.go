package strategy

import (
	"math"

	"github.com/conset/conset/model/sched/internal/rt"
)

// A Script makes the moves of an earlier run.
type Script struct {
	Moves []rt.Move // those yet to be made
}

// Choose implements [rt.Chooser].
func (s *Script) Choose(d *rt.Decision) rt.Choice {
	if len(s.Moves) == 0 {
		d.Next = math.MaxInt
		return d.Options[0].Choice
	}
	move := s.Moves[0]
	if d.Next = move.At; d.Index < move.At {
		return d.Options[0].Choice
	}
	s.Moves = s.Moves[1:]
	return move.Choice
}

// A Lineup gives each step to the next process of a list. The root's steps are
// not in the list, and it runs whenever it can go on.
type Lineup struct {
	IDs     []int
	Stopped bool // a process could not take its step
	At      int  // that step
}

// Choose implements [rt.Chooser].
func (l *Lineup) Choose(d *rt.Decision) rt.Choice {
	step := d.Run.ChildSteps()
	if d.Aside || d.Stays && (d.From == rt.RootID || d.Run.AfterStep()) || l.Stopped || step >= len(l.IDs) {
		return d.Options[0].Choice
	}
	id := l.IDs[step]
	if id == rt.RootID || !d.Run.CanRun(id) {
		l.Stopped, l.At = true, step
		return d.Options[0].Choice
	}
	return switchTo(id)
}

// A Cue is a move that is placed by the progress of one process, so that it
// keeps its meaning when other moves are dropped.
type Cue struct {
	Process, Decision int // the decision is counted among those that the process reaches
	Choice            rt.Choice
}

// A Prompter makes what moves it can of a list of cues.
type Prompter struct {
	cues   map[[2]int]rt.Choice
	script *Script
	counts map[int]int

	Made []Cue // the choices other than the default
}

// NewPrompter returns a chooser that follows cues.
func NewPrompter(cues []Cue) *Prompter {
	p := &Prompter{cues: make(map[[2]int]rt.Choice, len(cues)), counts: map[int]int{}}
	for _, cue := range cues {
		p.cues[[2]int{cue.Process, cue.Decision}] = cue.Choice
	}
	return p
}

// Transcribe returns a chooser that makes moves, and so turns them into cues.
func Transcribe(moves []rt.Move) *Prompter {
	return &Prompter{script: &Script{moves}, counts: map[int]int{}}
}

// Choose implements [rt.Chooser].
func (p *Prompter) Choose(d *rt.Decision) rt.Choice {
	count := p.counts[d.From]
	p.counts[d.From]++
	choice, ok := p.cues[[2]int{d.From, count}]
	if p.script != nil {
		choice, ok = p.script.Choose(d), true
		d.Next = 0
	}
	if !ok {
		return d.Options[0].Choice
	}
	if choice != d.Options[0].Choice {
		p.Made = append(p.Made, Cue{d.From, count, choice})
	}
	return choice
}
