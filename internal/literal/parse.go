package literal

import (
	"fmt"
	"reflect"
	"strconv"
	"strings"
	"time"
)

// Parse reads what [Spell] wrote, into fresh memory. It fails where Spell left
// something out, and on an interface that holds other than a predeclared type.
func Parse[T any](spelled string) (T, error) {
	var value, zero T
	p := parser{rest: spelled}
	p.parse(reflect.ValueOf(&value).Elem())
	if p.rest != "" {
		p.fail("the end")
	}
	if p.err != nil {
		return zero, p.err
	}
	return value, nil
}

// parser keeps its first error, and accepts nothing after it.
type parser struct {
	rest string
	err  error
}

func (p *parser) fail(want string) {
	if p.err == nil {
		p.err = fmt.Errorf("found %.20q where %s should be", p.rest, want)
	}
}

func (p *parser) accept(token string) bool {
	rest, ok := strings.CutPrefix(p.rest, token)
	if ok = ok && p.err == nil; ok {
		p.rest = strings.TrimLeft(rest, " ")
	}
	return ok
}

func (p *parser) expect(token string) {
	if !p.accept(token) {
		p.fail(strconv.Quote(token))
	}
}

func (p *parser) parse(v reflect.Value) {
	if p.err != nil {
		return
	}
	switch v = Open(v); v.Kind() {
	case reflect.Struct:
		p.fields(v)
	case reflect.Array:
		p.exactly(v.Len(), func(i int) { p.parse(v.Index(i)) })
	case reflect.Pointer, reflect.Slice, reflect.Map, reflect.Interface, reflect.Func, reflect.Chan, reflect.UnsafePointer:
		if !p.accept("nil") {
			p.reference(v)
		}
	default:
		if word := p.word(); setScalar(v, word) == nil {
			p.accept(word)
		} else {
			p.fail("a value of type " + v.Type().String())
		}
	}
}

// word returns the next string or number, and leaves it unread.
func (p *parser) word() string {
	if quoted, err := strconv.QuotedPrefix(p.rest); err == nil {
		return quoted
	}
	if end := strings.IndexAny(p.rest, ",:}) "); end >= 0 {
		return p.rest[:end]
	}
	return p.rest
}

func setScalar(v reflect.Value, word string) error {
	var value any
	var err error
	switch {
	case v.CanInt():
		value, err = strconv.ParseInt(word, 10, v.Type().Bits())
	case v.CanUint():
		value, err = strconv.ParseUint(word, 10, v.Type().Bits())
	case v.CanFloat():
		value, err = strconv.ParseFloat(word, v.Type().Bits())
	case v.CanComplex():
		value, err = strconv.ParseComplex(word, v.Type().Bits())
	case v.Kind() == reflect.Bool:
		value, err = strconv.ParseBool(word)
	default:
		value, err = strconv.Unquote(word)
	}
	v.Set(reflect.ValueOf(value).Convert(v.Type()))
	return err
}

func (p *parser) reference(v reflect.Value) {
	switch t := v.Type(); t.Kind() {
	case reflect.Pointer:
		p.expect("&")
		v.Set(reflect.New(t.Elem()))
		p.parse(v.Elem())
	case reflect.Slice:
		v.Set(reflect.MakeSlice(t, 0, 0))
		p.list(func() { v.Set(reflect.Append(v, p.fresh(t.Elem()))) })
	case reflect.Map:
		v.Set(reflect.MakeMap(t))
		p.list(func() {
			key := p.fresh(t.Key())
			p.expect(":")
			v.SetMapIndex(key, p.fresh(t.Elem()))
		})
	case reflect.Interface:
		p.dynamic(v)
	default:
		p.fail(`"nil"`)
	}
}

func (p *parser) fresh(t reflect.Type) reflect.Value {
	v := reflect.New(t).Elem()
	p.parse(v)
	return v
}

var predeclared = []any{
	false, "", 0, int8(0), int16(0), int32(0), int64(0), uint(0), uint8(0), uint16(0), uint32(0), uint64(0),
	uintptr(0), float32(0), 0.0, complex64(0), 0i,
}

func (p *parser) dynamic(v reflect.Value) {
	for _, sample := range predeclared {
		if t := reflect.TypeOf(sample); t.AssignableTo(v.Type()) && p.accept(t.Name()+"(") {
			v.Set(p.fresh(t))
			p.expect(")")
			return
		}
	}
	p.fail("a value of a predeclared type")
}

func (p *parser) fields(v reflect.Value) {
	if v.Type() == reflect.TypeFor[time.Time]() {
		word := p.word()
		if err := v.Addr().Interface().(*time.Time).UnmarshalText([]byte(strings.Trim(word, `"`))); err != nil {
			p.fail("a time")
		}
		p.accept(word)
		return
	}
	fields := spelledFields(v.Type())
	p.exactly(len(fields), func(i int) {
		p.expect(fields[i].Name + ":")
		p.parse(v.FieldByIndex(fields[i].Index))
	})
}

// list reads any number of parts in braces.
func (p *parser) list(part func()) {
	p.expect("{")
	for first := true; p.err == nil && !p.accept("}"); first = false {
		if !first {
			p.expect(",")
		}
		part()
	}
}

// exactly reads n parts in braces.
func (p *parser) exactly(n int, part func(i int)) {
	p.expect("{")
	for i := range n {
		if i > 0 {
			p.expect(",")
		}
		part(i)
	}
	p.expect("}")
}
