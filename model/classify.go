package model

// allPairsItems is the most items whose pairs Classify tries in full.
const allPairsItems = 64

// Classify returns the normal form of f on the given items: item i of the form
// is items[i], and equal values count as distinct items. It makes O(n log n)
// calls of f, all but two of them on pairs.
//
// It holds the form against f on the whole sequence and on pairs, all of them
// for up to 64 items, and fails as [CheckAxioms] does if they disagree. That is
// a spot check: use CheckAxioms to look for a fault.
func Classify[T any](f F[T], items []T) (Form, error) {
	p := newProbe(f, items)
	form := p.rank()
	if p.checkWhole(); p.err != nil {
		return Form{}, p.err
	}
	return form, nil
}

// relation is what F makes of two items a and b: its picks from (a, b) and (b, a).
type relation [2]int

var (
	before   = relation{0, 1}
	after    = relation{1, 0}
	tiedFIFO = relation{0, 0}
	tiedLIFO = relation{1, 1}
)

func (p *probe[T]) relate(a, b int) relation {
	return relation{p.pick([]int{a, b}), p.pick([]int{b, a})}
}

// relate is what the form's F makes of two items, where a's class is not after b's.
func (f Form) relate(a, b int) relation {
	switch class := f.Class[a]; {
	case class != f.Class[b]:
		return before
	case f.Ties[class] == LIFO:
		return tiedLIFO
	}
	return tiedFIFO
}

// rank reads a form off F's picks from pairs, and holds it against more pairs.
func (p *probe[T]) rank() Form {
	order := upTo(len(p.items))
	p.sort(order, make([]int, len(order)))
	form := p.split(order)
	for gap := 2; gap < len(order) && p.err == nil; gap++ {
		if len(order) > allPairsItems && gap&(gap-1) != 0 {
			continue
		}
		for i := 0; i+gap < len(order) && p.err == nil; i++ {
			if !p.agrees(form, order[i], order[i+gap]) {
				p.findTriple(form, order[i:i+gap+1])
			}
		}
	}
	return form
}

// sort is a merge sort, because that leaves every two neighbours in order even
// if F's preference is not transitive.
func (p *probe[T]) sort(order, scratch []int) {
	if len(order) < 2 {
		return
	}
	middle := len(order) / 2
	p.sort(order[:middle], scratch)
	p.sort(order[middle:], scratch)
	left, right := append(scratch[:0], order[:middle]...), order[middle:]
	for i := 0; len(left) > 0; i++ {
		if len(right) > 0 && p.relate(left[0], right[0]) == after {
			order[i], right = right[0], right[1:]
		} else {
			order[i], left = left[0], left[1:]
		}
	}
}

// split cuts sorted items into classes.
func (p *probe[T]) split(order []int) Form {
	form := Form{Class: make([]int, len(order))}
	last := before
	for i, item := range order {
		r := before
		if i > 0 {
			r = p.relate(order[i-1], item)
		}
		switch {
		case r == before:
			form.Ties = append(form.Ties, FIFO)
		case r == after:
			p.twoAnswers(order[i-1 : i+1])
		case last != before && last != r:
			p.refuteTriple(order[i-2 : i+1])
		case r == tiedLIFO:
			form.Ties[len(form.Ties)-1] = LIFO
		}
		form.Class[item], last = len(form.Ties)-1, r
	}
	return form
}

func (p *probe[T]) agrees(form Form, a, b int) bool { return p.relate(a, b) == form.relate(a, b) }

// findTriple is given sorted items whose neighbours agree with the form and
// whose ends do not. It halves them until two pairs that agree span one that
// does not: those three items have no normal form.
func (p *probe[T]) findTriple(form Form, order []int) {
	for len(order) > 2 {
		middle, end := len(order)/2, len(order)-1
		switch {
		case !p.agrees(form, order[0], order[middle]):
			order = order[:middle+1]
		case !p.agrees(form, order[middle], order[end]):
			order = order[middle:]
		default:
			p.refuteTriple([]int{order[0], order[middle], order[end]})
			return
		}
	}
	p.twoAnswers(order)
}

// refuteTriple finds the witness among three items that have no normal form.
// There is one unless F has changed its answers.
func (p *probe[T]) refuteTriple(triple []int) {
	p.checkAll(triple)
	p.twoAnswers(triple)
}
