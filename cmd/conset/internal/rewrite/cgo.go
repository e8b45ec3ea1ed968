package rewrite

import (
	"go/ast"
	"slices"
	"strings"
)

// callback returns what a function must start with if C calls it. Its goroutine
// is then tied to a thread, and Go dies if the scheduler switches away from it.
func (r *rewriter) callback(f *ast.FuncDecl) code {
	isExport := func(c *ast.Comment) bool { return strings.HasPrefix(c.Text, "//export ") }
	if f.Doc == nil || f.Body == nil || !slices.ContainsFunc(f.Doc.List, isExport) {
		return ""
	}
	return "if " + r.shim("Pin() { defer ") + r.shim("Unpin() };")
}
