package gotest_test

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// The suites of released libraries never call conset, so the rewrite must not change their results.
func TestLibrariesOwnSuites(t *testing.T) {
	long(t)
	for _, library := range []struct{ module, version, folder, skip string }{
		{module: "github.com/Workiva/go-datastructures", version: "v1.0.43", folder: "/queue"},
		{module: "github.com/Workiva/go-datastructures", version: "v1.1.6", folder: "/queue"},
		{module: "github.com/adrianbrad/queue", version: "v1.4.0"},
		{module: "github.com/duke-git/lancet/v2", version: "v2.2.6", folder: "/datastructure/queue"},
		{module: "github.com/eapache/queue", version: "v1.1.0"},
		{module: "github.com/ef-ds/deque", version: "v1.0.3"},
		{module: "github.com/ef-ds/deque", version: "v1.0.4"},
		{module: "github.com/emirpasic/gods", version: "v1.18.1", folder: "/trees/binaryheap"},
		{module: "github.com/enriquebris/goconcurrentqueue", version: "v0.6.3"},
		{module: "github.com/enriquebris/goconcurrentqueue", version: "v0.7.0"},
		{module: "github.com/gammazero/deque", version: "v1.2.1"},
		{module: "github.com/puzpuzpuz/xsync/v4", version: "v4.5.0"},
		{module: "golang.org/x/sync", version: "v0.25.0", folder: "/semaphore"},
	} {
		t.Run(library.module+"@"+library.version, func(t *testing.T) {
			path := library.module + library.folder
			s := newSandbox(t).module("app")
			// A package is rewritten if any test that uses conset imports it.
			s.write("app/app_test.go", "package app\nimport (_ \""+path+"\"; _ \""+consetModule+"/model/sched\")\n")
			s.expect(0, "go get -C app -t "+path+"@"+library.version)
			assert.Contains(t, s.expect(0, "conset test -C app -n . "+path), "-p "+path+" ")

			flags := " test -C app -json -vet=off -count=1 -skip='" + library.skip + "' . " + path
			want, _ := s.run("go" + flags)
			got, _ := s.run("conset" + flags)
			assert.NotContains(t, got, "not controlled here")
			require.NotEmpty(t, results(want), want)
			assert.Equal(t, results(want), results(got))
			t.Log(len(results(got)), "tests")
		})
	}
}

// results returns how each test in the output of go test -json ended.
func results(output string) map[string]string {
	ended := map[string]string{}
	for line := range strings.Lines(output) {
		var event struct{ Action, Test string }
		if json.Unmarshal([]byte(line), &event) == nil && event.Test != "" && event.Action != "output" {
			ended[event.Test] = event.Action
		}
	}
	return ended
}
