package forms // This file starts with a byte order mark, and is not for gofmt.

import (
	_ "embed"
	"sync"
	. "sync/atomic"
)

//go:embed old.go
var embedded string

//go:noinline
func tight(c chan int) int {
	var (
		m sync.Mutex
		n Int32
	)
	m.Lock()
	defer m.Unlock()
	n.Add(1)
	c <- 1
	select {
	case <-c:
	}
	c <- 2
	return <-c
}

func init() {
	form("no spaces", "[2 //go:build]", func() string { return show(tight(holding[int]()), embedded[:10]) })
	form("lines", "[layout.go:18 layout.go:20 layout.go:25 layout.go:28 layout.go:29]", func() string {
		c, out := make(chan string, 5), make(chan string)
		select {
		case <-pipe(nil): // A comment.
		case c <- // Another.
		here():
			c <- here()
		}
		go func(s string) {
			out <- s
		}(
			here(),
		)
		for v := range closed(
			here()) {
			return show(<-c, <-c, <-out, v, here())
		}
		return ""
	})
	form("the file's own line directives", "[grammar.y:101 grammar.y:102]", func() string {
		c := holding[string]()
//line grammar.y:100
		select {
		case c <- here():
			return show(<-c, here())
		}
	})
}
