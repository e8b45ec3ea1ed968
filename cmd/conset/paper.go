package main

import (
	"encoding/json"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/conset/conset/cmd/conset/internal/claims"
)

const exitSurprise exitStatus = 1

func paperCommand() *cobra.Command {
	var asJSON bool
	var seed uint64
	cmd := &cobra.Command{
		Use:   "paper [flags] [CLAIM...]",
		Short: "Run the claims of the paper on consistent sets",
		Long: `Paper runs the claims of "On the Importance of Registers for Computability", by
Gelashvili, Ghaffari, Li and Shavit: all of them, or those named. Given one
claim, it also explains it and draws a schedule.

It exits 0 if every verdict is the expected one, and 1 if not. Figure 2 is
expected to be refuted.

Claims:
` + listClaims(),
		Example:   "  conset paper\n  conset paper figure2-stacks\n  conset paper --json --seed 7 lemma1 lemma2",
		ValidArgs: claims.Names(),
		RunE: func(cmd *cobra.Command, names []string) error {
			chosen, err := claims.Select(names)
			if err != nil {
				return err
			}
			return runClaims(chosen, seed, claimPrinter(cmd.OutOrStdout(), asJSON, chosen), cmd.ErrOrStderr())
		},
	}
	cmd.Flags().BoolVar(&asJSON, "json", false, "print a line of JSON for each claim")
	cmd.Flags().Uint64Var(&seed, "seed", 1, "seed of the random runs")
	return cmd
}

func listClaims() string {
	all, _ := claims.Select(nil)
	var lines []string
	for _, c := range all {
		lines = append(lines, fmt.Sprintf("  %-15s %s", c.Name, c.Statement))
	}
	return strings.Join(lines, "\n")
}

// claimPrinter returns a function that prints each result as it arrives.
func claimPrinter(out io.Writer, asJSON bool, chosen []claims.Claim) func(claims.Result) error {
	if asJSON {
		encoder := json.NewEncoder(out)
		return func(r claims.Result) error { return encoder.Encode(r) }
	}
	var results []claims.Result
	return func(r claims.Result) error {
		results = append(results, r)
		page := claimRows(r)
		switch len(results) {
		case len(chosen):
			page += claimFooter(results)
			if len(chosen) == 1 {
				page = explainClaim(chosen[0], r)
			}
		case 1:
			page = claimHeader() + page
		}
		_, err := io.WriteString(out, page)
		return err
	}
}

func runClaims(chosen []claims.Claim, seed uint64, emit func(claims.Result) error, stderr io.Writer) error {
	progress := io.Discard
	if file, ok := stderr.(*os.File); ok && term.IsTerminal(int(file.Fd())) {
		progress = stderr
	}
	var status error
	for i, claim := range chosen {
		line := fmt.Sprintf("[%d/%d] running %s", i+1, len(chosen), claim.Name)
		fmt.Fprint(progress, line)
		result, err := claim.Run(seed)
		fmt.Fprint(progress, "\r", strings.Repeat(" ", len(line)), "\r")
		if err == nil {
			if err := emit(result); err != nil {
				return err
			}
			err = result.Surprise()
		}
		if err != nil {
			fmt.Fprintln(stderr, "conset:", err)
			status = exitSurprise
		}
	}
	return status
}
