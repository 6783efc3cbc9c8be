// Package parse reads single cells: numbers, dates and the marks for a missing
// value, as they are spelled in several countries.
package parse

import (
	"bytes"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Mark is a decimal mark.
type Mark byte

// The decimal marks. Zero is undecided.
const (
	Point Mark = '.'
	Comma Mark = ','
)

// Other is the mark that m is not.
func (m Mark) Other() Mark {
	if m == Comma {
		return Point
	}
	return Comma
}

// Class is what a cell looks like, taken alone.
type Class uint8

// The classes of cells.
const (
	Missing Class = iota
	Numeric
	Dated
	Text
)

// Uncomputed stands for a workbook's formula that has no stored value.
const Uncomputed = "=formula"

// Classify tells what a trimmed cell looks like.
func Classify(cell []byte) Class {
	if IsMissing(cell) {
		return Missing
	} else if string(cell) == Uncomputed {
		return Numeric
	}
	for _, mark := range []Mark{Point, Comma} {
		if _, _, ok := Number(cell, mark); ok {
			return Numeric
		}
	}
	if _, ok := Date(cell); ok {
		return Dated
	}
	return Text
}

var missingWords = []string{
	".", "-", "--", "---", "–", "—", "−", "?", "null", "nan", "-nan", "na", "n/a", "n.a.", "n/d", "nd", "none", "nat",
	"<na>", `\n`, "#n/a", "#na", "#n/a n/a", "#nv", "#n/d", "#n/b", "$-", "$ -", "#div/0!", "#value!", "#num!", "..",
	"...", "…",
}

// IsMissing reports whether a trimmed cell is empty or stands for "no value".
func IsMissing(cell []byte) bool {
	if len(cell) == 0 || len(cell) > 8 || cell[len(cell)-1]-'0' <= 9 {
		return len(cell) == 0
	}
	if isLetter := cell[0]|0x20-'a' < 26; isLetter && cell[0]|0x20 != 'n' {
		return false
	}
	return slices.ContainsFunc(missingWords, func(word string) bool { return strings.EqualFold(word, string(cell)) })
}

// IsCode reports whether a cell is a letter, as databases of returns use for the
// reason that one is missing: "C", or ".C".
func IsCode(cell []byte) bool {
	cell = bytes.TrimPrefix(cell, []byte("."))
	return len(cell) == 1 && cell[0] >= 'A' && cell[0] <= 'Z'
}

// Evidence returns the decimal mark that a cell proves, or zero. Ambiguous is set
// for a cell such as 1.234, whose value depends on the mark.
func Evidence(cell []byte) (mark Mark, ambiguous bool) {
	if !bytes.ContainsAny(cell, ".,") {
		return 0, false
	}
	_, _, point := Number(cell, Point)
	_, _, comma := Number(cell, Comma)
	switch {
	case point == comma:
		return 0, point
	case point:
		return Point, false
	}
	return Comma, false
}

// Number reads a trimmed cell with the given decimal mark. It allows thousands
// marks, a currency, a sign on either side, parentheses for a negative, and a
// percent sign, which is reported and does not scale the value.
func Number(cell []byte, mark Mark) (value float64, percent, ok bool) {
	var one [1]float64
	if len(cell) == 0 {
		return 0, false, false
	}
	if PlainRow(one[:], cell, '\n', byte(mark)) {
		return one[0], false, true
	}
	if inPence(cell) {
		cell = cell[:len(cell)-1]
	}
	core, negative, percent, ok := undress(narrow(cell))
	if !ok {
		return 0, false, false
	}
	plain, ok := ungroup(make([]byte, 0, 32), core, mark)
	if !ok {
		return 0, false, false
	}
	value, err := strconv.ParseFloat(string(plain), 64)
	if negative {
		value = -value
	}
	return value, percent, err == nil
}

// undress strips all that stands before and after a number's digits.
func undress(cell []byte) (core []byte, negative, percent, ok bool) {
	first, last := bytes.IndexFunc(cell, isDigit), bytes.LastIndexFunc(cell, isDigit)
	if first < 0 {
		return nil, false, false, false
	}
	if first > 0 && (cell[first-1] == '.' || cell[first-1] == ',') && !bytes.HasSuffix(cell[:first], []byte("Rs.")) {
		first--
	}
	if last+2 == len(cell) && cell[last+1] == '.' {
		last++
	}
	signs, brackets := 0, 0
	for _, side := range [][]byte{cell[:first], cell[last+1:]} {
		for len(side) > 0 {
			r, size := utf8.DecodeRune(side)
			switch {
			case r == '-' || r == '−' || r == '–':
				negative = true
				signs++
			case r == '+':
				signs++
			case r == '(':
				negative = true
				signs++
				brackets++
			case r == ')':
				brackets--
			case r == '%':
				percent = true
			case unicode.IsSpace(r) || unicode.In(r, unicode.Sc, unicode.Cf):
			default:
				i := slices.IndexFunc(currencies, func(c string) bool { return bytes.HasPrefix(side, []byte(c)) })
				if i < 0 {
					return nil, false, false, false
				}
				size = len(currencies[i])
			}
			side = side[size:]
		}
	}
	return cell[first : last+1], negative, percent, signs <= 1 && brackets == 0
}

// ungroup appends core to dst as strconv reads it. Thousands marks must divide the
// whole part as 1,234,567 or, in India, as 12,34,567.
func ungroup(dst, core []byte, mark Mark) ([]byte, bool) {
	group, groups := 0, 0
	var divider rune
	for len(core) > 0 {
		r, size := utf8.DecodeRune(core)
		if isDigit(r) {
			dst, group, core = append(dst, byte(r)), group+1, core[size:]
			continue
		}
		if r != rune(mark.Other()) && r != '\'' && r != '’' && !unicode.Is(unicode.Zs, r) {
			break
		}
		if group < 1 || group > 3 || dst[0] == '0' || groups > 0 && (r != divider || group < 2 || group == 2 && r != ',') {
			return nil, false
		}
		group, groups, divider = 0, groups+1, r
		core = core[size:]
	}
	if groups > 0 && group != 3 {
		return nil, false
	}
	for i, b := range core {
		switch {
		case i == 0 && b == byte(mark):
			b = '.'
		case !isDigit(rune(b)) && b != 'e' && b != 'E' && b != '+' && b != '-':
			return nil, false
		}
		dst = append(dst, b)
	}
	return dst, true
}

// narrow writes the full-width digits and signs of East Asian text in ASCII.
func narrow(cell []byte) []byte {
	if bytes.IndexByte(cell, 0xEF) < 0 {
		return cell
	}
	return bytes.Map(func(r rune) rune {
		if r >= '％' && r <= '：' {
			return r - '０' + '0'
		}
		return r
	}, cell)
}

func isDigit(r rune) bool { return r >= '0' && r <= '9' }
