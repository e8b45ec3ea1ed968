package histfile

import (
	"cmp"
	"math"
)

// decimal is a number as it was written, so that no digit is lost.
type decimal struct {
	negative        bool
	whole, fraction []byte
	exponent        int
	scientific      bool
}

func parseDecimal(b []byte) (d decimal, ok bool) {
	d.negative, b = cutSign(b)
	d.whole, b = cutDigits(b)
	if len(b) > 0 && b[0] == '.' {
		d.fraction, b = cutDigits(b[1:])
	}
	if len(b) > 0 && b[0]|0x20 == 'e' {
		negative, rest := cutSign(b[1:])
		digits, rest := cutDigits(rest)
		if len(digits) == 0 || len(digits) > 3 {
			return d, false
		}
		if d.exponent, d.scientific, b = smallNumber(digits), true, rest; negative {
			d.exponent = -d.exponent
		}
	}
	return d, len(b) == 0 && len(d.whole)+len(d.fraction) > 0
}

func cutSign(b []byte) (negative bool, rest []byte) {
	if len(b) > 0 && (b[0] == '-' || b[0] == '+') {
		return b[0] == '-', b[1:]
	}
	return false, b
}

func cutDigits(b []byte) (digits, rest []byte) {
	n := 0
	for n < len(b) && b[n]-'0' <= 9 {
		n++
	}
	return b[:n], b[n:]
}

func startsAsNumber(b []byte) bool {
	_, b = cutSign(b)
	return len(b) > 0 && b[0]-'0' <= 9
}

func smallNumber(digits []byte) (n int) {
	for _, c := range digits {
		n = n*10 + int(c-'0')
	}
	return n
}

// digit returns the digit worth 10^place.
func (d *decimal) digit(place int) uint64 {
	switch i := len(d.whole) + d.exponent - 1 - place; {
	case i < 0 || i >= len(d.whole)+len(d.fraction):
		return 0
	case i < len(d.whole):
		return uint64(d.whole[i] - '0')
	default:
		return uint64(d.fraction[i-len(d.whole)] - '0')
	}
}

// places returns the places of the first and the last digit that were written.
func (d *decimal) places() (first, last int) {
	return len(d.whole) + d.exponent - 1, d.exponent - len(d.fraction)
}

// truncated returns d without its fraction, if that fits.
func (d *decimal) truncated() (int64, bool) {
	var n uint64
	for place, _ := d.places(); place >= 0; place-- {
		if n > math.MaxInt64/10 {
			return 0, false
		}
		n = n*10 + d.digit(place)
	}
	if d.negative {
		return -int64(n), n <= 1<<63
	}
	return int64(n), n < 1<<63
}

// integer returns d if it is a whole number that fits, such as 12, 12.0 or 1.2e1.
func (d *decimal) integer() (int64, bool) {
	for _, place := d.places(); place < 0; place++ {
		if d.digit(place) != 0 {
			return 0, false
		}
	}
	return d.truncated()
}

func parseInteger(b []byte) (int64, bool) {
	d, ok := parseDecimal(b)
	if !ok {
		return 0, false
	}
	return d.integer()
}

// isCanonical reports whether b is an integer of any size, in the one way that programs print it.
func isCanonical(b []byte) bool {
	if len(b) > 1 && b[0] == '-' && b[1] != '0' {
		b = b[1:]
	}
	digits, rest := cutDigits(b)
	return len(rest) == 0 && len(digits) > 0 && (digits[0] != '0' || len(digits) == 1)
}

func (d *decimal) signed(place int) int {
	if d.negative {
		return -int(d.digit(place))
	}
	return int(d.digit(place))
}

func compareDecimals(a, b decimal) int {
	firstA, lastA := a.places()
	firstB, lastB := b.places()
	for place := max(firstA, firstB); place >= min(lastA, lastB); place-- {
		if c := cmp.Compare(a.signed(place), b.signed(place)); c != 0 {
			return c
		}
	}
	return 0
}

var powersOfTen = func() (p [19]int64) {
	p[0] = 1
	for i := 1; i < len(p); i++ {
		p[i] = p[i-1] * 10
	}
	return p
}()
