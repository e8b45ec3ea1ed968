package newer

import (
	"testing"

	"github.com/gammazero/deque"

	"github.com/conset/conset/examples/internal/reply"
	"github.com/conset/conset/model"
	"github.com/conset/conset/props"
)

func TestGammazeroDequeAsQueue(t *testing.T) {
	props.CheckSet(t, model.Queue(), func() props.Ops {
		var d deque.Deque[model.Item]
		return props.Ops{Insert: d.PushBack, Remove: reply.UnlessEmpty(d.Len, d.PopFront), Peek: reply.UnlessEmpty(d.Len, d.Front), Len: d.Len}
	}, props.Sequential(), quick)
}

func TestGammazeroDequeAsStack(t *testing.T) {
	props.CheckSet(t, model.Stack(), func() props.Ops {
		var d deque.Deque[model.Item]
		return props.Ops{Insert: d.PushFront, Remove: reply.UnlessEmpty(d.Len, d.PopFront), Peek: reply.UnlessEmpty(d.Len, d.Front), Len: d.Len}
	}, props.Sequential(), quick)
}
