package rulecheck

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/conset/conset/internal/text"
	"github.com/conset/conset/model"
)

// describe says what F is on the items of p.
func (p pool[T]) describe() string {
	if len(p.items) == 0 {
		return "there was no time to classify it"
	}
	values := len(distinct(p.items))
	seen := "on a sample of " + text.Count(values, "distinct value") + " it is "
	if len(p.ties) > 1 {
		return seen + fmt.Sprintf("a priority queue: %s, %s%s\nthey leave in the order%s",
			text.Count(len(p.ties), "class"), p.direction(), p.describeTies(), p.order())
	}
	seen += [...]string{"a queue: one class, FIFO", "a stack: one class, LIFO"}[p.ties[0]]
	if values == 1 {
		seen += "\nthe generator made only " + p.items[0].String() + ", so no two different items were compared"
	}
	return seen
}

// first returns the position of the first item of a class.
func (p pool[T]) first(class int) int {
	i, _ := slices.BinarySearch(p.class, class)
	return i
}

func (p pool[T]) describeTies() string {
	var classes [2]int
	for class, ties := range p.ties {
		if p.first(class+1)-p.first(class) > 1 {
			classes[ties]++
		}
	}
	switch fifo, lifo := classes[model.FIFO], classes[model.LIFO]; {
	case fifo+lifo == 0:
		return "with no ties"
	case lifo == 0:
		return "FIFO inside each"
	case fifo == 0:
		return "LIFO inside each"
	default:
		return fmt.Sprintf("FIFO inside %d and LIFO inside %d", fifo, lifo)
	}
}

// direction names the ranking if it is the order of Go's < or >.
func (p pool[T]) direction() string {
	signs := map[int]bool{}
	for class := 1; class < len(p.ties); class++ {
		earlier, later := p.items[p.first(class-1):p.first(class)], p.items[p.first(class):p.first(class+1)]
		signs[compareValues(slices.MaxFunc(earlier, compareValues), slices.MinFunc(later, compareValues))] = true
		signs[compareValues(slices.MinFunc(earlier, compareValues), slices.MaxFunc(later, compareValues))] = true
	}
	switch {
	case len(signs) > 1 || signs[0]:
		return ""
	case signs[-1]:
		return "lowest first, "
	}
	return "highest first, "
}

// compareValues is [cmp.Compare] if T is ordered, and 0 otherwise.
func compareValues[T any](a, b *item[T]) int {
	switch x, y := reflect.ValueOf(&a.value).Elem(), reflect.ValueOf(&b.value).Elem(); {
	case x.CanInt():
		return cmp.Compare(x.Int(), y.Int())
	case x.CanUint():
		return cmp.Compare(x.Uint(), y.Uint())
	case x.CanFloat():
		return cmp.Compare(x.Float(), y.Float())
	case x.Kind() == reflect.String:
		return cmp.Compare(x.String(), y.String())
	}
	return 0
}

// order shows the simplest item of the first and the last classes.
func (p pool[T]) order() string {
	const ends, width = 3, 100
	var words []string
	for class := range p.ties {
		switch {
		case class < ends || class >= len(p.ties)-ends || len(p.ties) == 2*ends+1:
			words = append(words, slices.MinFunc(p.items[p.first(class):p.first(class+1)], compareItems).String())
		case class == ends:
			words = append(words, "…")
		}
	}
	if line := strings.Join(words, ", "); len(line) <= width {
		return " " + line
	}
	for i, word := range words {
		if short := fmt.Sprintf("%.*s", width, word); short != word {
			words[i] = short + "…"
		}
	}
	return "\n    " + strings.Join(words, "\n    ")
}
