package gotest

import (
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestCommandLine(t *testing.T) {
	for _, c := range []struct{ args, packages, with string }{
		{"", "", "OURS"},
		{"./...", "./...", "OURS ./..."},
		{"-C dir -race a b", "a b", "-C dir -race OURS a b"},
		{"-run X --tags=t -v a", "a", "-run X --tags=t -v OURS a"},
		{"a -test.run X -gcflags -N", "a", "a -test.run X -gcflags -N OURS"},
		{"-run -race a", "a", "-run -race OURS a"},
		{"-json -c -o out q.go q_test.go", "q.go q_test.go", "-json -c -o out OURS q.go q_test.go"},
		{"a -v operand -race", "a", "a -v OURS operand -race"},
		{"a -rapid.checks 5 -race", "a", "a -rapid.checks 5 -race OURS"},
		{"a -rapid.checks=5 operand -race", "a", "OURS a -rapid.checks=5 operand -race"},
		{"-custom a", "", "OURS -custom a"},
		{"a -args -tags b", "a", "OURS a -args -tags b"},
		{"-v -- a -race", "", "-v OURS -- a -race"},
		{"a -run", "a", "OURS a -run"},
	} {
		line := parseCommandLine(strings.Fields(c.args))
		assert.Equal(t, c.packages, strings.Join(line.packages, " "), c.args)
		assert.Equal(t, c.with, strings.Join(line.with([]string{"OURS"}), " "), c.args)
	}
}

func TestEveryDocumentedFlagIsKnown(t *testing.T) {
	for _, topic := range []string{"build", "test", "testflag"} {
		help, err := exec.Command("go", "help", topic).Output()
		require.NoError(t, err)
		flags := regexp.MustCompile(`(?m)^\t-(\w+)( \S.*)?$`).FindAllStringSubmatch(string(help), -1)
		require.NotEmpty(t, flags)
		for _, match := range flags {
			if name := match[1]; name != "args" {
				known, takesValue := classify(name)
				assert.True(t, known, name)
				assert.Equal(t, match[2] != "", takesValue, name)
			}
		}
	}
}

func TestCommandLinePrevailsOverGOFLAGS(t *testing.T) {
	line := parseCommandLine([]string{"-gcflags=-l", "-pgo", "x.pgo"})
	require.NoError(t, line.setDefaults("'-gcflags=all=-N -l' -pgo=auto -toolexec=time\n"))
	assert.Equal(t, []string{"all=-N -l", "-l"}, line.values("gcflags"))
	assert.Equal(t, "x.pgo", line.value("pgo"))
	assert.Equal(t, "time", line.value("toolexec"))
	assert.EqualError(t, line.setDefaults("'-race"), "a quote is not closed")
}

func TestReplayFlags(t *testing.T) {
	line := parseCommandLine([]string{"-race", "-tags", "a b", "-v", "-run", "X", ".", "-modfile=alt.mod", "-count=1"})
	assert.Equal(t, "-race '-tags=a b' -modfile=/m/alt.mod", filepath.ToSlash(line.replay("/m")))
}

func TestReplayKeepsTheFolderAndTagsFromGOFLAGS(t *testing.T) {
	line := parseCommandLine([]string{"-C", "m"})
	require.NoError(t, line.setDefaults("-tags=x -mod=mod"))
	assert.Equal(t, "-C=/m -tags=x", line.replay("/m"))
}

func TestQuoting(t *testing.T) {
	words := []string{`C:\Program Files\conset.exe`, "o'clock", `a"b`, ""}
	joined, err := joinQuoted(words...)
	require.NoError(t, err)
	split, err := splitQuoted(joined)
	require.NoError(t, err)
	assert.Equal(t, words, split)

	_, err = joinQuoted(`'"`)
	assert.ErrorContains(t, err, "both kinds of quote")
}
