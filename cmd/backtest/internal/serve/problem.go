package serve

import (
	"bufio"
	"cmp"
	"errors"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/setting"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/job"
)

// problem is an error in the page's words, and the one place that it stands beside.
type problem struct {
	Message string `json:"message"`
	// Key is that of a field: the portfolio's or the file's own, if one of those is set.
	Key string `json:"key,omitempty"`
	// Portfolio counts from 1, as Line does.
	Portfolio int    `json:"portfolio,omitempty"`
	File      string `json:"file,omitempty"`
	Line      int    `json:"line,omitempty"`
	// Excerpt is the text of that line.
	Excerpt string `json:"excerpt,omitempty"`
	// Changed is set if a file that was given is no longer the version that the request named.
	Changed bool `json:"changed,omitempty"`
}

// describe finds the place of an error that a request caused.
func (s *Server) describe(err error, spec job.Spec) *problem {
	place := message.PlaceOf(err)
	p := &problem{Portfolio: rowAt(place, spec), Changed: errors.Is(err, errChanged)}
	beside := message.Place{Row: p.Portfolio, Setting: place.Setting}
	name, row := s.files.hideFolder(place.File), place.Setting.Row()
	_, unknown := s.files.find(name, "")
	isOfOneFile := unknown == nil || errors.Is(err, errLost)
	switch {
	case isOfOneFile && (place.Line > 0 || !isTermAtFault(row, spec)):
		p.Portfolio, p.File, p.Line, beside.File = 0, name, place.Line, place.File
		p.Excerpt = excerpt(place.File, place.Line)
		if _, isMistyped := errors.AsType[*job.SpecError](err); isMistyped && isIn(setting.OfFile, row) {
			p.Key = row.Key
		}
	case p.Portfolio > 0:
		p.Key, beside.Parameter = place.Parameter, place.Parameter
		if bad, ok := errors.AsType[*job.SpecError](err); ok && bad.Field == "Portfolios" {
			p.Key = cmp.Or(p.Key, row.Key) // one of its own terms
		} else {
			beside.Setting = "Strategies"
		}
	case row.OnPage():
		p.Key = row.Key
		if isOfPrices := !isOfOneFile || row.IsPath == setting.Never; isOfPrices {
			beside.File = place.File
		}
	}
	p.Message = s.inPageWords(err, beside)
	if beginsWithFile := place.File != "" && beside.File == ""; !beginsWithFile { // a file's name keeps its case
		p.Message = sentence(p.Message)
	}
	return p
}

// isTermAtFault reports whether a setting of the whole run has a value, and so can be what a file does not suit.
func isTermAtFault(row setting.Setting, spec job.Spec) bool {
	isField := row.Page.Section != "" && !row.OfReader
	return isField && row.IsPath == setting.Never && !setting.FieldIn(&spec, row).IsZero()
}

func isIn(rows []setting.Setting, row setting.Setting) bool {
	return slices.ContainsFunc(rows, func(other setting.Setting) bool { return other.Field == row.Field })
}

// excerpt is a line of a file. It is empty unless the file is plain text.
func excerpt(path string, line int) string {
	const mostShown = 120
	if line == 0 || !slices.Contains([]string{".csv", ".tsv", ".txt"}, strings.ToLower(filepath.Ext(path))) {
		return ""
	}
	f, err := os.Open(path)
	if err != nil {
		return ""
	}
	defer func() { _ = f.Close() }() // it was only read
	for lines, k := bufio.NewScanner(f), 1; lines.Scan(); k++ {
		written := lines.Text()
		if !utf8.ValidString(written) || strings.ContainsAny(written, "\x00\r") {
			break
		} else if k == line {
			return text.Short(text.Clean(written), mostShown)
		}
	}
	return ""
}

// writeProblem answers a request that cannot be used.
func (s *Server) writeProblem(w http.ResponseWriter, err error, spec job.Spec) {
	status := http.StatusBadRequest
	if errors.Is(err, errNotAllowed) {
		status = http.StatusForbidden
	}
	writeJSON(w, status, event{Problem: s.describe(err, spec)})
}

// rowAt is the number of the portfolio at a place, or zero.
func rowAt(place message.Place, spec job.Spec) int {
	if place.Row > 0 || place.RowName == "" {
		return place.Row
	}
	isNamed := func(p job.Portfolio) bool { return p.Name == place.RowName || p.Strategy == place.RowName }
	if at := slices.IndexFunc(spec.Portfolios, isNamed); at >= 0 {
		return at + 1
	}
	if at := slices.Index(spec.Strategies, place.RowName); at >= 0 {
		return len(spec.Portfolios) + at + 1
	}
	return 0
}

// labels is how the page names settings.
var labels = message.Naming{Name: label, Parameter: parameterLabel, InForm: true}

// label writes a setting as the page shows it. It spells out one that the page has no field for.
func label(c message.Choice) string {
	row := c.Setting.Row()
	if !row.OnPage() {
		return c.After("the command's setting “" + strings.ReplaceAll(row.Key, "-", " ") + "”")
	}
	if c.Setting == "Strategies" { // its value is in the syntax of a flag
		c.Value = ""
	}
	isChosen := func(choice setting.Choice) bool { return choice.Value == c.Value }
	if at := slices.IndexFunc(row.Page.Choices, isChosen); at >= 0 && c.Value != "" {
		return "“" + row.Page.Label + ": " + row.Page.Choices[at].Label + "”"
	}
	return c.After("“" + row.Page.Label + "”")
}

// inPageWords writes an error or a warning that will stand beside a place.
func (s *Server) inPageWords(err error, beside message.Place) string {
	naming := labels
	naming.Beside = beside
	return text.Clean(s.files.hideFolder(s.files.shortNames.Replace(naming.Text(err))))
}

// besideFile writes an error or a warning that will stand beside a file.
func (s *Server) besideFile(name string, err error) string {
	if path := message.PlaceOf(err).File; s.files.hideFolder(path) == name {
		return sentence(s.inPageWords(err, message.Place{File: path}))
	}
	return s.inPageWords(err, message.Place{})
}

// warningsInPageWords is never nil.
func (s *Server) warningsInPageWords(warnings message.List) []string {
	worded := []string{}
	for _, warning := range warnings {
		worded = append(worded, s.inPageWords(warning, message.Place{}))
	}
	return worded
}

// sentence gives a text its capital and its full stop.
func sentence(words string) string {
	first, size := utf8.DecodeRuneInString(words)
	if size == 0 {
		return ""
	}
	if !strings.HasSuffix(words, ".") && !strings.HasSuffix(words, "?") {
		words += "."
	}
	return string(unicode.ToUpper(first)) + words[size:]
}
