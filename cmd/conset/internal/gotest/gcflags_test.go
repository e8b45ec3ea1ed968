package gotest

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestCompilerFlags(t *testing.T) {
	named := &pkg{ImportPath: "m/q", Dir: "/m/q"}
	named.Module.Main = true
	dependency := &pkg{ImportPath: "lib/ring", Dir: "/m/vendor/lib/ring", DepOnly: true}
	for _, c := range []struct{ values, named, dependency string }{
		{"-l", "-l", ""},
		{"all=-N -l", "-N -l", "-N -l"},
		{"all=-N;-m", "-m", "-N"},
		{"all=-N;", "", "-N"},
		{"std=-N", "", ""},
		{"work=-N", "-N", ""},
		{"./...=-N", "-N", ""},
		{"./q=-N", "-N", ""},
		{"../m/vendor/...=-N", "", "-N"},
		{"lib/...=-d=checkptr", "", "-d=checkptr"},
		{"lib/ring/...=-N;m=-l", "", "-N"},
		{"l...g=-N", "", "-N"},
	} {
		values := strings.Split(c.values, ";")
		assert.Equal(t, c.named, compilerFlags(values, named, "/m"), c.values)
		assert.Equal(t, c.dependency, compilerFlags(values, dependency, "/m"), c.values)
	}
}
