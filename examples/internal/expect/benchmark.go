package expect

import (
	"strconv"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

// BenchmarkRace runs the check from a new seed each time, and reports how long
// one phase searches for each failure that it finds, without shrinking. The
// phase is controlled under `conset test`, and else stress.
func (c Check) BenchmarkRace(b *testing.B, name string) {
	phase := "stress"
	if controlled() {
		phase = "controlled"
	}
	b.Run(name+"/"+phase, func(b *testing.B) {
		var searched time.Duration
		found := 0
		for seed := 1; b.Loop(); seed++ {
			b.Setenv("CONSET_SEED", strconv.Itoa(seed))
			result, err := c.run()
			require.NoError(b, err)
			for _, covered := range result.Covered {
				if covered.Phase == phase {
					searched += covered.Elapsed
				}
			}
			if result.Failure != nil && result.Failure.Phase == phase {
				found++
			}
		}
		b.ReportMetric(float64(found)/float64(b.N), "found/op")
		if milliseconds := searched.Seconds() * 1000; found > 0 {
			b.ReportMetric(milliseconds/float64(found), "ms/failure")
		} else {
			b.ReportMetric(milliseconds, "ms-in-vain")
		}
	})
}
