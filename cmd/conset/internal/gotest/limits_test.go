package gotest

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestLimitsInSource(t *testing.T) {
	imports := []string{"os", "net", "unsafe"}
	for source, want := range map[string][]limit{
		"//go:linkname now runtime.nanotime\nfunc now() int64": {linkname},
		"r, w, err := os.Pipe()":                               {inOut},
		"net.DialTimeout(a, b, c)":                             {inOut},
		`import disk "os"; var f, _ = disk.Open(name)`:         {inOut},
		"os.Exit(m.Run()); os.Getenv(k); io.Pipe()":            nil,
		"// See go:linkname and os.Open.\ns := `os.Open`":      nil,
		"disk.Open(); f(os).Open()":                            nil,
	} {
		assert.Equal(t, want, limitsIn([]byte(source), imports), source)
	}
}

func TestUncontrolledIsOneShortLine(t *testing.T) {
	g := graph{"plain": {ImportPath: "plain"}}
	assert.Empty(t, uncontrolled(g))

	for _, name := range []string{"a", "a [a.test]", "b", "c", "d", "e"} {
		g[name] = &pkg{ImportPath: name, SFiles: []string{"x.s"}}
	}
	g["e"].CgoFiles = []string{"x.go"}
	assert.Equal(t, "assembly in a, b, c and 2 more; cgo in e", uncontrolled(g))
}
