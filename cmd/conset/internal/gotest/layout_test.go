package gotest_test

import (
	"archive/zip"
	"bytes"
	"net/url"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const importProps = "package app\n\nimport _ \"" + consetModule + "/props\"\n"

// passesUnchanged runs the tests of the counter, and returns the file in which they saw it lose an update.
func (s *sandbox) passesUnchanged(line string) string {
	before := s.files()
	_, file, found := strings.Cut(s.expect(0, line), "lost at ")
	require.True(s, found)
	assert.Equal(s, before, s.files())
	file, _, _ = strings.Cut(file, "\n")
	return strings.TrimPrefix(file, s.dir+"/")
}

func TestVendorFolder(t *testing.T) {
	long(t)
	s := newCounter(t)
	s.write("app/props_test.go", importProps)
	s.expect(0, "go mod -C app vendor && rm -r lib")
	assert.Equal(t, "app/vendor/example.com/lib/counter.go", s.passesUnchanged("conset test -C app -v ./..."))
}

func TestVendorFolderWithoutTheShims(t *testing.T) {
	long(t)
	s := newCounter(t)
	s.expect(0, "go mod -C app vendor")
	assert.Contains(t, s.expect(2, "conset test -C app"), "import it in a test, then run go mod tidy or go mod vendor")
}

func TestWorkspace(t *testing.T) {
	long(t)
	s := newSandbox(t, "counter").module("app")
	s.write("app/props_test.go", importProps)
	s.expect(0, "go work init app lib && go list -test ./app")
	assert.Equal(t, "lib/counter.go", s.passesUnchanged("conset test -v ./app/... ./lib/..."))

	s.expect(0, "go work vendor")
	assert.Equal(t, "lib/counter.go", s.passesUnchanged("cd app && conset test -v -cover"))
}

func TestModuleCacheAndNoGoMod(t *testing.T) {
	long(t)
	s := newSandbox(t, "counter").module("app", requireLib)
	var archive bytes.Buffer
	zipper := zip.NewWriter(&archive)
	file, err := zipper.Create("example.com/lib@v1.0.0/counter.go")
	require.NoError(t, err)
	_, err = file.Write([]byte(s.read(filepath.Join(s.dir, "lib/counter.go"))))
	require.NoError(t, err)
	require.NoError(t, zipper.Close())
	s.write("proxy/example.com/lib/@v/v1.0.0.zip", archive.String())
	s.write("proxy/example.com/lib/@v/v1.0.0.mod", "module example.com/lib\n")
	s.write("proxy/example.com/lib/@v/v1.0.0.info", `{"Version": "v1.0.0"}`)

	downloaded := filepath.Join(strings.TrimSpace(s.expect(0, "go env GOMODCACHE")), "cache", "download")
	proxy := func(dir string) string { return (&url.URL{Scheme: "file", Path: dir}).String() }
	s.env = append(s.env, "GOMODCACHE="+filepath.Join(s.dir, "cache"), "GOSUMDB=off",
		"GOPROXY="+proxy(filepath.Join(s.dir, "proxy"))+","+proxy(downloaded))
	t.Cleanup(func() { s.expect(0, "chmod -R u+w cache") })
	s.expect(0, "go list -C app -mod=mod -test -deps")
	assert.Equal(t, "cache/example.com/lib@v1.0.0/counter.go", s.passesUnchanged("conset test -C app -v"))
}
