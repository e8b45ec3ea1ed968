// Package split shares work between two processors, where there is enough of it.
package split

import "sync"

// Worthwhile is the least size of a job that gains by a second goroutine.
const Worthwhile = 20_000

// Both runs f and g, at the same time if size is worthwhile. g must not panic.
func Both(size int, f, g func()) {
	if size < Worthwhile {
		f()
		g()
		return
	}
	var wg sync.WaitGroup
	wg.Go(g)
	defer wg.Wait()
	f()
}

// Halves calls f on the whole range from 0 to n, or on both its halves at once.
func Halves(n int, f func(from, to int)) {
	if n < Worthwhile {
		f(0, n)
		return
	}
	Both(n, func() { f(0, n/2) }, func() { f(n/2, n) })
}
