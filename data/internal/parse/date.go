package parse

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/bsm-backtest/backtest/internal/text"
)

// Stamp is a date as written. Where one cell cannot settle its meaning, [Resolve]
// does so from the whole column.
type Stamp struct {
	// Clock is the time of day as written, whatever its zone.
	Clock time.Duration
	// parts are year, month and day; or, if loose, three numbers in the order
	// written. Day 0 is the month's last.
	parts [3]int16
	form  dateForm
	Zone  Zone
}

// dateForm says what a stamp leaves open.
type dateForm uint8

const (
	loose     dateForm = 1 << iota // the order of the parts
	shortYear                      // the century
)

func (s Stamp) is(form dateForm) bool { return s.form&form != 0 }

// Date reads a trimmed cell that is a date in words or with separators, and perhaps
// a time. A month or a quarter stands for its last day. For dates that look like
// numbers, see [Numbering].
func Date(cell []byte) (Stamp, bool) {
	if len(cell) == 10 && cell[4] == '-' && cell[7] == '-' {
		if y, m, d := digits(cell[:4]), digits(cell[5:7]), digits(cell[8:]); min(y, m, d) > 0 {
			return fixed(y, m, d)
		}
	}
	cell = narrow(cell)
	if len(cell) < 4 || len(cell) > 80 {
		return Stamp{}, false
	}
	if stamp, ok := period(cell); ok {
		return stamp, true
	}
	cell = yearBeforeClock(cell)
	if len(cell) == 15 && (cell[8] == ' ' || cell[8] == 'T') && digits(cell[:8]) > 0 && digits(cell[9:]) >= 0 { // 20240131 093000
		cell = fmt.Appendf(nil, "%s:%s:%s", cell[:11], cell[11:13], cell[13:])
	}
	var clock time.Duration
	var zone Zone
	if colon := bytes.IndexByte(cell, ':'); colon >= 0 {
		start := bytes.LastIndexFunc(cell[:colon], func(r rune) bool { return !isDigit(r) }) + 1
		var ok bool
		clock, zone, ok = Clock(cell[start:])
		if !ok {
			return Stamp{}, false
		}
		cell = bytes.TrimRight(cell[:start], "Tt ,_-")
	}
	tokens, ok := tokenize(cell)
	if !ok {
		return Stamp{}, false
	}
	stamp, ok := tokens.stamp()
	stamp.Clock, stamp.Zone = clock, zone
	return stamp, ok
}

func isLetter(r rune) bool { return unicode.In(r, unicode.L, unicode.Mn) }

func leadingDigits(b []byte) (n int) {
	for n < len(b) && isDigit(rune(b[n])) {
		n++
	}
	return n
}

// digits is the value of b, or −1 if b has anything but digits.
func digits(b []byte) (n int) {
	for _, c := range b {
		if !isDigit(rune(c)) {
			return -1
		}
		n = n*10 + int(c-'0')
	}
	return n
}

func fixed(year, month, day int) (Stamp, bool) {
	return Stamp{parts: [3]int16{int16(year), int16(month), int16(day)}}, year >= 1000 && year < 3000 && exists(year, month, day)
}

func exists(year, month, day int) bool {
	return month >= 1 && month <= 12 && day >= 0 &&
		(day <= 28 || day <= time.Date(year, time.Month(month+1), 0, 0, 0, 0, 0, time.UTC).Day())
}

// dateTokens are the numbers and words of a date.
type dateTokens struct {
	numbers, widths [3]int
	count, month    int
	quarter         bool
}

func tokenize(cell []byte) (t dateTokens, ok bool) {
	for len(cell) > 0 {
		if n := leadingDigits(cell); n > 0 {
			if t.count == 3 || n > 8 {
				return t, false
			}
			t.numbers[t.count], t.widths[t.count] = digits(cell[:n]), n
			t.count++
			cell = cell[n:]
			continue
		}
		r, size := utf8.DecodeRune(cell)
		if !strings.ContainsRune("-/.,'年月日년월일‐‑–", r) && !unicode.Is(unicode.Zs, r) {
			size = bytes.IndexFunc(cell, func(r rune) bool { return !isLetter(r) })
			if size < 0 {
				size = len(cell)
			}
			if size == 0 || !t.word(text.Fold(string(cell[:size]))) {
				return t, false
			}
		} else if r == ',' && len(cell) > 1 && isDigit(rune(cell[1])) && t.month == 0 {
			return t, false
		}
		cell = cell[size:]
	}
	return t, true
}

