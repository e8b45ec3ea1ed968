package model

// Item is what a container under test holds. It packs a priority and an id
// into one number, priority × 10⁹ + id, so that any container of integers can
// carry it. An item below 10⁹ is its own id, at priority 0.
type Item int64

// MaxID is the largest id that an [Item] can carry.
const MaxID = 999_999_999

// NewItem returns the item with the given id, from 0 to [MaxID], and priority,
// which must fit in 32 bits. It panics outside those ranges.
func NewItem(id, priority int) Item {
	if id < 0 || id > MaxID || priority != int(int32(priority)) {
		panic("model.NewItem: the id must be from 0 to MaxID, and the priority must fit in 32 bits")
	}
	return Item(int64(priority)*(MaxID+1) + int64(id))
}

// Priority returns what priority queues order the item by.
func (i Item) Priority() int {
	priority := int(i / (MaxID + 1))
	if i%(MaxID+1) < 0 {
		priority--
	}
	return priority
}

// ID tells the item from others of its priority.
func (i Item) ID() int {
	id := int(i % (MaxID + 1))
	if id < 0 {
		id += MaxID + 1
	}
	return id
}
