package linearize

import (
	"fmt"
	"hash/maphash"
	"slices"
	"time"

	"github.com/anishathalye/porcupine"
)

// Proposal is one process's call on a consensus object.
type Proposal[V comparable] struct {
	// Return is [Never] if the process crashed, and Decided is then ignored.
	Call, Return   int64
	Value, Decided V
}

// Attempt is one process's call on a test-and-set object.
type Attempt struct {
	// Return is [Never] if the process crashed, and Won is then ignored.
	Call, Return int64
	Won          bool
}

// CheckConsensus asks porcupine whether every process decided the value of a
// proposal that could have come first. The error is for a return before its call.
func CheckConsensus[V comparable](proposals []Proposal[V], options ...Option) (Verdict, error) {
	ops := make([]porcupine.Operation, len(proposals))
	for i, p := range proposals {
		ops[i] = porcupine.Operation{ClientId: i, Call: p.Call, Return: p.Return, Input: p}
	}
	return checkOneShot(ConsensusModel[V](), ops, options)
}

// CheckTestAndSet asks porcupine whether one attempt that could have come first
// won, and all others lost. The error is for a return before its call.
func CheckTestAndSet(attempts []Attempt, options ...Option) (Verdict, error) {
	ops := make([]porcupine.Operation, len(attempts))
	for i, a := range attempts {
		ops[i] = porcupine.Operation{ClientId: i, Call: a.Call, Return: a.Return, Input: a}
	}
	return checkOneShot(TestAndSetModel(), ops, options)
}

// ConsensusModel is consensus for porcupine. An operation's Input is its
// [Proposal], and its Output is not read.
func ConsensusModel[V comparable]() porcupine.Model {
	type decision struct {
		made  bool
		value V
	}
	return comparableModel(func(d decision, p Proposal[V]) (bool, decision) {
		if !d.made {
			d = decision{true, p.Value}
		}
		return p.Return == Never || p.Decided == d.value, d
	})
}

// TestAndSetModel is test-and-set for porcupine. An operation's Input is its
// [Attempt], and its Output is not read.
func TestAndSetModel() porcupine.Model {
	return comparableModel(func(taken bool, a Attempt) (bool, bool) {
		return a.Return == Never || a.Won != taken, true
	})
}

var hashSeed = maphash.MakeSeed()

func comparableModel[State comparable, Input any](step func(State, Input) (bool, State)) porcupine.Model {
	return porcupine.Model{
		Init:  func() any { return *new(State) },
		Step:  func(state, input, _ any) (bool, any) { return step(state.(State), input.(Input)) },
		Equal: func(a, b any) bool { return a == b },
		Hash:  func(state any) uint64 { return maphash.Comparable(hashSeed, state.(State)) },
	}
}

// checkOneShot checks an object whose first call fixes its state for good.
// Each later call is then right or wrong whatever the order, so with many
// processes porcupine is shown one candidate for the first call at a time, with
// the rest in a row behind it, and not left to try every subset.
func checkOneShot(m porcupine.Model, ops []porcupine.Operation, options []Option) (Verdict, error) {
	const fewProcesses = 6
	firstReturn := Never
	for i, op := range ops {
		if err := checkInterval(op.Call, op.Return); err != nil {
			return Undecided, fmt.Errorf("process %d: %w", i, err)
		}
		firstReturn = min(firstReturn, op.Return)
	}
	if len(ops) <= fewProcesses {
		if porcupine.CheckOperations(m, ops) {
			return Linearizable, nil
		}
		return Violation, nil
	}
	deadline := time.Now().Add(newSettings(options).timeout)
	row := slices.Clone(ops)
	for i := range row {
		row[i].Call, row[i].Return = int64(i), int64(i)
	}
	for i, op := range ops {
		if op.Call > firstReturn {
			continue
		}
		if !time.Now().Before(deadline) {
			return Undecided, nil
		}
		row[0].Input, row[i].Input = row[i].Input, row[0].Input
		if porcupine.CheckOperations(m, row) {
			return Linearizable, nil
		}
	}
	return Violation, nil
}
