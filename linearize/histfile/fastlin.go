package histfile

import (
	"bytes"
	"fmt"

	"github.com/conset/conset/linearize"
)

var fastlinSyntax = syntax{format: Fastlin, cut: cutLine, row: (*chunk).fastlinRow, quick: (*chunk).quickFastlin}

// words splits a line of fastlin's text. Commas and semicolons separate only
// if one follows the method, as a comma may also be a decimal mark.
type words struct {
	rest      []byte
	separator byte
}

func newWords(line []byte) words {
	w := words{rest: line}
	if i := bytes.IndexAny(line, ",;"); i >= 0 && !bytes.ContainsAny(trim(line[:i]), " \t") {
		w.separator = line[i]
	}
	return w
}

func (w *words) next() []byte {
	if w.separator != 0 {
		field, rest, _ := bytes.Cut(w.rest, []byte{w.separator})
		w.rest = rest
		return trim(field)
	}
	w.rest = bytes.TrimLeft(w.rest, " \t")
	end := 0
	for end < len(w.rest) && w.rest[end] != ' ' && w.rest[end] != '\t' {
		end++
	}
	field := w.rest[:end]
	w.rest = w.rest[end:]
	return trim(field)
}

// looksLikeFastlin reports whether line is meant as a row of fastlin's text,
// which takes less to tell below a comment that names the spec.
func looksLikeFastlin(line []byte, belowSpec bool) bool {
	w := newWords(line)
	known, numbers := kindOf(w.next()) != 0, 0
	for range 3 {
		if startsAsNumber(w.next()) {
			numbers++
		}
	}
	return known && numbers == 3 || belowSpec && (numbers == 3 || known && numbers > 0)
}

func isFastlinHeading(line []byte) bool {
	w := newWords(line)
	return bytes.EqualFold(w.next(), []byte("method")) && bytes.EqualFold(w.next(), []byte("value")) &&
		bytes.EqualFold(w.next(), []byte("start")) && bytes.EqualFold(w.next(), []byte("end"))
}

func (c *chunk) fastlinRow(line []byte) error {
	if line = trim(line); isComment(line) {
		c.comment(line)
		return nil
	}
	var f fields
	w := newWords(line)
	for _, col := range [...]column{colOp, colItem, colCall, colReturn} {
		if f[col] = (value{w.next(), cell}); len(f[col].text) == 0 {
			return fmt.Errorf("found %s: want four fields, method value start end", quote(line))
		}
	}
	for len(w.rest) > 0 {
		extra := w.next()
		if len(extra) > 0 && isComment(extra) {
			break
		}
		if kindOf(extra) != 0 {
			return fmt.Errorf("found %s: want one operation on each line", quote(line))
		}
	}
	kind := kindOf(f[colOp].text)
	if kind == 0 || kind == linearize.Len {
		return unknownVerb(f[colOp].text)
	}
	if n, ok := parseInteger(f[colItem].text); ok && n == -1 {
		if f[colItem] = (value{form: null}); kind == linearize.Insert {
			return fmt.Errorf("found %s: -1 stands for empty, so it cannot be inserted", quote(line))
		}
	} else if _, digits := cutSign(f[colItem].text); ok && digits[0]-'0' <= 9 {
		f[colItem].form = jsonOther // to fastlin 007 is 7
	} else if !isCanonical(f[colItem].text) {
		return fmt.Errorf("the value %s is not an integer", quote(f[colItem].text))
	}
	if w.separator == ';' {
		if err := c.spreadsheetNumbers(&f, w.separator); err != nil {
			return err
		}
	}
	return c.addRow(&f)
}
