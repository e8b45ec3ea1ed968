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
//
//	func f() { n := 0; for !done { if n++; n%turnsPerYield == 0 && Controlled() { Gosched() }; ... } }
func (r *rewriter) loops(function *ast.BlockStmt) {
	if function == nil || r.shims[shimPath].Lookup("Gosched") == nil {
		return
	}
	var turns code
	ast.Inspect(function, func(n ast.Node) bool {
		if loop, ok := n.(*ast.ForStmt); ok && !isCounted(loop) {
			if turns == "" {
				turns = r.temp()
				r.openBlock(function, turns+" := 0;")
			}
			due := turns + "++; " + turns + "%" + code(strconv.Itoa(turnsPerYield)) + " == 0"
			r.openBlock(loop.Body, "if "+due+" && "+r.shim("Controlled() { ")+r.shim("Gosched() };"))
		}
		_, nested := n.(*ast.FuncLit)
		return !nested
	})
}

// isCounted reports whether a loop has the shape of "for i := 0; i < n; i++".
func isCounted(loop *ast.ForStmt) bool {
	condition, ok := loop.Cond.(*ast.BinaryExpr)
	return ok && loop.Post != nil && slices.Contains([]token.Token{token.LSS, token.LEQ, token.GTR, token.GEQ}, condition.Op)
}

func (r *rewriter) openBlock(body *ast.BlockStmt, first code) {
	r.replace(span{body.Lbrace, body.Lbrace + 1}, code("{"), at(body.Lbrace), first)
}
