package gotest

import (
	"bytes"
	"fmt"
	"go/scanner"
	"go/token"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
)

// A limit is a way for code to act without the scheduler seeing it.
type limit string

const (
	assembly limit = "assembly"
	cgo      limit = "cgo"
	linkname limit = "linkname"
	inOut    limit = "I/O"
)

// inOutNames gives, by package, how the names start that open something on which a goroutine may wait.
var inOutNames = map[string][]string{
	"database/sql":          {"Open"},
	"golang.org/x/sys/unix": {"Read", "Write", "Poll", "Epoll", "Kevent", "Syscall"},
	"io":                    {"Pipe"},
	"io/ioutil":             {"ReadFile", "TempFile", "WriteFile"},
	"net":                   {"Conn", "Dial", "Listen", "Pipe"},
	"net/http":              {"Client", "DefaultClient", "Get", "Listen", "Post", "Server"},
	"os":                    {"Create", "NewFile", "Open", "Pipe", "ReadFile", "Stdin", "WriteFile"},
	"os/exec":               {"Command"},
	"os/signal":             {"Notify"},
	"syscall":               {"Read", "Write", "Flock", "Epoll", "Kevent", "Syscall"},
}

// uncontrolled says in one line which packages meet which limits, or returns "".
func uncontrolled(g graph) string {
	found := map[limit][]string{}
	for _, p := range g.sorted() {
		for _, l := range p.limits() {
			if !slices.Contains(found[l], p.path()) {
				found[l] = append(found[l], p.path())
			}
		}
	}
	var clauses []string
	for _, l := range []limit{assembly, cgo, linkname, inOut} {
		if paths := found[l]; len(paths) > 0 {
			clauses = append(clauses, fmt.Sprintf("%s in %s", l, abridge(paths)))
		}
	}
	return strings.Join(clauses, "; ")
}

func abridge(paths []string) string {
	const most = 3
	if len(paths) <= most {
		return strings.Join(paths, ", ")
	}
	return fmt.Sprintf("%s and %d more", strings.Join(paths[:most], ", "), len(paths)-most)
}

func (p *pkg) limits() []limit {
	var limits []limit
	if len(p.SFiles) > 0 {
		limits = append(limits, assembly)
	}
	if len(p.CgoFiles) > 0 {
		limits = append(limits, cgo)
	}
	if !slices.ContainsFunc(p.Imports, func(path string) bool { return path == "unsafe" || inOutNames[path] != nil }) {
		return limits
	}
	for _, name := range slices.Concat(p.GoFiles, p.CgoFiles) {
		// The compiler will report a file that cannot be read.
		if source, err := os.ReadFile(filepath.Join(p.Dir, name)); err == nil && mayAdd(source, limits, p.Imports) {
			limits = append(limits, limitsIn(source, p.Imports)...)
		}
	}
	return limits
}

// mayAdd is a quick test for a file that could show a limit beyond those known.
func mayAdd(source []byte, known []limit, imports []string) bool {
	importsInOut := func(path string) bool { return inOutNames[path] != nil && bytes.Contains(source, []byte(`"`+path+`"`)) }
	return !slices.Contains(known, linkname) && bytes.Contains(source, []byte("//go:linkname ")) ||
		!slices.Contains(known, inOut) && slices.ContainsFunc(imports, importsInOut)
}

// limitsIn looks at tokens only, since it runs before every test, cached or not.
func limitsIn(source []byte, imports []string) []limit {
	prefixes := map[string][]string{}
	for _, imported := range imports {
		prefixes[path.Base(imported)] = append(prefixes[path.Base(imported)], inOutNames[imported]...)
	}
	var limits []limit
	var s scanner.Scanner
	s.Init(token.NewFileSet().AddFile("", -1, len(source)), source, nil, scanner.ScanComments)
	for qualifier, previous := "", ""; ; {
		_, kind, word := s.Scan()
		switch {
		case kind == token.EOF:
			return limits
		case kind == token.PERIOD:
			qualifier = previous
			continue
		case kind == token.COMMENT && strings.HasPrefix(word, "//go:linkname "):
			limits = append(limits, linkname)
		case kind == token.STRING && previous != "" && inOutNames[strings.Trim(word, `"`)] != nil:
			prefixes[previous] = inOutNames[strings.Trim(word, `"`)] // an import with a name
		case slices.ContainsFunc(prefixes[qualifier], func(prefix string) bool { return strings.HasPrefix(word, prefix) }):
			limits = append(limits, inOut)
		}
		qualifier, previous = "", word
	}
}
