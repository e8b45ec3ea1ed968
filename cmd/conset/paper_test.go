package main

import (
	"encoding/json"
	"errors"
	"io"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/conset/conset/cmd/conset/internal/claims"
)

func runPaper(t *testing.T, args ...string) (status int, stdout, stderr string) {
	t.Helper()
	var out, errs strings.Builder
	status = run(t.Context(), append([]string{"paper"}, args...), nil, &out, &errs)
	return status, out.String(), errs.String()
}

func TestPaperPrintsATable(t *testing.T) {
	status, stdout, stderr := runPaper(t, "figure2-stacks", "Figure2-Queues", "figure2-stacks")
	assert.Zero(t, status)
	assert.Empty(t, stderr, "no progress without a terminal")
	assert.Equal(t, `claim           verdict     runs  failures  exhaustive  what was run
figure2-stacks  refuted       70        14  yes         all schedules on two empty stacks
figure2-queues  refuted       70         2  yes         all schedules on two empty queues

2 of 2 claims came out as expected, with seed 1.
Runs that are not exhaustive, the adversaries' among them, are evidence and not proof.
"conset paper CLAIM" explains a claim and draws it.
`, stdout)
}

func TestPaperPrintsALineOfJSONForEachClaim(t *testing.T) {
	status, stdout, _ := runPaper(t, "--json", "--seed", "7", "figure2-queues")
	assert.Zero(t, status)
	assert.JSONEq(t, `{"claim": "figure2-queues", "verdict": "refuted", "expected": "refuted", "runs": 70, "failures": 2, "exhaustive": true, "seed": 7,
		"parts": [{"what": "all schedules on two empty queues", "runs": 70, "failures": 2, "cases": 1, "exhaustive": true}]}`, stdout)

	_, stdout, _ = runPaper(t, "figure2-queues", "figure2-stacks", "--json")
	lines := strings.Split(strings.TrimSuffix(stdout, "\n"), "\n")
	require.Len(t, lines, 2)
	for _, line := range lines {
		assert.True(t, json.Valid([]byte(line)), line)
	}
}

func TestPaperExplainsAndDrawsOneClaim(t *testing.T) {
	status, stdout, _ := runPaper(t, "figure2-stacks")
	assert.Zero(t, status)
	for _, want := range []string{
		"figure2-stacks: Figure 2, as printed",
		"The lemma is true all the same",
		"One of the 12 schedules with a wrong decision (2 processes, 8 steps, 1 preemption):",
		"One of the 2 schedules with a process that does not return",
		"process 0 panics: a1.second of null (figure2.go:",
		"    process 0                 process 1\n",
	} {
		assert.Contains(t, stdout, want)
	}
}

func TestPaperRefusesAnUnknownClaimBeforeRunningAny(t *testing.T) {
	status, stdout, stderr := runPaper(t, "lemma1", "lemma5\x1b[2J")
	assert.Equal(t, exitBadInput, status)
	assert.Empty(t, stdout)
	assert.Equal(t, `conset: unknown claim "lemma5\x1b[2J": want `+strings.Join(claims.Names(), ", ")+"\n", stderr)
}

func TestPaperFailsOnAnUnexpectedVerdictAndGoesOn(t *testing.T) {
	chosen, err := claims.Select([]string{"figure2-queues", "figure2-stacks"})
	require.NoError(t, err)
	chosen[0].Expected = claims.Holds
	var stdout, stderr, progress strings.Builder
	assert.Equal(t, exitSurprise, runClaims(chosen, 1, claimTable, &stdout, &stderr, &progress))
	assert.Equal(t, "conset: figure2-queues: the verdict is refuted, and holds was expected\n", stderr.String())
	assert.Contains(t, stdout.String(), "1 of 2 claims came out as expected")
	assert.Contains(t, progress.String(), "[2/2] running figure2-stacks\r")
}

func TestPaperReportsAFailedWrite(t *testing.T) {
	chosen, err := claims.Select([]string{"figure2-queues"})
	require.NoError(t, err)
	full := errors.New("disk full")
	reader, writer := io.Pipe()
	require.NoError(t, reader.CloseWithError(full))
	assert.ErrorIs(t, runClaims(chosen, 1, claimJSON, writer, io.Discard, io.Discard), full)
}
