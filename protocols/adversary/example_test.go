package adversary_test

import (
	"fmt"

	"github.com/conset/conset/model"
	"github.com/conset/conset/protocols"
	"github.com/conset/conset/protocols/adversary"
)

func ExampleTheorem1() {
	oldest := func([]string) int { return 0 }
	// Whoever inserts first should leave a copy at the front for each process.
	decide := func(queue protocols.Set[string], _ int, input string) string {
		queue.Insert(input)
		queue.Insert(input)
		first, _ := queue.Remove()
		return first
	}
	defeat, err := adversary.Theorem1(oldest, decide, "tea", "coffee")
	if err != nil {
		panic(err)
	}
	fmt.Print(defeat)
	// Output:
	// not consensus: process 0 decides tea and process 1 decides coffee
	//
	//     process 0          process 1
	//                        Decide(coffee)
	//                          Insert(coffee)
	//     Decide(tea)
	//       Insert(tea)
	//                          Insert(coffee)
	//                          Remove() = coffee
	//                        = coffee
	//       Insert(tea)
	//       Remove() = tea
	//     = tea
}

func ExampleTheorem2() {
	// Raise the flag of your side, and lose if the other side's is up.
	testAndSet := func(stack func(side int) protocols.Set[int], id int) bool {
		stack(id % 2).Insert(id)
		_, raised := stack(1 - id%2).Remove()
		return !raised
	}
	defeat, err := adversary.Theorem2(model.Stack(), testAndSet)
	if err != nil {
		panic(err)
	}
	fmt.Print(defeat)
	// Output:
	// not test-and-set: processes 0 and 2 both win
	//
	//     process 0                    process 2
	//     TestAndSet()
	//       stack(0).Insert(0)
	//                                  TestAndSet()
	//                                    stack(0).Insert(2)
	//                                    stack(1).Remove() = null
	//                                  = true
	//       stack(1).Remove() = null
	//     = true
}

// A cell is a register that keeps its value in a queue, and takes it out to read it.
type cell struct{ queue protocols.Set[int] }

func (c cell) Write(value int) {
	c.queue.Remove()
	c.queue.Insert(value)
}

func (c cell) Read() (int, bool) {
	value, ok := c.queue.Remove()
	if ok {
		c.queue.Insert(value)
	}
	return value, ok
}

func ExampleCorollary1() {
	defeat, err := adversary.Corollary1(model.Queue(), func(queue func(string) protocols.Set[int], _ int) protocols.Register[int] {
		return cell{queue("value")}
	})
	if err != nil {
		panic(err)
	}
	fmt.Println(defeat.Reason)
	// Output:
	// not a register: no order of the calls on root.X explains its reads, so processes 0 and 1 both win the tournament
}

// A gift is a queue that claims to hold "gift" until somebody has left a note of taking it.
type gift struct {
	protocols.Set[string]
	notes protocols.Set[string]
}

func (g gift) Remove() (string, bool) {
	_, taken := g.notes.Remove()
	g.notes.Insert("taken")
	if taken {
		return g.Set.Remove()
	}
	return "gift", true
}

func ExampleCorollary2() {
	defeat, err := adversary.Corollary2(model.Queue(), "gift", func(queue func(string) protocols.Set[string], _ int) protocols.Set[string] {
		return gift{queue("items"), queue("notes")}
	})
	if err != nil {
		panic(err)
	}
	fmt.Print(defeat)
	// Output:
	// not a one-item queue: processes 0 and 1 both remove gift, which was there once
	//
	//     process 0                          process 1
	//     TestAndSet()
	//       Remove()
	//         queue(notes).Remove() = null
	//                                        TestAndSet()
	//                                          Remove()
	//                                            queue(notes).Remove() = null
	//         queue(notes).Insert(taken)
	//       = gift
	//     = true
	//                                            queue(notes).Insert(taken)
	//                                          = gift
	//                                        = true
}

func ExampleErrOutsideTerms() {
	waitForTheOther := func(queue protocols.Set[int], _, _ int) int {
		for {
			if theirs, ok := queue.Remove(); ok {
				return theirs
			}
		}
	}
	_, err := adversary.Theorem1(func([]int) int { return 0 }, waitForTheOther, 1, 2)
	fmt.Println(err)
	// Output:
	// outside the theorem's terms: process 0 never ends alone: it is still running after 100,000 steps
}
