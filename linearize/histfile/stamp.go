package histfile

import (
	"errors"
	"fmt"
	"strconv"
	"time"

	"github.com/conset/conset/linearize"
)

// stamp is a time: its floor, in the file's unit or in seconds since 1970, and the rest.
type stamp struct {
	whole  int64
	detail detail
}

// detail holds the fraction of a stamp and how it was spelled. It is 0 for an
// integer. The fraction's digits stand behind a leading 1, which keeps their
// number. A date sets the top bit, and has its zone in the upper half.
type detail uint64

const (
	dateBit detail = 1 << 63
	// A zone is one of these, or zoneOffset plus its minutes east of UTC.
	zoneNone, zoneZ, zoneOffset = 0, 1, 2000

	decimalPlaces, datePlaces = 18, 9
)

func (d detail) zone() int { return int(d &^ dateBit >> 32) }

// digits returns d without a date's mark and zone.
func (d detail) digits() detail {
	if d&dateBit != 0 {
		return d & (1<<32 - 1)
	}
	return d
}

// fraction returns the fraction as n / 10^places.
func (d detail) fraction() (n int64, places int) {
	d = d.digits()
	for places < decimalPlaces && int64(d) >= powersOfTen[places+1] {
		places++
	}
	return max(int64(d)-powersOfTen[places], 0), places
}

// scaled returns the fraction times 10^places, which must be a whole number.
func (d detail) scaled(places int) int64 {
	n, own := d.fraction()
	return n * powersOfTen[places-own]
}

func (s stamp) before(t stamp) bool {
	return s.whole < t.whole || s.whole == t.whole && s.detail.scaled(decimalPlaces) < t.detail.scaled(decimalPlaces)
}

// style is a way to write times. Some cannot be compared with others.
type style uint8

const (
	styleNumber style = iota
	styleZoned
	styleLocal
	stylePoint
	styleComma
	// styleUnclear is a time such as 1.234 between semicolons, where a point often groups thousands.
	styleUnclear
	styleCount
)

func (s stamp) style() style {
	switch {
	case s.detail&dateBit == 0:
		return styleNumber
	case s.detail.zone() == zoneNone:
		return styleLocal
	}
	return styleZoned
}

var (
	errNoTime    = errors.New("is not a time: want an integer, a decimal, or RFC 3339 such as 2024-03-01T10:00:00.5Z")
	errTimeRange = errors.New("is out of range: a time must fit in a signed 64-bit integer, below the largest")
	errNoDate    = errors.New("is not a day and time of the calendar")
)

func parseStamp(b []byte) (stamp, error) {
	if len(b) >= len("2006-01-02T15:04:05") && b[4] == '-' && b[7] == '-' {
		return parseDate(b)
	}
	d, ok := parseDecimal(b)
	if !ok {
		return stamp{}, errNoTime
	}
	whole, ok := d.truncated()
	_, last := d.places()
	places := min(-last, decimalPlaces)
	var fraction int64
	for place := 1; place <= places; place++ {
		fraction = fraction*10 + int64(d.digit(-place))
	}
	if d.negative && fraction != 0 {
		whole, fraction = whole-1, powersOfTen[places]-fraction // the lowest integer wraps to Never
	}
	switch {
	case !ok || whole == linearize.Never:
		return stamp{}, errTimeRange
	case places <= 0:
		return stamp{whole: whole}, nil
	}
	return stamp{whole, detail(powersOfTen[places] + fraction)}, nil
}

// parseDate reads RFC 3339, also with a space for the T and with the zone as ISO 8601 may write it, or left out.
func parseDate(b []byte) (stamp, error) {
	var parts [6]int
	for i, width := range [...]int{4, 2, 2, 2, 2, 2} {
		digits, rest := cutDigits(b)
		if len(digits) != width {
			return stamp{}, errNoTime
		}
		if parts[i], b = smallNumber(digits), rest; i < 5 {
			if b[0] != "--T::"[i] && (i != 2 || b[0] != ' ' && b[0] != 't') {
				return stamp{}, errNoTime
			}
			b = b[1:]
		}
	}
	var fraction []byte
	if len(b) > 1 && (b[0] == '.' || b[0] == ',') && b[1]-'0' <= 9 {
		fraction, b = cutDigits(b[1:])
		fraction = fraction[:min(len(fraction), datePlaces)]
	}
	zone, ok := parseZone(trim(b))
	if !ok {
		return stamp{}, errNoTime
	}
	t := time.Date(parts[0], time.Month(parts[1]), parts[2], parts[3], parts[4], parts[5], 0, time.UTC)
	if _, month, day := t.Date(); int(month) != parts[1] || day != parts[2] || parts[4] > 59 || parts[5] > 59 {
		return stamp{}, errNoDate
	}
	return stamp{
		t.Unix() - int64(zoneSeconds(zone)),
		dateBit | detail(zone)<<32 | detail(powersOfTen[len(fraction)]+int64(smallNumber(fraction))),
	}, nil
}

func parseZone(b []byte) (zone int, ok bool) {
	switch string(b) {
	case "":
		return zoneNone, true
	case "Z", "z", "UTC":
		return zoneZ, true
	}
	negative, rest := cutSign(b)
	signed := len(rest) < len(b)
	hours, rest := cutDigits(rest)
	var minutes []byte
	if len(hours) == 4 {
		hours, minutes = hours[:2], hours[2:]
	} else if len(rest) == 3 && rest[0] == ':' {
		minutes, rest = cutDigits(rest[1:])
	}
	east := smallNumber(hours)*60 + smallNumber(minutes)
	ok = signed && len(hours) == 2 && len(rest) == 0 && smallNumber(minutes) < 60 && east < 24*60
	if negative {
		east = -east
	}
	return zoneOffset + east, ok
}

func zoneSeconds(zone int) int {
	if zone == zoneNone || zone == zoneZ {
		return 0
	}
	return (zone - zoneOffset) * 60
}

func (s stamp) literal() Literal {
	if s.detail&dateBit != 0 {
		return Literal(`"` + s.date() + `"`)
	}
	n, places := s.detail.fraction()
	switch {
	case places == 0:
		return Literal(strconv.FormatInt(s.whole, 10))
	case s.whole < 0 && n != 0:
		return Literal(fmt.Sprintf("-%d.%0*d", -(s.whole + 1), places, powersOfTen[places]-n))
	}
	return Literal(fmt.Sprintf("%d.%0*d", s.whole, places, n))
}

func (s stamp) date() string {
	zone := s.detail.zone()
	t := time.Unix(s.whole, 0).In(time.FixedZone("", zoneSeconds(zone)))
	date := t.Format("2006-01-02T15:04:05")
	if n, places := s.detail.fraction(); places > 0 {
		date += fmt.Sprintf(".%0*d", places, n)
	}
	switch zone {
	case zoneNone:
		return date
	case zoneZ:
		return date + "Z"
	}
	return date + t.Format("-07:00")
}
