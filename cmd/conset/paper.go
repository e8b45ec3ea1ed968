package main

import (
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
			form := claimTable
			if asJSON {
				form = claimJSON
			} else if len(chosen) == 1 {
				form = claimPage
			}
			return runClaims(chosen, seed, form, cmd.OutOrStdout(), cmd.ErrOrStderr(), onlyIfTerminal(cmd.ErrOrStderr()))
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

// runClaims prints each result as it arrives, and says on stderr what was not as expected.
func runClaims(chosen []claims.Claim, seed uint64, form claimForm, stdout, stderr, progress io.Writer) error {
	if _, err := io.WriteString(stdout, form.header); err != nil {
		return err
	}
	expected := 0
	for i, claim := range chosen {
		line := fmt.Sprintf("[%d/%d] running %s", i+1, len(chosen), claim.Name)
		fmt.Fprint(progress, line)
		result, surprise := claim.Run(seed, form.draws)
		fmt.Fprint(progress, "\r", strings.Repeat(" ", len(line)), "\r")
		if surprise == nil {
			if err := form.write(stdout, claim, result); err != nil {
				return err
			}
			surprise = result.Surprise()
		}
		if surprise != nil {
			fmt.Fprintln(stderr, "conset:", surprise)
		} else {
			expected++
		}
	}
	if form.summed {
		fmt.Fprint(stdout, claimFooter(expected, len(chosen), seed))
	}
	if expected < len(chosen) {
		return exitSurprise
	}
	return nil
}

func onlyIfTerminal(w io.Writer) io.Writer {
	if file, ok := w.(*os.File); ok && term.IsTerminal(int(file.Fd())) {
		return w
	}
	return io.Discard
}
