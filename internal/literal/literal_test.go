package literal

import (
	"errors"
	"math"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

type record struct {
	ID     int8
	name   string
	weight float32
	next   *record
	marks  map[string][]uint
	extra  any
	pair   [2]bool
}

func roundTrip[T any](t *testing.T, value T, spelled string) {
	t.Helper()
	assert.Equal(t, spelled, Spell(value))
	parsed, err := Parse[T](spelled)
	require.NoError(t, err)
	assert.Equal(t, spelled, Spell(parsed))
}

func TestValuesAreReadBackAsSpelled(t *testing.T) {
	roundTrip(t, int64(math.MinInt64), "-9223372036854775808")
	roundTrip(t, []float64{math.NaN(), math.Inf(-1), math.Copysign(0, -1), 0.1, 1e300}, "{NaN, -Inf, -0, 0.1, 1e+300}")
	roundTrip(t, "\xff\x1b, \"}é", `"\xff\x1b, \"}é"`)
	roundTrip(t, []any{nil, 1 - 2i, uint8(3), ""}, `{nil, complex128(1-2i), uint8(3), string("")}`)
	roundTrip(t, [][]int{nil, {}}, "{nil, {}}")
	roundTrip(t, struct{ at time.Time }{time.Unix(0, 5).UTC()}, `{at: "1970-01-01T00:00:00.000000005Z"}`)
	roundTrip(t, &struct {
		sync.Mutex
		_ int
		n int
	}{n: 1}, "&{n: 1}")
	roundTrip(t, map[int]record{1: {ID: -1, name: "a", weight: 0.1, marks: map[string][]uint{"y": nil, "x": {1}}, extra: true, pair: [2]bool{true}}},
		`{1: {ID: -1, name: "a", weight: 0.1, next: nil, marks: {"x": {1}, "y": nil}, extra: bool(true), pair: {true, false}}}`)
}

func leftOut[T any](t *testing.T, value T, spelled string) {
	t.Helper()
	assert.Contains(t, Spell(value), spelled)
	_, err := Parse[T](Spell(value))
	assert.Error(t, err)
}

func TestWhatCannotBeSpelledIsNotReadBack(t *testing.T) {
	circle := &record{}
	circle.next = circle
	leftOut(t, circle, "next: …")
	leftOut(t, func() {}, "…")
	leftOut(t, make(chan int), "…")
	leftOut(t, errors.New("no"), `*errors.errorString(&{s: "no"})`)
	leftOut(t, make([]int, 2*mostValues), "0, …}")
}

func TestParseNamesWhatItFound(t *testing.T) {
	type point struct{ x, y int8 }
	roundTrip(t, point{1, 2}, "{x: 1, y: 2}")
	for spelled, want := range map[string]string{
		"{x: 1}":          `found "}" where "," should be`,
		"{x: 1, z: 2}":    `found "z: 2}" where "y:" should be`,
		"{x: 1, y: 200}":  `found "200}" where a value of type int8 should be`,
		"{x: 1, y: 2} {}": `found "{}" where the end should be`,
	} {
		_, err := Parse[point](spelled)
		assert.EqualError(t, err, want)
	}
}

func FuzzParse(f *testing.F) {
	f.Add(Spell([]*record{nil, {name: "a", next: &record{extra: 1.5}, marks: map[string][]uint{"x": {1}}}}))
	f.Fuzz(func(t *testing.T, spelled string) {
		if value, err := Parse[[]*record](spelled); err == nil && len(spelled) < mostValues {
			roundTrip(t, value, Spell(value))
		}
	})
}
