package faulty

import (
	"github.com/conset/conset/model"
	"github.com/conset/conset/props"
)

func growingRing(mended bool) props.Ops {
	buffer, head, size := make(list, 8), 0, 0
	return props.Ops{
		Insert: func(item model.Item) {
			if size == len(buffer) {
				larger := make(list, 2*size)
				if mended {
					copy(larger[copy(larger, buffer[head:]):], buffer[:head])
				} else {
					copy(larger, buffer)
				}
				buffer, head = larger, 0
			}
			buffer[(head+size)%len(buffer)] = item
			size++
		},
		Remove: func() (model.Item, bool) {
			if size == 0 {
				return 0, false
			}
			item := buffer[head]
			head, size = (head+1)%len(buffer), size-1
			return item, true
		},
	}
}

func twoIndexRing(mended bool, capacity int) props.Ops {
	buffer, head, tail, full := make(list, capacity), 0, 0, false
	return props.Ops{
		TryInsert: func(item model.Item) bool {
			if full {
				return false
			}
			buffer[tail], tail = item, (tail+1)%capacity
			full = head == tail
			return true
		},
		Remove: func() (model.Item, bool) {
			if head == tail && (!mended || !full) {
				return 0, false
			}
			item := buffer[head]
			head, full = (head+1)%capacity, false
			return item, true
		},
	}
}

func byteCounterRing(mended bool, capacity int) props.Ops {
	if mended {
		return counterRing[uint64](capacity)
	}
	return counterRing[uint8](capacity)
}

func counterRing[Counter uint8 | uint64](capacity int) props.Ops {
	buffer, size := make(list, capacity), Counter(capacity)
	var head, tail Counter
	return props.Ops{
		TryInsert: func(item model.Item) bool {
			if tail-head == size {
				return false
			}
			buffer[tail%size] = item
			tail++
			return true
		},
		Remove: func() (model.Item, bool) {
			if head == tail {
				return 0, false
			}
			item := buffer[head%size]
			head++
			return item, true
		},
	}
}

func batchStack(mended bool) props.Ops {
	items := make(list, 0, 4)
	return props.Ops{
		InsertAll: func(batch []model.Item) {
			if need := len(items) + len(batch); need > cap(items) {
				room := 2 * cap(items)
				if mended {
					room = max(room, need)
				}
				items = append(make(list, 0, room), items...)
			}
			items = items[:len(items)+copy(items[len(items):cap(items)], batch)]
		},
		Remove: items.popNewest,
	}
}

func chunkedStack(mended bool) props.Ops {
	const chunkSize = 32
	chunks := []list{nil}
	top := func() *list { return &chunks[len(chunks)-1] }
	trim := func() {
		if len(*top()) == 0 && len(chunks) > 1 {
			chunks = chunks[:len(chunks)-1]
		}
	}
	return props.Ops{
		Insert: func(item model.Item) {
			if len(*top()) == chunkSize {
				chunks = append(chunks, nil)
			}
			top().push(item)
		},
		Remove: func() (model.Item, bool) {
			trim()
			return top().popNewest()
		},
		Peek: func() (model.Item, bool) {
			if mended {
				trim()
			}
			if len(chunks[0]) == 0 {
				return 0, false
			}
			return (*top())[len(*top())-1], true
		},
	}
}
