package faulty

import (
	"github.com/conset/conset/model"
	"github.com/conset/conset/props"
)

func linkedQueue(mended bool) props.Ops {
	var head, tail *node
	return props.Ops{
		Insert: func(item model.Item) {
			n := &node{item: item}
			if tail == nil {
				head = n
			} else {
				tail.next = n
			}
			tail = n
		},
		Remove: func() (model.Item, bool) {
			if head == nil {
				return 0, false
			}
			item := head.item
			if head = head.next; mended && head == nil {
				tail = nil
			}
			return item, true
		},
	}
}

func twoStackQueue(mended bool) props.Ops {
	var in, out list
	return props.Ops{
		Insert: in.push,
		Remove: func() (model.Item, bool) {
			if len(out) == 0 {
				for item, ok := in.popNewest(); ok; item, ok = in.popNewest() {
					out.push(item)
				}
			}
			return out.popNewest()
		},
		Peek: func() (model.Item, bool) {
			switch {
			case len(out) > 0:
				return out[len(out)-1], true
			case len(in) == 0:
				return 0, false
			case mended:
				return in[0], true
			}
			return in[len(in)-1], true
		},
	}
}

func countedStack(mended bool) props.Ops {
	var items list
	count := 0
	return props.Ops{
		Insert: func(item model.Item) {
			count++
			items.push(item)
		},
		Remove: func() (model.Item, bool) {
			if !mended || len(items) > 0 {
				count--
			}
			return items.popNewest()
		},
		Len: func() int { return count },
	}
}
