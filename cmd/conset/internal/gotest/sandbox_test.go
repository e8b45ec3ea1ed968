package gotest_test

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/require"
	"golang.org/x/tools/txtar"
)

const consetModule = "github.com/conset/conset"

// root is conset's own module, and bin holds the command once install has run.
var root, bin string

func TestMain(m *testing.M) {
	var err error
	if root, err = filepath.Abs("../../../.."); err == nil {
		bin, err = os.MkdirTemp("", "conset bin ")
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
	defer func() { _ = os.RemoveAll(bin) }()
	m.Run()
}

var install = sync.OnceValues(func() ([]byte, error) {
	return exec.Command("go", "build", "-buildvcs=false", "-ldflags=-w", "-o", bin+string(filepath.Separator), "../..").CombinedOutput()
})

func long(t *testing.T) {
	if os.Getenv("CONSET_LONG") != "1" {
		t.Skip("set CONSET_LONG=1 to run it")
	}
}

// A sandbox is a user's folder, and a shell in which conset is installed.
type sandbox struct {
	testing.TB
	dir string
	env []string
}

// newSandbox unpacks archives from testdata into a new folder.
func newSandbox(t testing.TB, archives ...string) *sandbox {
	if runtime.GOOS == "windows" {
		t.Skip("needs a POSIX shell")
	}
	output, err := install()
	require.NoError(t, err, "%s", output)
	s := &sandbox{TB: t, dir: filepath.Join(t.TempDir(), "my code")}
	for _, variable := range os.Environ() {
		if !strings.HasPrefix(variable, "CONSET_") {
			s.env = append(s.env, variable)
		}
	}
	s.env = append(s.env, "PATH="+bin+":"+os.Getenv("PATH"), "GOFLAGS=-buildvcs=false", "GOWORK=auto")
	for _, name := range archives {
		archive, err := txtar.ParseFile(filepath.Join("testdata", name+".txtar"))
		require.NoError(t, err)
		for _, file := range archive.Files {
			s.write(file.Name, string(file.Data))
		}
	}
	return s
}

func (s *sandbox) write(name, content string) {
	name = filepath.Join(s.dir, name)
	require.NoError(s, os.MkdirAll(filepath.Dir(name), 0o700))
	require.NoError(s, os.WriteFile(name, []byte(content), 0o700))
}

func (s *sandbox) read(name string) string {
	content, err := os.ReadFile(name)
	require.NoError(s, err)
	return string(content)
}

// module makes a folder a module of that name which depends on this copy of
// conset. The lines go into its go.mod.
func (s *sandbox) module(name string, lines ...string) *sandbox {
	requirements := strings.TrimPrefix(s.read(filepath.Join(root, "go.mod")), "module "+consetModule)
	lines = append(lines, "require "+consetModule+" v0.0.0", fmt.Sprintf("replace %s => %q", consetModule, root))
	s.write(name+"/go.mod", "module "+name+requirements+strings.Join(lines, "\n")+"\n")
	s.write(name+"/go.sum", s.read(filepath.Join(root, "go.sum")))
	return s
}

// run returns the output and the exit status of a command line.
func (s *sandbox) run(line string) (string, int) {
	cmd := exec.Command("sh", "-c", line)
	cmd.Dir, cmd.Env = s.dir, s.env
	output, err := cmd.CombinedOutput()
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		return string(output), exit.ExitCode()
	}
	require.NoError(s, err)
	return string(output), 0
}

// expect returns the output of a command line that must end with the status.
func (s *sandbox) expect(status int, line string) string {
	s.Helper()
	output, got := s.run(line)
	require.Equal(s, status, got, "%s\n%s", line, output)
	return output
}

// files returns all that the folder holds.
func (s *sandbox) files() map[string]string {
	files := map[string]string{}
	require.NoError(s, filepath.WalkDir(s.dir, func(name string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			files[name] = s.read(name)
		}
		return err
	}))
	return files
}
