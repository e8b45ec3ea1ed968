package histfile_test

import (
	"encoding/csv"
	"errors"
	"os"
	"path/filepath"
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/conset/conset/linearize"
	"github.com/conset/conset/linearize/histfile"
)

// publicHistories holds the recorded runs that Violin and fastlin publish. It stands next to the checkout.
const publicHistories = "../../../shared/histories"

func TestPublicHistories(t *testing.T) {
	list, err := os.Open(filepath.Join(publicHistories, "verdicts.tsv"))
	if errors.Is(err, os.ErrNotExist) {
		t.Skip("the public histories are not in ../shared/histories, next to the checkout")
	}
	require.NoError(t, err)
	reader := csv.NewReader(list)
	reader.Comma = '\t'
	rows, err := reader.ReadAll()
	require.NoError(t, errors.Join(err, list.Close()))
	require.Equal(t, []string{"file", "verdict", "operations", "pending"}, rows[0][:4])
	require.GreaterOrEqual(t, len(rows[1:]), 1058)

	for _, want := range rows[1:] {
		r, err := os.Open(filepath.Join(publicHistories, want[0]))
		require.NoError(t, err)
		f, err := histfile.Read(r, histfile.Options{})
		require.NoError(t, errors.Join(err, r.Close()), want[0])
		result, err := linearize.Check(f.History)
		require.NoError(t, err, want[0])
		open := 0
		for _, op := range f.History.Ops {
			if op.Return == linearize.Never {
				open++
			}
		}
		assert.Equal(t, want[:4], []string{want[0], result.Verdict.String(), strconv.Itoa(len(f.History.Ops)), strconv.Itoa(open)})
		assert.Equal(t, result.Verdict == linearize.Violation, result.Confirmed && result.Minimal, "%s: the core", want[0])
	}
}
