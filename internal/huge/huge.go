// Package huge makes long slices that are cheap to touch for the first time.
//
// A check of a million operations touches most of its memory only a few times,
// so page faults can cost more than the check itself, above all in a virtual
// machine. With huge pages there is one fault where there were 512.
package huge

import "unsafe"

const pageSize = 2 << 20

// Make is make([]T, length, capacity). For a slice of a megabyte or more it asks
// the system for huge pages, which it may not give.
func Make[T any](length, capacity int) []T {
	s := make([]T, length, capacity)
	if size := uintptr(capacity) * unsafe.Sizeof(*new(T)); size >= pageSize/2 {
		advise(uintptr(unsafe.Pointer(unsafe.SliceData(s))), size)
	}
	return s
}
