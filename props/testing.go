package props

import (
	"bytes"
	"cmp"
	"path/filepath"
	"strings"
	"testing"

	"github.com/conset/conset/internal/campaign"
	"github.com/conset/conset/internal/text"
	"github.com/conset/conset/linearize"
)

// settingsFor reads the environment, and fits the budget to t's deadline.
func settingsFor(t *testing.T) campaign.Settings {
	t.Helper()
	settings, err := campaign.FromEnv()
	if err != nil {
		t.Fatal(err)
	}
	settings, note := settings.Within(t.Deadline())
	if note != "" {
		t.Log(note)
	}
	return settings
}

// fail ends t with the failure, any more lines, where it was saved and how to
// replay it. It is filed under the test named owner, or not at all if that is empty.
func fail(t testing.TB, f *Failure, owner string, more ...string) {
	t.Helper()
	lines := append([]string{f.String()}, more...)
	if replay, err := campaign.ParseReplay(f.Replay); err == nil {
		line := ""
		if owner != "" {
			line = savedLine(owner, replay, f.Reason)
			lines = append(lines, line)
		}
		lines = append(lines, "replay: "+replay.Command(cmp.Or(owner, t.Name()), strings.HasPrefix(line, savedMark)))
	}
	if f.History != nil && owner != "" {
		lines = append(lines, drawLine(owner, *f.History))
	}
	t.Fatal(strings.Join(lines, "\n"))
}

const savedMark = "saved: "

// savedLine saves a case, and says where or why not.
func savedLine(owner string, replay campaign.Replay, reason string) string {
	path, err := campaign.Save(owner, replay, reason)
	if err != nil {
		return "not saved: " + text.Safe(err.Error())
	}
	return savedMark + path + " (it runs first from now on)"
}

// drawLine saves a history, and gives the command that draws it from any folder.
func drawLine(owner string, h linearize.History) string {
	var native bytes.Buffer
	var path string
	err := h.Write(&native)
	if err == nil {
		path, err = campaign.SaveHistory(owner, native.Bytes())
	}
	if err == nil {
		path, err = filepath.Abs(path)
	}
	if err != nil {
		return "history not saved: " + text.Safe(err.Error())
	}
	return "draw: " + campaign.Program() + " check --html history.html " + text.Shell(path)
}
