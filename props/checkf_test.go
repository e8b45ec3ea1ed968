package props_test

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/conset/conset/props"
)

func lowestDigit(digits []int) int { return slices.Index(digits, slices.Min(digits)) }

func middleDigit(digits []int) int { return len(digits) / 2 }

// subjectRule is the rule that RULE_SUBJECT asks for, and a sound one otherwise.
func subjectRule() func([]int) int {
	switch os.Getenv("RULE_SUBJECT") {
	case "faulty":
		return middleDigit
	case "nil":
		return nil
	}
	return lowestDigit
}

func TestRuleSubject(t *testing.T) { props.CheckF(t, subjectRule(), rapid.IntRange(0, 9)) }

func FuzzRuleSubject(f *testing.F) { props.FuzzF(f, subjectRule(), rapid.IntRange(0, 9)) }

func TestARuleFailureIsSavedReplayedAndRunFirst(t *testing.T) {
	for _, test := range []string{"TestRuleSubject", "FuzzRuleSubject"} {
		dir := t.TempDir()
		output, passed := rerun(t, dir, "^"+test+"$", "RULE_SUBJECT=faulty")
		require.False(t, passed, output)
		assert.Equal(t, 1, strings.Count(output, "F(0, 0, 0) = 1\n"), output)
		assert.Contains(t, output, "replay: CONSET_REPLAY='1:f:[]int{0, 0, 0}' go test ")
		saved := regexp.MustCompile(`saved: (\S+)`).FindStringSubmatch(output)
		require.NotNil(t, saved, output)
		require.FileExists(t, filepath.Join(dir, saved[1]))

		output, passed = rerun(t, dir, "^"+test+"$", "RULE_SUBJECT=faulty")
		assert.False(t, passed)
		assert.Contains(t, output, "saved in "+saved[1])

		output, passed = rerun(t, dir, "^"+test+"$")
		assert.True(t, passed, output)
		assert.Contains(t, output, saved[1]+": F(0, 0, 0) passes")

		output, passed = rerun(t, dir, "^"+test+"$", "RULE_SUBJECT=faulty", "CONSET_REPLAY=1:f:[]int{4, 5, 6}")
		assert.False(t, passed)
		assert.Contains(t, output, "F(4, 5, 6) = 1\n")
		assert.NotContains(t, output, "saved")
	}
}

func TestAFailedSaveDoesNotHideARuleFailure(t *testing.T) {
	dir := t.TempDir()
	require.NoError(t, os.WriteFile(filepath.Join(dir, "testdata"), nil, 0o644))
	output, passed := rerun(t, dir, "^TestRuleSubject$", "RULE_SUBJECT=faulty")
	assert.False(t, passed)
	for _, want := range []string{"F(0, 0, 0) = 1", "not saved: ", "replay: CONSET_REPLAY="} {
		assert.Contains(t, output, want)
	}
}

func TestASavedRuleFailureOfVersion1IsRead(t *testing.T) {
	for spelled, want := range map[string]string{
		"[]int{7, 8, 9}":     "F(7, 8, 9) = 1",
		"[]int{7, 8, nine}":  `old.json: found "nine}" where a value of type int should be`,
		`[]string{\"nine\"}`: "not run here: ",
	} {
		dir := t.TempDir()
		folder := filepath.Join(dir, "testdata", "conset", "TestRuleSubject")
		require.NoError(t, os.MkdirAll(folder, 0o755))
		require.NoError(t, os.WriteFile(filepath.Join(folder, "old.json"), fmt.Appendf(nil, `{"conset": 1, "kind": "f", "case": "%s"}`, spelled), 0o644))
		output, passed := rerun(t, dir, "^TestRuleSubject$", "RULE_SUBJECT=faulty")
		assert.False(t, passed)
		assert.Contains(t, output, want)
	}
}

func TestMisuseOfCheckFIsNamed(t *testing.T) {
	for setting, want := range map[string]string{
		"RULE_SUBJECT=nil":          "props.CheckF: the rule F is nil",
		"CONSET_BUDGET=long":        `CONSET_BUDGET: "long" is not a budget`,
		"CONSET_REPLAY=1:f:[]int{1": `CONSET_REPLAY: found "" where "," should be`,
	} {
		output, passed := rerun(t, t.TempDir(), "^TestRuleSubject$", setting)
		assert.False(t, passed)
		assert.Contains(t, output, want)
	}
	_, err := props.RunF(lowestDigit, nil)
	assert.ErrorContains(t, err, "the generator is nil")
}

func TestARuleCampaignNamesItsShardAndShowsProgress(t *testing.T) {
	output, passed := rerun(t, t.TempDir(), "^TestRuleSubject$", "CONSET_BUDGET=400ms", "CONSET_SEED=7", "CONSET_SHARD=1/3")
	assert.True(t, passed, output)
	assert.Contains(t, output, "(seed 7, shard 1/3)")
	assert.Contains(t, output, "conset: TestRuleSubject: ")
}
