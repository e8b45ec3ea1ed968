package main

import (
	"encoding/json"
	"fmt"
	"io"
	"strings"

	"github.com/conset/conset/cmd/conset/internal/claims"
	"github.com/conset/conset/internal/text"
)

// A claimForm is a way to print results.
type claimForm struct {
	header string
	write  func(io.Writer, claims.Claim, claims.Result) error
	// draws asks for exhibits, and summed for a footer.
	draws, summed bool
}

var (
	claimTable = claimForm{header: claimHeader(), summed: true, write: func(w io.Writer, _ claims.Claim, r claims.Result) error {
		_, err := io.WriteString(w, claimRows(r))
		return err
	}}
	claimPage = claimForm{draws: true, write: func(w io.Writer, c claims.Claim, r claims.Result) error {
		_, err := io.WriteString(w, explainClaim(c, r))
		return err
	}}
	claimJSON = claimForm{write: func(w io.Writer, _ claims.Claim, r claims.Result) error { return json.NewEncoder(w).Encode(r) }}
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

func claimFooter(expected, of int, seed uint64) string {
	return fmt.Sprintf(`
%d of %s came out as expected, with seed %d.
Runs that are not exhaustive, the adversaries' among them, are evidence and not proof.
"conset paper CLAIM" explains a claim and draws it.
`, expected, text.Count(of, "claim"), seed)
}

func explainClaim(c claims.Claim, r claims.Result) string {
	var b strings.Builder
	fmt.Fprintf(&b, "%s: %s\n\n%s\n\n%s%s", c.Name, c.Statement, c.Explanation, claimHeader(), claimRows(r))
	for _, exhibit := range r.Exhibits {
		fmt.Fprintf(&b, "\n%s:\n\n%s", exhibit.Caption, text.Indent(exhibit.Drawing))
	}
	return b.String()
}
