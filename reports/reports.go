// Package reports presents results: as a table, as JSON, and as a folder of CSV files,
// charts and a page. It computes no finance: each result becomes a view of what is to be
// said, which a renderer for each output lays out.
//
// Each kind of result is a type that implements [Report]. Those that have files also
// have a Save method, which writes all of them or none. The same results give the
// same bytes, apart from the solver's time in the JSON.
package reports

import (
	"bytes"
	"context"
	"crypto/sha256"
	"fmt"
	"io"
	"regexp"
	"slices"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/outdir"
	"github.com/bsm-backtest/backtest/reports/internal/chart"
	"github.com/bsm-backtest/backtest/reports/internal/figure"
	"github.com/bsm-backtest/backtest/reports/internal/markup"
	"github.com/bsm-backtest/backtest/reports/internal/view"
)

// Report is a result that can be printed.
type Report interface {
	// WriteText writes for a person, in at most 80 columns, without the warnings.
	WriteText(w io.Writer) error
	// WriteJSON writes for a program. An undefined number is null.
	WriteJSON(w io.Writer) error
	// Warnings are what the reader of the result should know.
	Warnings() []string
}

// Format is a file format for charts, or for the table of results.
type Format string

// The formats.
const (
	PNG Format = "png"
	SVG Format = "svg"
	PDF Format = "pdf"
	// Markdown and TeX are for the table.
	Markdown Format = "md"
	TeX      Format = "tex"
)

// Output says where files go.
type Output struct {
	// Dir is made if need be. Of the files in it, only those that an earlier report wrote are
	// replaced, or removed once they describe another result.
	Dir string
	// Formats are those of the charts and the table. Nil, or the table's alone, adds PNG and SVG.
	Formats []Format
	// Inputs are files that must not be replaced, besides the market's own.
	Inputs []string
	// Force replaces a file of the same name that no report wrote, where Save would fail.
	Force bool
	// Waiting, if set, is called if Save has to wait for another run to finish writing there.
	Waiting func()
}

// file is one that a renderer writes from a view.
func file[V any](name string, render func(io.Writer, V) error, v V) outdir.File {
	return outdir.File{Name: name, Write: func(w io.Writer) error { return render(w, v) }}
}

func (format Format) draw(w io.Writer, c *chart.Figure) error {
	switch format {
	case PNG:
		return c.PNG(w)
	case SVG:
		return c.SVG(w)
	case PDF:
		return c.PDF(w)
	}
	return fmt.Errorf("unknown chart format %q", format)
}

// tables are the files of a table, in the formats that were asked for.
func (o Output) tables(stem string, d markup.Document) (files []outdir.File) {
	if slices.Contains(o.Formats, Markdown) {
		files = append(files, file(stem+".md", markup.Markdown, d))
	}
	if slices.Contains(o.Formats, TeX) {
		files = append(files, file(stem+".tex", markup.TeX, d))
	}
	return files
}

// save adds the charts to a report, and writes it.
func (o Output) save(ctx context.Context, h view.Head, report outdir.Report, charts ...figure.Named) error {
	formats := slices.Compact(slices.Sorted(slices.Values(o.Formats)))
	formats = slices.DeleteFunc(formats, func(f Format) bool { return f == Markdown || f == TeX })
	if o.Formats == nil || len(o.Formats) > 0 && len(formats) == 0 {
		formats = []Format{PNG, SVG}
	}
	for _, format := range formats {
		for _, c := range charts {
			report.Files = append(report.Files, file(c.Name+"."+string(format), format.draw, c.Figure))
		}
	}
	report.Inputs, report.Force, report.Waiting = append(sourceNames(h.Market), o.Inputs...), o.Force, o.Waiting
	for _, s := range h.Others {
		report.Inputs = append(report.Inputs, s.Name)
	}
	return report.Write(ctx, o.Dir)
}

var timings = regexp.MustCompile(`"seconds": .*`)

// identity tells a result from others, by its JSON without the timings.
func identity[V any](render func(io.Writer, V) error, v V) string {
	var content bytes.Buffer
	_ = render(&content, v) // a fault shows when the file is written
	return fmt.Sprintf("%x", sha256.Sum256(timings.ReplaceAll(content.Bytes(), nil)))
}

func sourceNames(m *data.Market) (names []string) {
	for _, s := range m.Sources {
		if names = append(names, s.Name); s.Name == "standard input" {
			names = append(names, "-")
		}
	}
	return names
}
