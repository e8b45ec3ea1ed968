package props

import (
	"math/rand/v2"
	"testing"

	"github.com/conset/conset/internal/campaign"
	"github.com/conset/conset/internal/container"
	"github.com/conset/conset/model"
)

// FuzzSet is [CheckSet] as a native fuzz target, so that `go test -fuzz` guides
// it by coverage. Each input is one sequential scenario or, where the controlled
// phase applies, a small concurrent one. Failures are shrunk and saved as usual.
func FuzzSet(f *testing.F, spec model.Spec, factory func() Ops, options ...Option) {
	f.Helper()
	fuzzContainer(f, setConfig(spec, factory, options))
}

// FuzzBounded is [CheckBounded] as a native fuzz target, as in [FuzzSet].
func FuzzBounded(f *testing.F, spec model.Spec, factory func(capacity int) Ops, options ...Option) {
	f.Helper()
	fuzzContainer(f, boundedConfig(spec, factory, options))
}

func fuzzContainer(f *testing.F, config container.Config) {
	f.Helper()
	settings, err := campaign.FromEnv()
	if err != nil {
		f.Fatal(err)
	}
	settings.Budget, config.Budget = 0, 0 // The time is -fuzztime's to set.
	check, err := container.New(config, settings)
	if err != nil {
		f.Fatal(err)
	}
	for _, phase := range phasesFor(check, settings.Replay) {
		if settings.Replay.Kind == "" {
			runSaved(f, check, phase, f.Name())
			continue
		}
		outcome, err := runPhase(check, phase, settings, f.Name())
		conclude(f, phase, outcome, err, f.Name())
	}

	const seeds, seedSize = 16, 96
	random := rand.NewChaCha8([32]byte{})
	for range seeds {
		seed := make([]byte, seedSize)
		_, _ = random.Read(seed) // It always fills the slice.
		f.Add(seed)
	}
	name := f.Name()
	f.Fuzz(func(t *testing.T, input []byte) {
		t.Helper()
		phase, outcome, err := check.Fuzz(input)
		conclude(t, phase, outcome, err, name)
	})
}
