package gotest

import (
	"path/filepath"
	"regexp"
	"strings"
)

// compilerFlags returns the flags that the user's -gcflags values give to a
// package. The go command heeds only the last value that matches a package, so
// a value that adds to them has to repeat them.
func compilerFlags(values []string, p *pkg, dir string) string {
	flags := ""
	for _, value := range values {
		value = strings.TrimSpace(value)
		if value == "" || value[0] == '-' {
			if !p.DepOnly {
				flags = value
			}
		} else if pattern, rest, _ := strings.Cut(value, "="); matches(strings.TrimSpace(pattern), p, dir) {
			flags = rest
		}
	}
	return flags
}

// matches reports whether a pattern of "go help packages", given in dir, matches p.
func matches(pattern string, p *pkg, dir string) bool {
	switch first, _, _ := strings.Cut(pattern, "/"); {
	case pattern == "all":
		return true
	case pattern == "std":
		return p.Standard
	case pattern == "work":
		return p.Module.Main
	case first == "." || first == "..":
		return matchesPath(filepath.ToSlash(filepath.Join(dir, pattern)), filepath.ToSlash(p.Dir))
	}
	return matchesPath(pattern, p.path())
}

func matchesPath(pattern, path string) bool {
	const wildcard = `\.\.\.`
	expr := regexp.QuoteMeta(pattern)
	if parent, ok := strings.CutSuffix(expr, "/"+wildcard); ok {
		expr = parent + "(/.*)?"
	}
	// No wildcard reaches into a vendor folder.
	if strings.Count(path, "/vendor/") > strings.Count(pattern, "/vendor/") {
		return false
	}
	matched, err := regexp.MatchString("^"+strings.ReplaceAll(expr, wildcard, ".*")+"$", path)
	return err == nil && matched
}
