//go:build race

package props_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/conset/conset/model"
	"github.com/conset/conset/props"
)

func TestSubjectWithoutALock(t *testing.T) { props.CheckSet(t, model.Stack(), subject(t)) }

func TestTheRaceDetectorSeesAMissingLockWithoutOverlap(t *testing.T) {
	output, passed := rerun(t, t.TempDir(), "^TestSubjectWithoutALock$", "SUBJECT=0", "GOMAXPROCS=1", "CONSET_BUDGET=300ms")
	assert.False(t, passed)
	assert.Contains(t, output, "WARNING: DATA RACE")
}
