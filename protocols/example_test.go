package protocols_test

import (
	"fmt"
	"math"
	"sync"
	"sync/atomic"

	"github.com/conset/conset/impls"
	"github.com/conset/conset/protocols"
)

func ExampleFigure1() {
	c := protocols.Figure1[string]{
		O:        &impls.TreiberStack[protocols.Item[string]]{},
		Proposed: [2]protocols.Register[string]{&impls.Register[string]{}, &impls.Register[string]{}},
	}
	theirs := make(chan string)
	go func() { theirs <- c.Decide(0, "tea") }()
	fmt.Println("agreed:", c.Decide(1, "coffee") == <-theirs)
	// Output: agreed: true
}

func ExampleFigure2Repaired() {
	type item = protocols.Item[string]
	c := protocols.Figure2Repaired[string]{
		O:  [2]protocols.Set[item]{&impls.Stack[item]{}, &impls.Queue[item]{}},
		F1: func([]item) int { return 0 },
	}
	fmt.Println(c.Decide(1, "coffee"), c.Decide(0, "tea"))
	// Output: coffee coffee
}

func ExampleLuckyQueue() {
	c := protocols.LuckyQueue[string]{O: &impls.MSQueue[protocols.Item[string]]{}}
	c.O.Insert(protocols.Item[string]{Tag: protocols.W})
	fmt.Println(c.Decide(0, "tea"), c.Decide(1, "coffee"))
	// Output: tea tea
}

func ExampleTestAndSet() {
	var stack impls.Stack[string]
	stack.Insert("prize")
	stack.Insert("blank")
	fmt.Println(protocols.TestAndSet(&stack, "prize"), protocols.TestAndSet(&stack, "prize"))
	// Output: true false
}

func ExampleDuel() {
	c := protocols.LuckyQueue[int]{O: &impls.Queue[protocols.Item[int]]{}}
	c.O.Insert(protocols.Item[int]{Tag: protocols.W})
	fmt.Println(protocols.Duel(c, 1), protocols.Duel(c, 0))
	// Output: true false
}

func ExampleSplitter() {
	s := protocols.Splitter{X: &impls.Register[int]{}, Y: &impls.Register[int]{}}
	fmt.Println(s.Split(7) == protocols.Stop, s.Split(8) == protocols.Right)
	// Output: true true
}

func ExampleTournament() {
	m := protocols.NewMemory(
		func(string) protocols.Register[int] { return &impls.Register[int]{} },
		func(string) protocols.Set[protocols.Item[int]] { return &impls.Queue[protocols.Item[int]]{} },
	)
	var winners atomic.Int32
	var group sync.WaitGroup
	for _, id := range []int{math.MinInt, -1, 0, 42, math.MaxInt} {
		group.Go(func() {
			if protocols.Tournament(m, id) {
				winners.Add(1)
			}
		})
	}
	group.Wait()
	fmt.Println("winners:", winners.Load())
	// Output: winners: 1
}
