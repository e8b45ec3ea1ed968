package histfile

import (
	"cmp"
	"fmt"
	"math/big"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

// FuzzNumbers holds times and priorities against math/big.
func FuzzNumbers(f *testing.F) {
	f.Add("1700000000.000000001", "17000000000.0000001e-1")
	f.Add("-0.5", "-.50")
	f.Add("-0", "+0.0e9")
	f.Add("-1.2345678901234567e-05", "9223372036854775806.9")
	f.Fuzz(func(t *testing.T, a, b string) {
		x, okX := parseDecimal([]byte(a))
		y, okY := parseDecimal([]byte(b))
		if !okX || !okY {
			return
		}
		exact := func(s string) *big.Rat {
			r, ok := new(big.Rat).SetString(s)
			require.True(t, ok, s)
			return r
		}
		require.Equal(t, exact(a).Cmp(exact(b)), compareDecimals(x, y))
		s, err := parseStamp([]byte(a))
		if err != nil {
			require.GreaterOrEqual(t, new(big.Rat).Abs(exact(a)).Cmp(exact("9223372036854775807")), 0)
			return
		}
		lost := new(big.Rat).Sub(exact(a), exact(string(s.literal())))
		require.Negative(t, lost.Abs(lost).Cmp(exact("1e-18")))
	})
}

// FuzzDates holds dates against package time.
func FuzzDates(f *testing.F) {
	f.Add("2024-02-29T23:59:59.123456789-03:30")
	f.Add("1969-12-31T00:00:00Z")
	f.Fuzz(func(t *testing.T, date string) {
		s, err := parseStamp([]byte(date))
		want, wantErr := time.Parse(time.RFC3339Nano, date)
		if err != nil {
			_, east := want.Zone()
			require.False(t, wantErr == nil && want.Format(time.RFC3339Nano) == date && east > -24*3600 && east < 24*3600, err)
			return
		}
		if s.style() != styleZoned {
			return
		}
		if wantErr != nil {
			want, wantErr = time.Parse(time.RFC3339Nano, strings.Trim(string(s.literal()), `"`))
		}
		require.NoError(t, wantErr)
		require.Equal(t, [2]int64{want.Unix(), int64(want.Nanosecond())}, [2]int64{s.whole, s.detail.scaled(9)})
	})
}

func TestPrioritiesKeepTheirOrderExactly(t *testing.T) {
	for _, rising := range [][][]string{
		{{"-4611686018427387903"}, {"-1"}, {"0"}, {"9007199254740992"}, {"9007199254740993"}},
		{{"-2e999"}, {"-1e999"}, {"-0.5", "-.50"}, {"-1e-999"}, {"0", "-0.0"}, {"1e-999"}, {"0.1"}, {"0.10000000000000000001"}, {"7", "7.0"}, {"1e999", "10e998"}},
	} {
		content, classes := "# min\nop,item,priority,call,return\n", []int{}
		for class, spellings := range slices.Backward(rising) {
			for _, priority := range spellings {
				content += fmt.Sprintf("insert,%d,%s,1,2\n", len(classes), priority)
				classes = append(classes, class)
			}
		}
		ops := mustRead(t, content).History.Ops
		for i, a := range ops {
			for j, b := range ops {
				require.Equal(t, cmp.Compare(classes[i], classes[j]), cmp.Compare(a.Item.Priority(), b.Item.Priority()), "rows %d and %d of\n%s", i, j, content)
			}
		}
	}
}
