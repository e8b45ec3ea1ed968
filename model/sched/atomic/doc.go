// Package atomic is a drop-in replacement for sync/atomic, whose documentation
// holds for it, and whose types have the same size and alignment. In a run of
// package sched each operation is a step, and one that changes its variable is
// followed by a second switch point. Anywhere else it is the standard operation.
package atomic

//go:generate go run generate.go
