package props

import (
	"bytes"
	"flag"
	"fmt"
	"math/rand/v2"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/conset/conset/internal/rulecheck"
)

// longestInput is how many of the fuzzer's bytes count. It cuts down each new
// input in quadratic time, and does nothing else meanwhile.
const longestInput = 96

// FuzzF makes the checks of [CheckF] a native fuzz target, so that go test -fuzz
// steers gen's draws by the coverage of rule:
//
//	func FuzzMyRule(f *testing.F) { props.FuzzF(f, mostUrgent, jobGen) }
//
// A failure is shrunk, saved and replayed as in CheckF. Without -fuzz only the
// saved failures and a few inputs run, so keep a CheckF test as well.
func FuzzF[T any](f *testing.F, rule func([]T) int, gen *rapid.Generator[T]) {
	f.Helper()
	checker, err := rulecheck.New(rule, gen)
	if err != nil {
		f.Fatal("props.FuzzF:", err)
	}
	// The fuzzer kills a worker that spends 10 seconds on one input.
	checker.Patience, checker.ShrinkTime = 3*time.Second, 2*time.Second
	for size := 12; size <= longestInput; size *= 2 {
		for seed := range byte(3) {
			input := make([]byte, size)
			_, _ = rand.NewChaCha8([32]byte{seed, byte(size)}).Read(input) // It never fails.
			f.Add(input)
		}
	}
	target := &ruleTarget[T]{checker: checker, gen: gen, owner: f.Name()}
	f.Fuzz(target.run)
}

// ruleTarget is the state of one process's FuzzF.
type ruleTarget[T any] struct {
	checker *rulecheck.Checker[T]
	gen     *rapid.Generator[T]
	owner   string

	started, done bool
	// first is the first failure. The fuzzer goes on to cut down the input that
	// led to it, and each of those that fails too is given this report.
	first *Failure
}

func (r *ruleTarget[T]) run(t *testing.T, input []byte) {
	if !r.started {
		r.runStored(t)
	}
	if r.done {
		t.Skip()
	}
	found, err := r.checker.Try(drawSequence(t, r.gen, input))
	if err != nil {
		t.Fatal("props.FuzzF:", err)
	}
	if found == nil {
		return
	}
	if r.first == nil {
		r.first, r.checker.ShrinkTime = ruleFailure(found), 0
	}
	worker := flag.Lookup("test.fuzzworker")
	r.done = worker == nil || worker.Value.String() != "true"
	fail(t, r.first, r.owner)
}

// runStored runs CONSET_REPLAY, after which nothing is left to do, or else the saved failures.
func (r *ruleTarget[T]) runStored(t *testing.T) {
	t.Helper()
	r.started, r.done = true, true
	if settings := settingsFor(t); settings.Replay.Kind != "" {
		checkRule(t, r.checker, settings)
		return
	}
	runSavedRules(t, r.checker, r.owner)
	r.done = false
}

// drawSequence lets the fuzzer's bytes stand for gen's random choices. A first
// byte past 240 asks for the rest many times over, so that hundreds of items do
// not need a long input.
func drawSequence[T any](t *testing.T, gen *rapid.Generator[T], input []byte) (items []T) {
	const mostBytes = 1 << 15
	if len(input) < 2 {
		return nil
	}
	words := widen(input[1:min(len(input), longestInput)])
	times := max(min(4*(int(input[0])-240), mostBytes/len(words)), 1)
	// rapid logs every draw that is not inside a Custom.
	draws := rapid.Custom(func(t *rapid.T) (count int) {
		defer func() {
			// That is how rapid says that the bytes have run out.
			if r := recover(); r != nil && fmt.Sprintf("%T", r) != "rapid.invalidData" {
				panic(r)
			}
			count = len(items)
		}()
		for {
			items = append(items, gen.Draw(t, "item"))
		}
	})
	rapid.MakeFuzz(func(t *rapid.T) { draws.Draw(t, "items") })(t, bytes.Repeat(words, times))
	return items
}

// widen makes each byte one of the 8-byte words that rapid draws from, so that
// every change to an input counts. After 0xFF the next 8 bytes stand as they are.
func widen(input []byte) (words []byte) {
	const word = 8
	for len(input) > 0 {
		if input[0] == 0xFF && len(input) > word {
			words, input = append(words, input[1:1+word]...), input[1+word:]
		} else {
			words, input = append(words, bytes.Repeat(input[:1], word)...), input[1:]
		}
	}
	return words
}
