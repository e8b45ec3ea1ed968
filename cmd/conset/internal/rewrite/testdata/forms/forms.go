// Package forms holds every form of code that the rewriter changes. Each form
// returns what it saw, and states what the Go specification has it see.
package forms

import (
	"fmt"
	"path/filepath"
	"runtime"
)

// A Form is code whose result must not depend on the rewrite or on the schedule.
type Form struct {
	Name, Want string
	Run        func() string
}

// All lists the forms.
var All []Form

func form(name, want string, run func() string) { All = append(All, Form{name, want, run}) }

func show(values ...any) string { return fmt.Sprint(any(values)) }

func holding[T any](values ...T) chan T {
	c := make(chan T, len(values)+1)
	for _, v := range values {
		c <- v
	}
	return c
}

func closed[T any](values ...T) chan T {
	c := holding(values...)
	close(c)
	return c
}

// A trace records the order in which operands are evaluated.
type trace []string

func noting[T any](t *trace, name string, v T) T {
	*t = append(*t, name)
	return v
}

func panicOf(f func()) (message string) {
	defer func() { message = fmt.Sprint(recover()) }()
	f()
	return
}

func here() string {
	_, file, line, _ := runtime.Caller(1)
	return fmt.Sprintf("%s:%d", filepath.Base(file), line)
}

type (
	flag   bool
	pipe   chan int
	source <-chan int
	sink   chan<- int
)
