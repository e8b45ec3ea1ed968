// Package docs holds the manual, and tests that its examples run and its links lead somewhere.
package docs

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const module = "github.com/conset/conset"

func pages(t *testing.T) map[string]string {
	t.Helper()
	paths, err := filepath.Glob("*.md")
	require.NoError(t, err)
	contents := map[string]string{}
	for _, path := range append(paths, "../README.md", "../examples/README.md") {
		contents[path] = read(t, path)
	}
	return contents
}

func read(t *testing.T, path string) string {
	t.Helper()
	content, err := os.ReadFile(path)
	require.NoError(t, err)
	return string(content)
}

func write(t *testing.T, path, content string) {
	t.Helper()
	require.NoError(t, os.MkdirAll(filepath.Dir(path), 0o755))
	require.NoError(t, os.WriteFile(path, []byte(content), 0o644))
}

// Every block of Go that starts with a package clause is pasted into another module.
func TestExamplesRunInAnotherModule(t *testing.T) {
	root, err := filepath.Abs("..")
	require.NoError(t, err)
	dir := t.TempDir()
	requirements := strings.Replace(read(t, "../go.mod"), "module "+module, "module example.com/reader", 1)
	write(t, filepath.Join(dir, "go.mod"), fmt.Sprintf("%s\nrequire %s v0.0.0\nreplace %[2]s => %q\n", requirements, module, root))
	write(t, filepath.Join(dir, "go.sum"), read(t, "../go.sum"))

	var tests []string
	for path, page := range pages(t) {
		for i, block := range regexp.MustCompile("(?s)```go\n(package (\\w+)\n.*?)```").FindAllStringSubmatch(page, -1) {
			write(t, filepath.Join(dir, block[2], fmt.Sprintf("%s%d_test.go", strings.TrimSuffix(filepath.Base(path), ".md"), i)), block[1])
			tests = append(tests, regexp.MustCompile(`\b(Test|Fuzz)\w+\(\w \*`).FindAllString(block[1], -1)...)
		}
	}
	require.GreaterOrEqual(t, len(tests), 7)

	cmd := exec.Command("go", "test", "-v", "-vet=off", "./...")
	cmd.Dir, cmd.Env = dir, append(os.Environ(), "CONSET_BUDGET=200ms", "GOWORK=off")
	output, err := cmd.CombinedOutput()
	require.NoError(t, err, "%s", output)
	for _, test := range tests {
		name, _, _ := strings.Cut(test, "(")
		assert.Contains(t, string(output), "--- PASS: "+name+" ")
	}
}

func TestLinksLeadToFiles(t *testing.T) {
	for path, page := range pages(t) {
		prose := regexp.MustCompile("(?s)```.*?```|`[^`]*`").ReplaceAllString(page, "")
		for _, link := range regexp.MustCompile(`\]\(([^)#:]+)[)#]`).FindAllStringSubmatch(prose, -1) {
			_, err := os.Stat(filepath.Join(filepath.Dir(path), link[1]))
			assert.NoError(t, err, path)
		}
	}
}