// months holds each month's names in English, German, French, Spanish, Portuguese,
// Italian, Dutch and Polish. Three or more of a name's first letters stand for it.
var months = [12]string{
	" january januar janner janvier enero janeiro gennaio januari styczen stycznia",
	" february februar fevrier febrero fevereiro febbraio februari luty lutego",
	" march marz maerz mrz mars marzo marco maart mrt marzec marca",
	" april avril abril aprile kwiecien kwietnia",
	" may mai mayo maio maggio mei maj maja",
	" june juni juin junio junho giugno czerwiec czerwca",
	" july juli juillet julio julho luglio lipiec lipca",
	" august aout agosto augustus sierpien sierpnia",
	" september septembre septiembre setembro settembre wrzesien wrzesnia",
	" october oktober octobre octubre outubro ottobre pazdziernik pazdziernika",
	" november novembre noviembre novembro listopad listopada",
	" december dezember decembre diciembre dezembro dicembre grudzien grudnia",
}

const weekdays = " monday tuesday wednesday thursday friday saturday sunday montag dienstag mittwoch donnerstag freitag samstag sonntag"

var fillers = []string{"st", "nd", "rd", "th", "er", "de", "of", "r", "m", "z"}

func (t *dateTokens) word(word string) bool {
	if word == "q" {
		t.quarter = true
		return true
	}
	if t.month == 0 {
		t.month = Month(word)
		if t.month > 0 {
			return true
		}
	}
	return slices.Contains(fillers, word) || len(word) >= 2 && t.count == 0 && strings.Contains(weekdays, " "+word)
}

func (t dateTokens) stamp() (Stamp, bool) {
	n, w := t.numbers, t.widths
	if t.count == 2 && w[0] == 4 { // put the year last
		n[0], n[1], w[0], w[1] = n[1], n[0], w[1], w[0]
	}
	switch {
	case t.quarter:
		if t.count == 2 && w[0] == 1 && w[1] == 4 {
			return fixed(n[1], 3*n[0], 0)
		} else if t.count == 2 && w[0] == 1 && w[1] == 2 {
			return named(n[1], 2, 3*n[0], 0)
		}
	case t.month > 0 && t.count == 1:
		return named(n[0], w[0], t.month, 0)
	case t.month > 0:
		if t.count == 2 && w[0] <= 2 && n[0] > 0 {
			return named(n[1], w[1], t.month, n[0])
		}
	case t.count == 1 && w[0] == 8 && n[0]%100 > 0:
		return fixed(n[0]/10000, n[0]/100%100, n[0]%100)
	case t.count == 2 && w[0] <= 2 && w[1] == 4:
		return fixed(n[1], n[0], 0)
	case t.count == 3 && w[0] == 4 && w[1] <= 2 && w[2] <= 2 && n[2] > 0:
		return fixed(n[0], n[1], n[2])
	case t.count == 3 && w == [3]int{3, 2, 2} && n[0] >= 100 && n[0] < 140 && n[2] > 0: // Taiwan counts from 1912
		return fixed(1911+n[0], n[1], n[2])
	case t.count == 3 && w[0] <= 2 && w[1] <= 2 && (w[2] == 4 || w[2] == 2):
		s := Stamp{parts: [3]int16{int16(n[0]), int16(n[1]), int16(n[2])}, form: loose}
		if w[2] == 2 {
			s.form |= shortYear
		}
		return s, s.fits(DMY) || s.fits(MDY) || s.fits(YMD)
	}
	return Stamp{}, false
}

func named(year, width, month, day int) (Stamp, bool) {
	if width == 2 {
		return Stamp{parts: [3]int16{int16(year), int16(month), int16(day)}, form: shortYear}, exists(2000+year, month, day)
	}
	return fixed(year, month, day)
}
