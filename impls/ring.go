package impls

// minRing is the smallest buffer that a ring allocates.
const minRing = 8

// ring is the storage of the containers that take a lock: a sequence that is
// cheap to change at both ends, and gives memory back as it drains. The length
// of its buffer is 0 or a power of two.
type ring[T any] struct {
	buffer     []T
	head, size int
}

// at returns the slot of the i-th oldest item.
func (r *ring[T]) at(i int) *T { return &r.buffer[(r.head+i)&(len(r.buffer)-1)] }

func (r *ring[T]) push(item T) {
	if r.size == len(r.buffer) {
		r.resize(max(2*r.size, minRing))
	}
	*r.at(r.size) = item
	r.size++
}

func (r *ring[T]) oldest() (item T, ok bool) {
	if r.size == 0 {
		return item, false
	}
	return *r.at(0), true
}

func (r *ring[T]) newest() (item T, ok bool) {
	if r.size == 0 {
		return item, false
	}
	return *r.at(r.size - 1), true
}

func (r *ring[T]) popOldest() (item T, ok bool) {
	if item, ok = r.oldest(); ok {
		slot := r.at(0)
		r.head = (r.head + 1) & (len(r.buffer) - 1)
		r.release(slot)
	}
	return item, ok
}

func (r *ring[T]) popNewest() (item T, ok bool) {
	if item, ok = r.newest(); ok {
		r.release(r.at(r.size - 1))
	}
	return item, ok
}

// release forgets the item in slot. Halving at a quarter full, rather than at
// half, keeps calls around one size from resizing each time.
func (r *ring[T]) release(slot *T) {
	var zero T
	*slot = zero
	r.size--
	if len(r.buffer) > minRing && r.size <= len(r.buffer)/4 {
		r.resize(len(r.buffer) / 2)
	}
}

func (r *ring[T]) resize(length int) {
	buffer := make([]T, length)
	unwrapped := copy(buffer[:r.size], r.buffer[r.head:])
	copy(buffer[unwrapped:r.size], r.buffer)
	r.buffer, r.head = buffer, 0
}
