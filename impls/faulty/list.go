package faulty

import "github.com/conset/conset/model"

// list is the sound storage that the flaws are built around.
type list []model.Item

func (l *list) push(item model.Item) { *l = append(*l, item) }

// shift takes the oldest item, and panics if there is none.
func (l *list) shift() model.Item {
	item := (*l)[0]
	*l = (*l)[1:]
	return item
}

func (l *list) popOldest() (model.Item, bool) {
	if len(*l) == 0 {
		return 0, false
	}
	return l.shift(), true
}

func (l *list) popNewest() (model.Item, bool) {
	if len(*l) == 0 {
		return 0, false
	}
	item := (*l)[len(*l)-1]
	*l = (*l)[:len(*l)-1]
	return item, true
}

// node is one link of a stack or a queue.
type node struct {
	item model.Item
	next *node
}
