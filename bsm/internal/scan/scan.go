// Package scan reads problem files word by word, and says where they are wrong.
package scan

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/bsm-backtest/backtest/internal/text"
)

const (
	maxLine = 64 << 20
	// Amounts stay within these, so that their products and quotients fit a float.
	smallest, largest = 1e-50, 1e50
)

// Decoded reads UTF-8, or UTF-16 with a byte-order mark, as UTF-8 without one.
func Decoded(r io.Reader) io.Reader {
	return transform.NewReader(r, unicode.BOMOverride(transform.Nop))
}

// Amount parses a number that is not negative.
func Amount(word string) (float64, error) {
	v, err := strconv.ParseFloat(word, 64)
	switch {
	case errors.Is(err, strconv.ErrSyntax) || math.IsNaN(v):
		return 0, fmt.Errorf("is %s, not a number; write it like 12.5", text.Quote(word))
	case v < 0:
		return 0, fmt.Errorf("is negative (%s); it must be zero or more", text.Short(word, 30))
	case v > largest || v > 0 && v < smallest:
		return 0, fmt.Errorf("is %s, outside the limits of %g to %g; change the units", text.Short(word, 30), smallest, largest)
	}
	return v, nil
}

// Scanner splits a file into lines and words. It keeps the first error, after which
// it reads nothing and returns zeros.
type Scanner struct {
	// Separators end a word, as white space does.
	Separators string
	// Comments are the characters that start a line to skip.
	Comments string
	// Free lets a value be on a later line.
	Free bool

	name           string
	lines          *bufio.Scanner
	text           string
	line, from, to int // the last word is text[from:to]
	err            error
}

// New reads r, which messages call name.
func New(r io.Reader, name string) *Scanner {
	lines := bufio.NewScanner(Decoded(r))
	lines.Buffer(nil, maxLine)
	lines.Split(splitLines)
	return &Scanner{name: name, lines: lines}
}

// splitLines also ends a line at a lone carriage return.
func splitLines(data []byte, atEOF bool) (advance int, line []byte, err error) {
	if i := bytes.IndexAny(data, "\r\n\x00"); i >= 0 && data[i] == 0 {
		return 0, nil, errors.New("has binary data; unpack the file, or save it as text")
	} else if i >= 0 && i+1 < len(data) && data[i] == '\r' && data[i+1] != '\n' {
		return i + 1, data[:i], nil
	}
	return bufio.ScanLines(data, atEOF)
}

// Err is the first error.
func (s *Scanner) Err() error { return s.err }

// Failf records an error at the last word.
func (s *Scanner) Failf(format string, args ...any) {
	if s.err == nil {
		column := 1 + utf8.RuneCountInString(s.text[:s.from])
		s.err = fmt.Errorf("%s: line %d, column %d: %s", s.name, max(1, s.line), column, fmt.Sprintf(format, args...))
	}
}

// Line moves to the next line that has a word, and tells whether there is one.
func (s *Scanner) Line() bool {
	for s.err == nil && s.lines.Scan() {
		s.text, s.line, s.from, s.to = s.lines.Text(), s.line+1, 0, 0
		if s.More() && !strings.ContainsRune(s.Comments, rune(s.text[s.to])) {
			return true
		}
		s.to = len(s.text)
	}
	if err := s.lines.Err(); err != nil && s.err == nil {
		if errors.Is(err, bufio.ErrTooLong) {
			err = errors.New("is longer than the limit of 64 MiB a line")
		}
		s.err = fmt.Errorf("%s: line %d: %w", s.name, s.line+1, err)
	}
	return false
}

// More tells whether the line has another word.
func (s *Scanner) More() bool {
	for s.to < len(s.text) && s.separates(s.text[s.to]) {
		s.to++
	}
	return s.err == nil && s.to < len(s.text)
}

func (s *Scanner) separates(b byte) bool {
	return b <= ' ' || s.Separators != "" && strings.IndexByte(s.Separators, b) >= 0
}

// Prefix skips the given text, in any letter case, if the line goes on with it.
func (s *Scanner) Prefix(prefix string) bool {
	if !s.More() || !strings.EqualFold(s.text[s.to:min(len(s.text), s.to+len(prefix))], prefix) {
		return false
	}
	s.from, s.to = s.to, s.to+len(prefix)
	return true
}

// Word reads the next word. Its absence is an error that calls it what.
func (s *Scanner) Word(what string) string {
	found := s.More() || s.Free && s.Line()
	s.from = s.to
	if !found {
		s.Failf("%s is missing; the file may be cut short", what)
		return ""
	}
	for s.to < len(s.text) && !s.separates(s.text[s.to]) {
		s.to++
	}
	return s.text[s.from:s.to]
}

// Int reads a whole number from least to most.
func (s *Scanner) Int(what string, least, most int) int {
	word := s.Word(what)
	if v, err := strconv.Atoi(word); err == nil && v >= least && v <= most {
		return v
	}
	v, err := strconv.ParseFloat(word, 64)
	if err != nil || v != math.Trunc(v) {
		s.Failf("%s is %s, not a whole number", what, text.Quote(word))
	} else if v < float64(least) || v > float64(most) {
		s.Failf("%s is %s, outside the limits of %d to %s", what, text.Short(word, 30), least, text.Grouped(most))
	}
	if s.err != nil {
		return 0
	}
	return int(v)
}

// Amount reads a number that is not negative.
func (s *Scanner) Amount(what string) float64 {
	v, err := Amount(s.Word(what))
	if err != nil {
		s.Failf("%s %v", what, err)
	}
	return v
}

// Number reads a number of either sign.
func (s *Scanner) Number(what string) float64 {
	word, sign := s.Word(what), 1.0
	if size, negative := strings.CutPrefix(word, "-"); negative && strings.IndexAny(size, "+-") != 0 {
		word, sign = size, -1
	}
	v, err := Amount(word)
	if err != nil {
		s.Failf("%s %v", what, err)
	}
	return sign * v
}

// End is an error if a word follows on the line or, for a Free scanner, in the file.
func (s *Scanner) End(after string) {
	if s.More() || s.Free && s.Line() {
		s.Failf("%s follows %s, where nothing should", text.Quote(s.Word("")), after)
	}
}
