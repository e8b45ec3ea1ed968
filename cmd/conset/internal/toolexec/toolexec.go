// Package toolexec stands between the go command and its tools, as the program
// that -toolexec names, and hands the compiler rewritten copies of the source.
//
// The go command still sees the user's own files. So it resolves modules,
// vendor folders and workspaces, measures coverage and caches as it always does.
package toolexec

import (
	"errors"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
)

// Run runs a tool's command line as the plan in the named file asks, and
// returns the tool's exit status.
func Run(planFile string, command []string, stdout, stderr io.Writer) (int, error) {
	plan, err := readPlan(planFile)
	if err != nil {
		return 0, err
	}
	t := &tool{Plan: plan, path: command[0], id: os.Getenv("TOOLEXEC_IMPORTPATH"), stdout: stdout, stderr: stderr}
	args := command[1:]
	switch strings.TrimSuffix(filepath.Base(t.path), ".exe") {
	case "compile":
		err = t.compile(args)
	case "link":
		err = t.link(args)
	case "vet":
		err = t.vet(args)
	default:
		err = t.run(args)
	}
	if exit, ok := errors.AsType[*exec.ExitError](err); ok && exit.Exited() {
		return exit.ExitCode(), nil
	}
	return 0, err
}

// A tool is one call of the compiler, the linker or another of go's tools.
type tool struct {
	*Plan
	path           string
	id             string // the package, as go list names it: "p", or "p [q.test]"
	stdout, stderr io.Writer
}

func (t *tool) command(args []string) *exec.Cmd {
	line := slices.Concat(t.Wrapper, []string{t.path}, args)
	return exec.Command(line[0], line[1:]...)
}

func (t *tool) run(args []string) error {
	cmd := t.command(args)
	cmd.Stdout, cmd.Stderr = t.stdout, t.stderr
	return cmd.Run()
}

// link offers the linker the shims, which the go command may not know that the program needs.
func (t *tool) link(args []string) error {
	if name := flagValue(args, "-importcfg"); name != "" {
		imports, err := readImportConfig(name)
		if err != nil {
			return err
		}
		if err := imports.with(t.Shims).write(name); err != nil {
			return err
		}
	}
	return t.run(args)
}

// flagValue returns the argument after the last use of a flag, or "".
func flagValue(args []string, flag string) string {
	for i := len(args) - 2; i >= 0; i-- {
		if args[i] == flag {
			return args[i+1]
		}
	}
	return ""
}
