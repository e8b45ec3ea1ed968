// Package sched runs concurrent Go code one goroutine at a time, and decides
// which one goes on at each step. So it can try every interleaving of a small
// program, sample those of a large one, and replay any of them exactly.
//
// A [Program] starts processes, waits for them and judges the result. A process
// is an ordinary function. It takes a step when it calls [Run.Step], or uses one
// of the shims: the packages sync and atomic below this one, and package shim
// for channels, goroutines and time. What it does between steps is atomic.
//
// [Explore] searches the schedules, [Shrink] simplifies one that fails, [Replay]
// runs one again, and [Follow] runs one that is given as a list of processes.
// Any number of them may be called at once, and goroutines outside a run use
// the shims as they would the real thing.
//
// Schedules are fair: a process that spins gives way to the others. Time is
// virtual, and passes when nobody has anything else to do.
package sched
