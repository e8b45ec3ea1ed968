package adversary

import (
	"errors"
	"slices"

	"github.com/conset/conset/model"
)

// A numbering gives each insert a number, so that equal items stay distinct,
// and lifts F to those numbers.
type numbering[T any] struct {
	f      model.F[T]
	items  []T
	buffer []T
}

// number returns the moves of a solo run.
func (n *numbering[T]) number(process int, steps []step) []move {
	set := model.NewSet(n.pick)
	moves := make([]move, len(steps))
	for i, s := range steps {
		moves[i] = move{process, s.remove, null}
		if !s.remove {
			item, _ := s.item.(T) // the zero T if it is a nil interface
			moves[i].item, n.items = len(n.items), append(n.items, item)
			set.Insert(moves[i].item)
		} else if number, ok := set.Remove(); ok {
			moves[i].item = number
		}
	}
	return moves
}

// lookUp returns a slice that is valid until the next call.
func (n *numbering[T]) lookUp(numbers ...int) []T {
	n.buffer = n.buffer[:0]
	for _, number := range numbers {
		n.buffer = append(n.buffer, n.items[number])
	}
	return n.buffer
}

func (n *numbering[T]) pick(numbers []int) int { return n.f(n.lookUp(numbers...)) }

func (n *numbering[T]) keeps(earlier, later int) bool { return n.f(n.lookUp(earlier, later)) == 0 }

var errNoRanking = errors.New("its picks from pairs of the candidate's items fit no ranking")

// audit holds F to the axioms in every state that moves remove from. A sample of
// sequences can miss a fault that these very states show.
func (n *numbering[T]) audit(moves []move) error {
	var inside []int
	for _, mv := range moves {
		switch {
		case !mv.remove:
			inside = append(inside, mv.item)
		case len(inside) > 0:
			if err := model.CheckSequence(n.f, n.lookUp(inside...)); err != nil {
				return err
			}
			i := n.pick(inside)
			if inside[i] != mv.item {
				return errNoRanking
			}
			inside = slices.Delete(inside, i, i+1)
		}
	}
	return nil
}

func inconsistent(err error) error { return outsideTerms("F is not consistent: %w", err) }

// A faultOfF is the panic of a guarded F, told apart from the candidate's own.
type faultOfF struct{ err error }

func (f faultOfF) Error() string { return f.err.Error() }

// guard returns an F that either gives a valid index or panics with a faultOfF.
func guard[T any](f model.F[T]) model.F[T] {
	return func(items []T) int {
		pick := callF(f, items)
		if pick < 0 || pick >= len(items) {
			panic(faultOfF{outsideTerms("F returns %d for %s: want an index from 0 to %d", pick, show(items), len(items)-1)})
		}
		return pick
	}
}

func callF[T any](f model.F[T], items []T) int {
	defer func() {
		if value := recover(); value != nil {
			panic(faultOfF{outsideTerms("F panics on %s: %s", show(items), show(value))})
		}
	}()
	return f(items)
}
