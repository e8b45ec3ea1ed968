package shim

import (
	"math/rand"

	"github.com/conset/conset/model/sched/internal/rt"
)

// source gives a run's random numbers to math/rand.
type source struct{ *rt.Process }

func (s source) Int63() int64 { return int64(s.Uint64() >> 1) }
func (source) Seed(int64)     {}

// RandExpFloat64 stands in for [math/rand.ExpFloat64].
func RandExpFloat64() float64 {
	if p := rt.Current(); p != nil {
		return rand.New(source{p}).ExpFloat64()
	}
	return rand.ExpFloat64()
}

// RandFloat32 stands in for [math/rand.Float32].
func RandFloat32() float32 {
	if p := rt.Current(); p != nil {
		return rand.New(source{p}).Float32()
	}
	return rand.Float32()
}

// RandFloat64 stands in for [math/rand.Float64].
func RandFloat64() float64 {
	if p := rt.Current(); p != nil {
		return rand.New(source{p}).Float64()
	}
	return rand.Float64()
}

// RandInt stands in for [math/rand.Int].
func RandInt() int {
	if p := rt.Current(); p != nil {
		return rand.New(source{p}).Int()
	}
	return rand.Int()
}

// RandInt31 stands in for [math/rand.Int31].
func RandInt31() int32 {
	if p := rt.Current(); p != nil {
		return rand.New(source{p}).Int31()
	}
	return rand.Int31()
}

// RandInt63 stands in for [math/rand.Int63].
func RandInt63() int64 {
	if p := rt.Current(); p != nil {
		return rand.New(source{p}).Int63()
	}
	return rand.Int63()
}

// RandNormFloat64 stands in for [math/rand.NormFloat64].
func RandNormFloat64() float64 {
	if p := rt.Current(); p != nil {
		return rand.New(source{p}).NormFloat64()
	}
	return rand.NormFloat64()
}

// RandUint32 stands in for [math/rand.Uint32].
func RandUint32() uint32 {
	if p := rt.Current(); p != nil {
		return rand.New(source{p}).Uint32()
	}
	return rand.Uint32()
}

// RandUint64 stands in for [math/rand.Uint64].
func RandUint64() uint64 {
	if p := rt.Current(); p != nil {
		return rand.New(source{p}).Uint64()
	}
	return rand.Uint64()
}

// RandIntn stands in for [math/rand.Intn].
func RandIntn(n int) int {
	if p := rt.Current(); p != nil {
		return rand.New(source{p}).Intn(n)
	}
	return rand.Intn(n)
}

// RandInt31n stands in for [math/rand.Int31n].
func RandInt31n(n int32) int32 {
	if p := rt.Current(); p != nil {
		return rand.New(source{p}).Int31n(n)
	}
	return rand.Int31n(n)
}

// RandInt63n stands in for [math/rand.Int63n].
func RandInt63n(n int64) int64 {
	if p := rt.Current(); p != nil {
		return rand.New(source{p}).Int63n(n)
	}
	return rand.Int63n(n)
}

// RandPerm stands in for [math/rand.Perm].
func RandPerm(n int) []int {
	if p := rt.Current(); p != nil {
		return rand.New(source{p}).Perm(n)
	}
	return rand.Perm(n)
}

// RandShuffle stands in for [math/rand.Shuffle].
func RandShuffle(n int, swap func(i, j int)) {
	if p := rt.Current(); p != nil {
		rand.New(source{p}).Shuffle(n, swap)
		return
	}
	rand.Shuffle(n, swap)
}
