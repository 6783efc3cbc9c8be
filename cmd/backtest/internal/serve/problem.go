package serve

import (
	"errors"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/setting"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/job"
)

// problem is an error in the page's words, and what it should stand beside.
type problem struct {
	Message string `json:"message"`
	// Key is that of a field.
	Key string `json:"key,omitempty"`
	// Portfolio counts from 1, as Line does.
	Portfolio int    `json:"portfolio,omitempty"`
	File      string `json:"file,omitempty"`
	Line      int    `json:"line,omitempty"`
}

// describe finds the place of an error that a request caused.
func (s *Server) describe(err error, spec job.Spec) *problem {
	place := message.PlaceOf(err)
	p := &problem{Portfolio: rowAt(place, spec)}
	// The file's name stays in the text, which is also shown above the report.
	beside := message.Place{Row: p.Portfolio}
	if place.Setting == "Strategies" || place.Setting == "Strategy" {
		beside.Setting = place.Setting
	}
	if bad, ok := errors.AsType[*job.SpecError](err); ok {
		place.Setting = message.Setting(bad.Field)
	}
	if c, onPage := controlOf(string(place.Setting)); onPage && p.Portfolio == 0 {
		p.Key, beside.Setting = c.Key, place.Setting
	}
	name := s.files.hideFolder(place.File)
	for _, f := range s.files.list() {
		if f.Name == name {
			p.File, p.Line = name, place.Line
		}
	}
	p.Message = s.inPageWords(err, beside)
	if place.File == "" { // a file's name keeps its case
		p.Message = sentence(p.Message)
	}
	return p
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
var labels = message.Naming{Name: label, InForm: true}

// label writes a setting as the page shows it. It spells out one that the page has no field for.
func label(c message.Choice) string {
	row := c.Setting.Row()
	if !row.OnPage() {
		return c.After("the command's setting “" + strings.ReplaceAll(row.Key, "-", " ") + "”")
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
	return text.Clean(s.files.hideFolder(naming.Text(err)))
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
