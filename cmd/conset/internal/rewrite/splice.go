package rewrite

import (
	"bytes"
	"cmp"
	"fmt"
	"go/ast"
	"go/token"
	"slices"
)

// A piece is part of a replacement: new code, or a span of the original.
type piece interface{ writeTo(*splicer) }

// code is new source text, on one line.
type code string

// A span is the original text from pos up to end, with the edits that lie
// wholly inside it applied. An empty span lends its position to the code after it.
type span struct{ pos, end token.Pos }

func spanOf(n ast.Node) span { return span{n.Pos(), n.End()} }

func at(pos token.Pos) span { return span{pos, pos} }

// An edit replaces a span. Edits nest, but never overlap in part.
type edit struct {
	old span
	new []piece
}

// A splicer applies edits to one file. It puts a line directive before each
// stretch of original text, so text keeps its position wherever it is moved to.
type splicer struct {
	file  *token.File
	src   []byte
	edits []edit // by position, outermost first
	out   bytes.Buffer
}

const byteOrderMark = "\uFEFF"

// splice returns src with the edits applied, as a file that claims the name of the original.
func splice(file *token.File, src []byte, edits []edit) []byte {
	slices.SortFunc(edits, func(a, b edit) int {
		return cmp.Or(cmp.Compare(a.old.pos, b.old.pos), cmp.Compare(b.old.end, a.old.end))
	})
	s := &splicer{file: file, src: src, edits: edits}
	fmt.Fprintf(&s.out, "//line %s:1:1\n", file.Name())
	start := len(src) - len(bytes.TrimPrefix(src, []byte(byteOrderMark)))
	s.apply(span{file.Pos(start), file.Pos(len(src))})
	return s.out.Bytes()
}

func (c code) writeTo(s *splicer) { s.out.WriteString(" " + string(c)) }

func (p span) writeTo(s *splicer) {
	s.moveTo(p.pos)
	s.apply(p)
}

func (s *splicer) apply(p span) {
	first, _ := slices.BinarySearchFunc(s.edits, p.pos, func(e edit, pos token.Pos) int {
		return cmp.Compare(e.old.pos, pos)
	})
	for _, e := range s.edits[first:] {
		if e.old.pos >= p.end {
			break
		}
		if e.old.pos < p.pos || e.old.end > p.end {
			continue
		}
		s.copy(span{p.pos, e.old.pos})
		for _, part := range e.new {
			part.writeTo(s)
		}
		p.pos = e.old.end
		s.moveTo(p.pos)
	}
	s.copy(p)
}

func (s *splicer) copy(p span) { s.out.Write(s.src[s.file.Offset(p.pos):s.file.Offset(p.end)]) }

// moveTo leaves the file name out, which keeps that of the file's own line
// directives. That form needs a column, even where they give none.
func (s *splicer) moveTo(pos token.Pos) {
	position := s.file.Position(pos)
	fmt.Fprintf(&s.out, " /*line :%d:%d*/", position.Line, max(position.Column, 1))
}

// list returns the items with commas between them.
func list(items [][]piece) []piece {
	var pieces []piece
	for i, item := range items {
		if i > 0 {
			pieces = append(pieces, code(","))
		}
		pieces = append(pieces, item...)
	}
	return pieces
}

// join is list for new code.
func join(items []code) code {
	var joined code
	for i, item := range items {
		if i > 0 {
			joined += ", "
		}
		joined += item
	}
	return joined
}
