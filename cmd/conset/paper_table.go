package main

import (
	"fmt"
	"strings"

	"github.com/conset/conset/cmd/conset/internal/claims"
	"github.com/conset/conset/internal/text"
)

// The widths are fixed so that each claim can be printed as soon as it has run.
const claimRow = "%-14s  %-7s  %7s  %8s  %-10s  %s\n"

func claimHeader() string {
	return fmt.Sprintf(claimRow, "claim", "verdict", "runs", "failures", "exhaustive", "what was run")
}

func claimRows(r claims.Result) string {
	var b strings.Builder
	name, verdict := r.Claim, r.Verdict
	for _, part := range r.Parts {
		exhaustive, what := "no", part.What
		if part.Exhaustive {
			exhaustive = "yes"
		}
		if part.Control {
			what = "must fail: " + what
		}
		fmt.Fprintf(&b, claimRow, name, verdict, text.Number(part.Runs), text.Number(part.Failures), exhaustive, what)
		name, verdict = "", ""
	}
	return b.String()
}

func claimFooter(results []claims.Result) string {
	expected := 0
	for _, r := range results {
		if r.Surprise() == nil {
			expected++
		}
	}
	return fmt.Sprintf(`
%d of %s came out as expected, with seed %d.
Runs that are not exhaustive, the adversaries' among them, are evidence and not proof.
"conset paper CLAIM" explains a claim and draws it.
`, expected, text.Count(len(results), "claim"), results[0].Seed)
}

func explainClaim(c claims.Claim, r claims.Result) string {
	var b strings.Builder
	fmt.Fprintf(&b, "%s: %s\n\n%s\n\n%s%s", c.Name, c.Statement, c.Explanation, claimHeader(), claimRows(r))
	for _, exhibit := range r.Exhibits {
		fmt.Fprintf(&b, "\n%s:\n\n", exhibit.Caption)
		for line := range strings.Lines(exhibit.Drawing) {
			if line != "\n" {
				b.WriteString("    ")
			}
			b.WriteString(line)
		}
	}
	return b.String()
}
