package rewrite

import (
	"go/ast"
	"go/token"
	"slices"
	"strconv"
)

// turnsPerYield is more than most loops in a container take, and few enough
// for the scheduler to confirm quickly that one never ends.
const turnsPerYield = 1024

// loops makes the open-ended loops of a function yield now and then in a
// controlled run. One that waits on plain memory or on assembly takes no step,
// and would otherwise keep the goroutine that it waits for from ever running.
// It returns what the function must start with.
//
//	func f() { n := 0; for !done { if n++; n%turnsPerYield == 0 && Controlled() { Gosched() }; ... } }
func (r *rewriter) loops(function *ast.BlockStmt) code {
	if function == nil {
		return ""
	}
	var turns code
	ast.Inspect(function, func(n ast.Node) bool {
		if loop, ok := n.(*ast.ForStmt); ok && !isCounted(loop) {
			if turns == "" {
				turns = r.temp()
			}
			due := turns + "++; " + turns + "%" + code(strconv.Itoa(turnsPerYield)) + " == 0"
			r.openBlock(loop.Body, "if "+due+" && "+r.shim("Controlled() { ")+r.shim("Gosched() };"))
		}
		_, nested := n.(*ast.FuncLit)
		return !nested
	})
	if turns == "" {
		return ""
	}
	return turns + " := 0;"
}

// isCounted reports whether a loop has the shape of "for i := 0; i < n; i++".
func isCounted(loop *ast.ForStmt) bool {
	condition, ok := loop.Cond.(*ast.BinaryExpr)
	return ok && loop.Post != nil && slices.Contains([]token.Token{token.LSS, token.LEQ, token.GTR, token.GEQ}, condition.Op)
}
