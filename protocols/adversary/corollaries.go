package adversary

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/anishathalye/porcupine"

	"github.com/conset/conset/model"
	"github.com/conset/conset/protocols"
)

// Corollary1 defeats a candidate for a read-write register. It builds
// [protocols.Tournament] from copies of the candidate, each on sets of its own,
// and runs the adversary of [Theorem2] on that. Porcupine rejects both the history
// of the tournament and that of the register which the defeat names.
//
// register returns process id's way to one register. It is called once for each
// process and register, so what it returns may keep state of its own.
func Corollary1[K comparable, T any](spec model.Spec, register func(sets func(key K) protocols.Set[T], id int) protocols.Register[int]) (*Defeat, error) {
	kind, err := kindOf(spec, register == nil)
	if err != nil {
		return nil, err
	}
	histories := map[string][]porcupine.Operation{}
	defeat, err := defaultLimits.defeatTestAndSet(kind, func(p *process) any {
		return protocols.Tournament(protocols.NewMemory(
			func(name string) protocols.Register[int] {
				return &watchedRegister{p: p, name: name, histories: histories, Register: register(supply[K, T](p, kind, name), p.id)}
			},
			func(name string) protocols.Set[protocols.Item[int]] {
				return open(p, place{object: name}, ruleOf[protocols.Item[int]](kind))
			}), p.id)
	})
	if err != nil {
		return nil, err
	}
	for _, name := range slices.Sorted(maps.Keys(histories)) {
		if !porcupine.CheckOperations(registerModel, histories[name]) {
			defeat.Reason = fmt.Sprintf("not a register: no order of the calls on %s explains its reads, so processes %d and %d both win the tournament",
				name, defeat.IDs[0], defeat.IDs[1])
			return defeat, nil
		}
	}
	return nil, errors.New("bug in conset: the tournament has two winners, yet its registers are linearizable")
}

// content is what a register holds.
type content struct {
	value   int
	written bool
}

func (c content) String() string {
	if !c.written {
		return "unwritten"
	}
	return fmt.Sprint(c.value)
}

// registerModel takes the content of a write as Input, and that of a read as Output.
var registerModel = porcupine.Model{
	Init: func() any { return content{} },
	Step: func(state, input, output any) (bool, any) {
		if input != nil {
			return true, input
		}
		return output == state, state
	},
}

// A watchedRegister checks the candidate's reads in a solo run, where a wrong one
// could send the process down the tree for ever, and records its calls in a replay.
type watchedRegister struct {
	protocols.Register[int]
	p         *process
	name      string
	last      content
	histories map[string][]porcupine.Operation
}

func (r *watchedRegister) Write(value int) {
	r.last = content{value, true}
	call := r.p.record(fmt.Sprintf("%s.Write(%d)", r.name, value), func() string {
		r.Register.Write(value)
		return "done"
	})
	r.keep(call, r.last, nil)
}

func (r *watchedRegister) Read() (int, bool) {
	var got content
	call := r.p.record(r.name+".Read()", func() string {
		if value, ok := r.Register.Read(); ok {
			got = content{value, true}
		}
		return "= " + got.String()
	})
	if r.p.journal == nil && got != r.last {
		r.p.quit("the candidate is wrong alone: process %d reads %v from a register that is %v", r.p.id, got, r.last)
	}
	r.keep(call, nil, got)
	return got.value, got.written
}

func (r *watchedRegister) keep(call span, input, output any) {
	if r.p.journal != nil {
		r.histories[r.name] = append(r.histories[r.name],
			porcupine.Operation{Input: input, Output: output, Call: call.start, Return: call.end})
	}
}

// Corollary2 defeats a candidate for a queue or a stack that starts with item in
// it. It runs the adversary of [Theorem2] on [protocols.TestAndSet] over the
// candidate, and so two processes remove the one item.
//
// oneItem returns process id's way to the candidate. It is called once for each
// process, so what it returns may keep state of its own.
func Corollary2[K comparable, T any, V comparable](spec model.Spec, item V, oneItem func(sets func(key K) protocols.Set[T], id int) protocols.Set[V]) (*Defeat, error) {
	kind, err := kindOf(spec, oneItem == nil)
	if err != nil {
		return nil, err
	}
	defeat, err := defaultLimits.defeatTestAndSet(kind, func(p *process) any {
		return protocols.TestAndSet[V](watchedSet[V]{oneItem(supply[K, T](p, kind, ""), p.id), p, item}, item)
	})
	if err != nil {
		return nil, err
	}
	defeat.Reason = fmt.Sprintf("not a one-item %s: processes %d and %d both remove %v, which was there once", kind, defeat.IDs[0], defeat.IDs[1], item)
	return defeat, nil
}

// A watchedSet checks the candidate's first remove in a solo run, and records it in a replay.
type watchedSet[V comparable] struct {
	protocols.Set[V]
	p    *process
	want V
}

func (s watchedSet[V]) Remove() (item V, ok bool) {
	reply := "null"
	s.p.record("Remove()", func() string {
		if item, ok = s.Set.Remove(); ok {
			reply = fmt.Sprint(item)
		}
		return "= " + reply
	})
	if s.p.journal == nil && (!ok || item != s.want) {
		s.p.quit("process %d loses alone: its first Remove gives %s, not %s", s.p.id, show(reply), show(s.want))
	}
	return item, ok
}
