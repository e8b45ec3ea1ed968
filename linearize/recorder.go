package linearize

import (
	"cmp"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/conset/conset/model"
)

// Recorder builds a [History] from calls made on many goroutines. Its times
// come from one atomic counter, which is all that its clients share.
type Recorder struct {
	spec    model.Spec
	initial []model.Item
	clock   atomic.Int64

	mu      sync.Mutex
	clients []*Client
}

// NewRecorder returns a recorder for a container that promises spec and starts
// with the initial items, oldest first.
func NewRecorder(spec model.Spec, initial ...model.Item) *Recorder {
	return &Recorder{spec: spec, initial: slices.Clone(initial)}
}

// Client returns a new client. They are numbered from 0; give one to each goroutine.
func (r *Recorder) Client() *Client {
	r.mu.Lock()
	defer r.mu.Unlock()
	c := &Client{clock: &r.clock, id: int32(len(r.clients))}
	r.clients = append(r.clients, c)
	return c
}

// History returns what has happened up to now, in the order of the calls. A
// call that is still open stands in it as one that never returned.
func (r *Recorder) History() History {
	// Clients are read one by one while they run on. Cutting all of them at one
	// time keeps a remove from appearing without its insert.
	now := r.clock.Add(1)
	r.mu.Lock()
	defer r.mu.Unlock()
	var ops []Op
	for _, c := range r.clients {
		ops = c.appendUntil(ops, now)
	}
	slices.SortFunc(ops, func(a, b Op) int { return cmp.Compare(a.Call, b.Call) })
	return History{Spec: r.spec, Initial: slices.Clone(r.initial), Ops: ops}
}

// Client records the calls of one caller. Start each [Call] just before the
// real one and end it just after. It is safe for concurrent use.
type Client struct {
	clock *atomic.Int64
	id    int32

	mu  sync.Mutex
	ops []Op // a discarded call has no Kind
}

// Insert starts an insert of item. End it with [Call.Done] or [Call.Refused].
func (c *Client) Insert(item model.Item) Call { return c.start(Insert, item) }

// Remove starts a remove. End it with [Call.Reply] or [Call.Refused].
func (c *Client) Remove() Call { return c.start(Remove, 0) }

// Peek starts a peek. End it with [Call.Reply] or [Call.Refused].
func (c *Client) Peek() Call { return c.start(Peek, 0) }

func (c *Client) start(kind Kind, item model.Item) Call {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.ops = append(c.ops, Op{Call: c.clock.Add(1), Return: Never, Item: item, Client: c.id, Kind: kind})
	return Call{c, len(c.ops) - 1}
}

func (c *Client) appendUntil(ops []Op, now int64) []Op {
	c.mu.Lock()
	defer c.mu.Unlock()
	for _, op := range c.ops {
		if op.Call > now || op.Kind == 0 {
			continue
		}
		if op.Return > now {
			op.Return, op.Refused = Never, false
			if op.Kind != Insert {
				op.Item = 0
			}
		}
		ops = append(ops, op)
	}
	return ops
}

// Call is a call in flight. Leave it open if its outcome is unknown, as after
// a timeout or a lost connection: it then counts as one that never returned.
// Ending it twice, or with a method meant for another kind of call, panics.
type Call struct {
	client *Client
	index  int
}

// Done ends an insert that was accepted.
func (c Call) Done() {
	c.end(func(op *Op) {
		if op.Kind != Insert {
			panic("linearize: Done ends an insert; end a remove or a peek with Reply")
		}
	})
}

// Reply ends a remove or a peek that gave item or, if ok is false, found the
// container empty.
func (c Call) Reply(item model.Item, ok bool) {
	c.end(func(op *Op) {
		if op.Kind == Insert {
			panic("linearize: Reply ends a remove or a peek; end an insert with Done or Refused")
		}
		if op.Refused = !ok; ok {
			op.Item = item
		}
	})
}

// Refused ends a call that found the container empty or, for an insert, full.
// A history with a full reply needs its Capacity set.
func (c Call) Refused() { c.end(func(op *Op) { op.Refused = true }) }

// Discard takes back a call that is known to have had no effect, such as a
// request that was never sent.
func (c Call) Discard() { c.end(func(op *Op) { op.Kind = 0 }) }

func (c Call) end(reply func(*Op)) {
	c.client.mu.Lock()
	defer c.client.mu.Unlock()
	op := &c.client.ops[c.index]
	if op.Return != Never {
		panic("linearize: the call was ended twice")
	}
	reply(op)
	op.Return = c.client.clock.Add(1)
}
