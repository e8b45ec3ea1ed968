package histfile

import (
	"math/big"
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
