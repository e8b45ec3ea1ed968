package props_test

import (
	"fmt"
	"testing"

	"pgregory.net/rapid"

	"github.com/conset/conset/model"
	"github.com/conset/conset/props"
)

func ExampleForms() {
	form := props.Forms(4).Example(1)
	classified, err := model.Classify(form.F(), []int{0, 1, 2, 3})
	fmt.Println(classified.String() == form.String(), err)
	// Output: true <nil>
}

func ExampleConsistentF() {
	f := props.ConsistentF(4).Example(1)
	fmt.Println(model.CheckAxioms(f, []int{0, 1, 2, 3}))
	// Output: <nil>
}

func ExampleInconsistentF() {
	f := props.InconsistentF(4).Example(1)
	fmt.Println(model.CheckAxioms(f, []int{0, 1, 2, 3}) != nil)
	// Output: true
}

func ExampleStates() {
	state := props.States(rapid.IntRange(0, 3)).Example(1)
	set := model.NewSet(props.ConsistentF(4).Example(1), state...)
	fmt.Println(set.Len() == len(state))
	// Output: true
}

func ExampleHistories() {
	h := props.Histories(rapid.IntRange(0, 3)).Example(1)
	fmt.Println(model.CheckErasure(props.ConsistentF(4).Example(1), h))
	// Output: <nil>
}

// FirstAxiom, SecondAxiom and ErasureStates are used in the same way.
func ExampleErasure() {
	// In a test file this is func TestErasure(t *testing.T).
	_ = func(t *testing.T) {
		rapid.Check(t, func(t *rapid.T) {
			f := props.ConsistentF(10).Draw(t, "rule")
			props.Erasure(f, rapid.IntRange(0, 9))(t)
		})
	}
}
