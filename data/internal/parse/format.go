package parse

import (
	"bytes"
	"errors"
	"strings"
	"time"

	"github.com/bsm-backtest/backtest/internal/text"
)

// Format is a spelling of dates, such as %d/%m/%Y. The empty one is any that [Date] knows.
type Format string

// patterns lets a format be written as in a spreadsheet, too.
var patterns = strings.NewReplacer(
	"yyyy", "%Y", "yy", "%y", "mmmm", "%b", "mmm", "%b", "hh:mm:ss", "%H:%M:%S", "hh:mm", "%H:%M", "mm", "%m", "dd", "%d", "m", "%m", "d", "%d")

// NewFormat checks a format in the style of strftime, or of dd/mm/yyyy.
func NewFormat(s string) (Format, error) {
	if !strings.Contains(s, "%") {
		s = patterns.Replace(strings.ToLower(s))
	}
	wrong := errors.New("want a format such as %d/%m/%Y or dd/mm/yyyy, from %Y %y %m %b %d %j %q %H %M %S, with a year")
	for i := range len(s) {
		if s[i] == '%' && (i+1 == len(s) || strings.IndexByte("YymbBdjqHMS", s[i+1]) < 0) {
			return "", wrong
		}
	}
	if !strings.Contains(s, "%Y") && !strings.Contains(s, "%y") {
		return "", wrong
	}
	return Format(s), nil
}

// Date reads a cell in the format. A year, a quarter or a month stands for its last day.
// A time of day may follow a format that has none.
func (f Format) Date(cell []byte) (Stamp, bool) {
	if f == "" {
		return Date(cell)
	}
	cell = narrow(cell)
	if f == "%y%m%d" && len(cell) < 6 { // a spreadsheet drops leading zeros
		cell = append(bytes.Repeat([]byte("0"), 6-len(cell)), cell...)
	}
	var parts formatted
	for rest := string(f); rest != ""; {
		if rest[0] != '%' {
			if len(cell) == 0 || cell[0]|0x20 != rest[0]|0x20 {
				return Stamp{}, false
			}
			cell, rest = cell[1:], rest[1:]
			continue
		}
		used := parts.take(rest[1], cell)
		if used == 0 {
			return Stamp{}, false
		}
		cell, rest = cell[used:], rest[2:]
	}
	stamp, ok := parts.stamp()
	cell = bytes.TrimLeft(cell, " T")
	if ok && len(cell) > 0 {
		stamp.Clock, stamp.Zone, ok = Clock(cell)
	}
	return stamp, ok
}

// formatted is the parts of a date that a format has given.
type formatted struct {
	year, yearWidth, month, day, yearDay int
	clock                                time.Duration
}

// take reads one directive, and returns how many bytes it used.
func (p *formatted) take(directive byte, cell []byte) int {
	if directive == 'b' || directive == 'B' {
		word := cell[:len(cell)-len(bytes.TrimLeftFunc(cell, isLetter))]
		p.month = Month(string(word))
		if p.month == 0 {
			return 0
		}
		return len(word)
	}
	width := 2
	switch directive {
	case 'Y':
		width = 4
	case 'j':
		width = 3
	}
	used := min(width, leadingDigits(cell))
	v := digits(cell[:used])
	switch at := strings.IndexByte("HMS", directive); {
	case at >= 0 && v < [...]int{24, 60, 60}[at]:
		p.clock += time.Duration(v) * [...]time.Duration{time.Hour, time.Minute, time.Second}[at]
	case (directive == 'Y' || directive == 'y') && used == width:
		p.year, p.yearWidth = v, width
	case v == 0:
		return 0
	case directive == 'm':
		p.month = v
	case directive == 'q':
		p.month = 3 * v
	case directive == 'd':
		p.day = v
	case directive == 'j':
		p.yearDay = v
	default:
		return 0
	}
	return used
}

func (p formatted) stamp() (Stamp, bool) {
	if p.yearDay > 0 {
		date := time.Date(p.year, 1, p.yearDay, 0, 0, 0, 0, time.UTC)
		p.month, p.day = int(date.Month()), date.Day()
		if date.Year() != p.year {
			return Stamp{}, false
		}
	} else if p.month == 0 {
		p.month = 12
	}
	stamp, ok := named(p.year, p.yearWidth, p.month, p.day)
	stamp.Clock = p.clock
	return stamp, ok
}

// Month is the number of the month that a word names, in any language known, or zero.
func Month(word string) int {
	word = strings.TrimSuffix(text.Fold(word), ".")
	for i, names := range months {
		if len(word) >= 3 && strings.Contains(names, " "+word) {
			return i + 1
		}
	}
	return 0
}

// InMonth moves a year's stamp to the end of one of its months.
func (s Stamp) InMonth(month int) Stamp {
	s.parts[1], s.parts[2] = int16(month), 0
	return s
}

// OnSameDayIn moves a stamp to another month of its year, if that has the day.
func (s Stamp) OnSameDayIn(month int) (Stamp, bool) {
	return fixed(int(s.parts[0]), month, int(s.parts[2]))
}

// Month is the month of a stamp whose order is settled.
func (s Stamp) Month() int { return int(s.parts[1]) }

// On is the stamp of a day, if there is such a day.
func On(year, month, day int) (Stamp, bool) {
	stamp, ok := fixed(year, month, day)
	return stamp, ok && day > 0
}
