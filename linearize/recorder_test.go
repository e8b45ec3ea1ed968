package linearize_test

import (
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/conset/conset/linearize"
	"github.com/conset/conset/model"
)

func TestRecorderWritesEachKindOfCall(t *testing.T) {
	r := linearize.NewRecorder(queue, 7)
	a, b := r.Client(), r.Client()
	insert := a.Insert(1)
	b.Peek().Reply(7, true)
	insert.Done()
	a.Insert(2).Refused()
	a.Insert(3).Discard()
	b.Remove().Reply(9, false)
	b.Remove()

	h := r.History()
	assert.Equal(t, []model.Item{7}, h.Initial)
	assert.Equal(t, []linearize.Op{
		{Call: 1, Return: 4, Item: 1, Kind: linearize.Insert},
		{Call: 2, Return: 3, Item: 7, Client: 1, Kind: linearize.Peek},
		{Call: 5, Return: 6, Item: 2, Kind: linearize.Insert, Refused: true},
		{Call: 9, Return: 10, Client: 1, Kind: linearize.Remove, Refused: true},
		{Call: 11, Return: linearize.Never, Client: 1, Kind: linearize.Remove},
	}, h.Ops)
}

func TestRecorderRefusesAWrongEnd(t *testing.T) {
	c := linearize.NewRecorder(queue).Client()
	assert.PanicsWithValue(t, "linearize: Done ends an insert; end a remove or a peek with Reply", c.Remove().Done)
	assert.Panics(t, func() { c.Insert(1).Reply(1, true) })
	call := c.Insert(2)
	call.Done()
	assert.PanicsWithValue(t, "linearize: the call was ended twice", call.Done)
}

func TestAHistoryTakenWhileClientsRunIsLinearizable(t *testing.T) {
	const clients, rounds = 8, 500
	var (
		r       = linearize.NewRecorder(stack)
		set     = model.NewSet(stack.Pick)
		mu      sync.Mutex
		running sync.WaitGroup
	)
	for id := range clients {
		running.Go(func() {
			c := r.Client()
			for i := range rounds {
				item := model.Item(id*rounds + i)
				call := c.Insert(item)
				mu.Lock()
				set.Insert(item)
				mu.Unlock()
				call.Done()

				call = c.Remove()
				mu.Lock()
				item, ok := set.Remove()
				mu.Unlock()
				call.Reply(item, ok)
				if i == rounds/2 {
					result, err := linearize.Check(r.History(), patient)
					assert.NoError(t, err)
					assert.Equal(t, linearize.Linearizable, result.Verdict, result.Reason)
				}
			}
		})
	}
	running.Wait()
	h := r.History()
	require.Len(t, h.Ops, 2*clients*rounds)
	assert.Equal(t, linearize.Linearizable, check(t, h).Verdict)
}
