package claims

import (
	"cmp"
	"fmt"
	"iter"
	"slices"
	"strings"

	"pgregory.net/rapid"

	"github.com/conset/conset/internal/pairtable"
	"github.com/conset/conset/internal/text"
	"github.com/conset/conset/model"
	"github.com/conset/conset/props"
)

func normalForm(s *study, formsOn func(items int) iter.Seq[model.Form]) {
	const mostForTables, mostForForms = 4, 12
	tables := Part{What: fmt.Sprintf("all pair tables on up to %d items, against the normal forms", mostForTables), Exhaustive: true}
	counts := fmt.Sprintf("%5s  %11s  %10s  %12s\n", "items", "pair tables", "consistent", "normal forms")
	for n := range mostForTables + 1 {
		forms := map[pairtable.Table]int{}
		formCount, consistent, before := 0, 0, tables.Runs
		for form := range formsOn(n) {
			forms[pairtable.Of(form.F(), n)]++
			formCount++
		}
		for table := range pairtable.All(n) {
			want := 0
			if table.Consistent() {
				want = 1
			}
			consistent += want
			var failure error
			if forms[table] != want {
				failure = fmt.Errorf("the table %v has %s, not %d", table, text.Count(forms[table], "normal form"), want)
			}
			s.count(&tables, failure)
		}
		counts += fmt.Sprintf("%5d  %11s  %10d  %12d\n", n, text.Number(tables.Runs-before), consistent, formCount)
	}
	s.parts = append(s.parts, tables)
	s.show("The tables that keep the axioms, and the normal forms, counted apart", counts)

	forms := rapid.Custom(func(t *rapid.T) model.Form {
		return props.Forms(rapid.IntRange(mostForTables+1, mostForForms).Draw(t, "items")).Draw(t, "form")
	})
	what := fmt.Sprintf("random forms on %d to %d items: axioms kept, form recovered", mostForTables+1, mostForForms)
	sample(s, Part{What: what}, forms, roundTrip)
}

func roundTrip(form model.Form) error {
	items := upTo(len(form.Class))
	if err := model.CheckAxioms(form.F(), items); err != nil {
		return fmt.Errorf("the form %v: %w", form, err)
	}
	found, err := model.Classify(form.F(), items)
	if err == nil && (!slices.Equal(found.Class, form.Class) || !slices.Equal(found.Ties, form.Ties)) {
		return fmt.Errorf("the form %v is classified as %v", form, found)
	}
	return err
}

func upTo(n int) []int {
	items := make([]int, n)
	for i := range items {
		items[i] = i
	}
	return items
}

type serialRun struct {
	f       model.F[int]
	history model.History[int]
}

func erasure(s *study, rulesOn func(items int) *rapid.Generator[model.F[int]]) {
	const items = 8
	runsOf := func(rules *rapid.Generator[model.F[int]]) *rapid.Generator[serialRun] {
		return rapid.Custom(func(t *rapid.T) serialRun {
			return serialRun{rules.Draw(t, "F"), props.Histories(rapid.IntRange(0, items-1)).Draw(t, "history")}
		})
	}
	sample(s, Part{What: "random F, initial states and histories, each item erased in turn"}, runsOf(rulesOn(items)), func(r serialRun) error {
		return cmp.Or(model.CheckErasure(r.f, r.history), model.CheckErasureStates(r.f, r.history))
	})

	var shortest error
	sample(s, Part{What: "the same with inconsistent F", Control: true}, runsOf(props.InconsistentF(items)), func(r serialRun) error {
		err := model.CheckErasure(r.f, r.history)
		if err != nil && (shortest == nil || len(err.Error()) < len(shortest.Error())) {
			shortest = err
		}
		return err
	})
	if shortest != nil {
		s.show("The shortest failure with an inconsistent F (+x inserts x, - removes)", strings.Replace(shortest.Error(), ": ", ":\n", 1)+"\n")
	}
}
