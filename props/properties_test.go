package props_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/conset/conset/props"
)

type ruleProperty = func(func([]int) int, *rapid.Generator[int]) func(*rapid.T)

var ruleProperties = map[string]ruleProperty{
	"the first axiom":   props.FirstAxiom[int],
	"the second axiom":  props.SecondAxiom[int],
	"erasure":           props.Erasure[int],
	"erasure on states": props.ErasureStates[int],
}

// firstBreach runs a property on a fixed set of seeds, and returns its first failure or "".
func firstBreach(property func(*rapid.T), cases int) (message string) {
	run := rapid.Custom(func(t *rapid.T) (message string) {
		defer func() {
			if r := recover(); r != nil {
				message = fmt.Sprint(r)
			}
		}()
		property(t)
		return ""
	})
	for seed := 0; seed < cases && message == ""; seed++ {
		message = run.Example(seed)
	}
	return message
}

func TestThePropertiesHoldForConsistentF(t *testing.T) {
	for name, property := range ruleProperties {
		for seed := range 20 {
			require.Empty(t, firstBreach(property(props.ConsistentF(5).Example(seed), rapid.IntRange(0, 4)), 20), name)
		}
	}
}

func TestEachPropertyFailsForInconsistentF(t *testing.T) {
	for name, property := range ruleProperties {
		for seed := range 40 {
			assert.Equal(t, "F breaks "+name, firstBreach(property(props.InconsistentF(4).Example(seed), rapid.IntRange(0, 3)), 2000), "seed %d", seed)
		}
	}
}

func TestThePropertiesFailForAnIndexOutOfRange(t *testing.T) {
	for name, property := range ruleProperties {
		assert.Regexp(t, "out of range|F breaks erasure", firstBreach(property(func([]int) int { return -1 }, rapid.Int()), 100), name)
	}
}

func TestCheckFCatchesGeneratedInconsistentF(t *testing.T) {
	for seed := range 8 {
		report, err := props.RunF(props.InconsistentF(5).Example(seed), rapid.IntRange(0, 4))
		require.NoError(t, err)
		require.NotNil(t, report.Failure, "seed %d", seed)
		assert.Contains(t, report.Failure.Reason, "F is not consistent")
	}
}

func FuzzPropertiesOfConsistentF(f *testing.F) {
	f.Add(make([]byte, 1024))
	f.Fuzz(rapid.MakeFuzz(func(t *rapid.T) {
		rule := props.ConsistentF(6).Draw(t, "rule")
		name := rapid.SampledFrom([]string{"the first axiom", "the second axiom", "erasure", "erasure on states"}).Draw(t, "property")
		ruleProperties[name](rule, rapid.IntRange(0, 5))(t)
	}))
}
