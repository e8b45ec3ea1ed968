package forms

import "fmt"

type counter struct {
	n   int
	out chan string
}

func (c counter) byValue()    { c.out <- show(c.n) }
func (c *counter) byPointer() { c.out <- show(c.n) }

func typed[T any](out chan string, v T) { out <- fmt.Sprintf("%T", v) }

func identity[T any](v T) T { return v }

func init() {
	form("go evaluates operands at once and in order", "[[function a b] [1 2]]", func() string {
		var t trace
		out, x := make(chan string), 1
		f := func(a, b int) { out <- show(a, b) }
		go noting(&t, "function", f)(noting(&t, "a", x), noting(&t, "b", 2))
		x, f = 0, nil
		return show(t, <-out)
	})
	form("go binds a receiver at once", "[[1] [2] [2] [2]]", func() string {
		c := &counter{1, make(chan string)}
		go c.byValue()
		c.n = 2
		first := <-c.out
		go c.byPointer()
		second := <-c.out
		go (*counter).byPointer(c)
		third := <-c.out
		var i interface{ byValue() } = c
		go i.byValue()
		i = nil
		return show(first, second, third, <-c.out)
	})
	form("go with untyped operands", "[1 <nil> true false 255 -8 forms.flag]", func() string {
		out, n, yes := make(chan string), 8, flag(true)
		go func(a float32, b error, c, d flag, e uint8, f int64, g any) {
			out <- show(a, b, c, d, e, f, fmt.Sprintf("%T", g))
		}(1, nil, n == 8, !(n > 0 && true), 1<<n-1, -(1 << (n - 5)), !yes)
		n = 0
		return <-out
	})
	form("go with variadics and many values", "[[[1 2]] [[]] [[3 4]] [[5 6]]]", func() string {
		out := make(chan string)
		f := func(values ...int) int { out <- show(values); return 0 }
		go f([]int{1, 2}...)
		a := <-out
		go f()
		b := <-out
		go f(func() (int, int) { return 3, 4 }())
		c := <-out
		go f(<-holding(5), 6)
		return show(a, b, c, <-out)
	})
	form("go with generic functions", "[float64 int8 [4]]", func() string {
		out := make(chan string)
		go typed(out, 1.5)
		a := <-out
		go typed[int8](out, 1)
		b := <-out
		go func(f func(int) int) { out <- show(f(4)) }(identity)
		return show(a, b, <-out)
	})
	form("go with builtins", "[false]", func() string {
		c := make(chan int)
		first := c
		go close(c)
		c = nil
		go delete(map[float64]int{}, 1)
		go copy([]byte{0}, "x")
		go recover()
		_, ok := <-first
		return show(ok)
	})
}
