package rewrite

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

// The forms in testdata need the compiler and the shims, so package gotest runs them.

func TestLanguageGainsGenericsButNotNewLoops(t *testing.T) {
	for original, want := range map[string]string{"go1.9": "go1.21", "go1.21": "go1.21", "go1.22": "go1.22", "": ""} {
		assert.Equal(t, want, Language(original), original)
	}
}

func TestTypesNamedInAComplaint(t *testing.T) {
	const complaint = `a.go:9:26: cannot use &l (value of type *"sync".RWMutex) as *"x/sync".RWMutex value
a.go:12:2: cannot use t (variable of type *time.Timer) as time.Time, async.Job or "sync/atomic".Int32`
	assert.Equal(t, []string{"atomic.Int32", "sync.RWMutex", "time.Timer"}, TypesNamedIn(complaint))
}
