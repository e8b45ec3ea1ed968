package linearize_test

import (
	"fmt"
	"log"
	"sync"

	"github.com/anishathalye/porcupine"

	"github.com/conset/conset/linearize"
	"github.com/conset/conset/model"
)

func ExampleCheck() {
	result, err := linearize.Check(linearize.History{
		Spec: model.Queue(),
		Ops: []linearize.Op{
			{Kind: linearize.Insert, Item: 1, Call: 1, Return: 2},
			{Kind: linearize.Insert, Item: 2, Call: 3, Return: 4},
			{Kind: linearize.Insert, Item: 3, Call: 5, Return: 8},
			{Kind: linearize.Remove, Item: 2, Call: 6, Return: 7, Client: 1},
			{Kind: linearize.Remove, Item: 1, Call: 9, Return: 10, Client: 1},
		},
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Reason)
	fmt.Print(result.Core.Table("", "client"))
	// Output:
	// not a queue: item 2 was removed while item 1, inserted before it, was still inside
	// client 0    client 1
	// Insert(1)
	// Insert(2)
	//             Remove() = 2
	//             Remove() = 1
}

func ExampleRecorder() {
	channel := make(chan model.Item, 4)
	recorder := linearize.NewRecorder(model.Queue())
	var clients sync.WaitGroup
	for item := range model.Item(4) {
		clients.Go(func() {
			client := recorder.Client()
			call := client.Insert(item)
			channel <- item
			call.Done()

			call = client.Remove()
			call.Reply(<-channel, true)
		})
	}
	clients.Wait()

	result, err := linearize.Check(recorder.History())
	fmt.Println(result.Verdict, err)
	// Output: linearizable <nil>
}

// A remove whose reply was lost may have taken an item.
func ExampleCall() {
	recorder := linearize.NewRecorder(model.Queue(), 1, 2)
	client := recorder.Client()
	client.Remove()
	client.Remove().Reply(2, true)

	result, err := linearize.Check(recorder.History())
	fmt.Println(result.Verdict, err)
	// Output: linearizable <nil>
}

func ExamplePreferPorcupine() {
	h := linearize.History{Spec: model.Stack(), Initial: []model.Item{1, 2}, Ops: []linearize.Op{{Kind: linearize.Remove, Item: 2}}}
	result, err := linearize.Check(h, linearize.PreferPorcupine())
	fmt.Println(result.Verdict, result.Checker, err)
	// Output: linearizable porcupine <nil>
}

func ExampleHistory_Porcupine() {
	h := linearize.History{Spec: model.Stack(), Initial: []model.Item{1, 2}, Ops: []linearize.Op{{Kind: linearize.Remove, Item: 1}}}
	m, operations, err := h.Porcupine()
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(porcupine.CheckOperations(m, operations))
	// Output: false
}

func ExampleCheckConsensus() {
	fmt.Println(linearize.CheckConsensus([]linearize.Proposal[string]{
		{Call: 1, Return: 4, Value: "tea", Decided: "coffee"},
		{Call: 2, Return: 3, Value: "coffee", Decided: "coffee"},
	}))
	// Output: linearizable <nil>
}

// The loser returned before the winner began.
func ExampleCheckTestAndSet() {
	fmt.Println(linearize.CheckTestAndSet([]linearize.Attempt{
		{Call: 1, Return: 2, Won: false},
		{Call: 3, Return: 4, Won: true},
	}))
	// Output: violation <nil>
}
