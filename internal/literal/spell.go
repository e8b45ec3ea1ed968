// Package literal spells values of any type much as Go source would, and reads
// them back. Unlike fmt it follows pointers and prints no address; unlike JSON it
// keeps unexported fields, NaN and strings that are not UTF-8.
package literal

import (
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"time"
)

const (
	// omitted stands for what cannot be spelled. Parse refuses it.
	omitted = "…"
	// mostValues bounds the spelling of a value that reaches a large graph.
	mostValues = 2000
)

// Spell returns value on one line that is safe for a terminal, such as
// &{ID: 7, Tags: {"a", "b"}}. Functions, channels and cycles become "…".
func Spell[T any](value T) string {
	s := speller{left: mostValues}
	return s.spell(reflect.ValueOf(&value).Elem())
}

type speller struct {
	left int
	// path holds the pointers and maps that lead to the value in hand.
	path []reference
}

type reference struct {
	address uintptr
	typ     reflect.Type
}

func (s *speller) spell(v reflect.Value) string {
	if s.left--; s.left < 0 {
		return omitted
	}
	v = Open(v)
	switch v.Kind() {
	case reflect.Bool:
		return strconv.FormatBool(v.Bool())
	case reflect.String:
		return strconv.Quote(v.String())
	case reflect.Array:
		return s.elements(v)
	case reflect.Struct:
		return s.fields(v)
	}
	switch {
	case v.CanInt():
		return strconv.FormatInt(v.Int(), 10)
	case v.CanUint():
		return strconv.FormatUint(v.Uint(), 10)
	case v.CanFloat():
		return strconv.FormatFloat(v.Float(), 'g', -1, v.Type().Bits())
	case v.CanComplex():
		return strings.Trim(strconv.FormatComplex(v.Complex(), 'g', -1, v.Type().Bits()), "()")
	case v.IsNil():
		return "nil"
	case v.Kind() == reflect.Interface:
		return fmt.Sprintf("%v(%s)", v.Elem().Type(), s.spell(v.Elem()))
	}
	return s.follow(v)
}

func (s *speller) follow(v reflect.Value) string {
	here := reference{v.Pointer(), v.Type()}
	if slices.Contains(s.path, here) {
		return omitted
	}
	s.path = append(s.path, here)
	defer func() { s.path = s.path[:len(s.path)-1] }()
	switch v.Kind() {
	case reflect.Pointer:
		return "&" + s.spell(v.Elem())
	case reflect.Slice:
		return s.elements(v)
	case reflect.Map:
		if v.Len() > s.left {
			return omitted
		}
		var entries []string
		for key, value := range v.Seq2() {
			entries = append(entries, s.spell(key)+": "+s.spell(value))
		}
		slices.Sort(entries)
		return braces(entries)
	}
	return omitted
}

func (s *speller) elements(v reflect.Value) string {
	var elements []string
	for i := 0; i < v.Len() && (i == 0 || s.left >= 0); i++ {
		elements = append(elements, s.spell(v.Index(i)))
	}
	return braces(elements)
}

func (s *speller) fields(v reflect.Value) string {
	if v.Type() == reflect.TypeFor[time.Time]() {
		return strconv.Quote(v.Interface().(time.Time).Format(time.RFC3339Nano))
	}
	var fields []string
	for _, field := range spelledFields(v.Type()) {
		fields = append(fields, field.Name+": "+s.spell(v.FieldByIndex(field.Index)))
	}
	return braces(fields)
}

// spelledFields leaves out blank fields and locks, which are no part of a value.
func spelledFields(t reflect.Type) []reflect.StructField {
	return slices.DeleteFunc(slices.Collect(t.Fields()), func(field reflect.StructField) bool {
		return field.Name == "_" || strings.HasPrefix(field.Type.String(), "sync.") && strings.HasSuffix(field.Type.Name(), "Mutex")
	})
}

func braces(parts []string) string { return "{" + strings.Join(parts, ", ") + "}" }

// Open returns v in a form that can be read and set in full, though it came from
// an unexported field. If v has no address, the result is a copy; v must then
// come from a value that was opened.
func Open(v reflect.Value) reflect.Value {
	if v.CanAddr() {
		return reflect.NewAt(v.Type(), v.Addr().UnsafePointer()).Elem()
	}
	opened := reflect.New(v.Type()).Elem()
	opened.Set(v)
	return opened
}
