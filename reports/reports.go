// Package reports presents results: as a table, as JSON, and as a folder of CSV files,
// charts and a page. It computes no finance: each result becomes a view of what is to be
// said, which a renderer for each output lays out.
//
// Each kind of result is a type that implements [Report]. Those that have files also
// have a Save method, which writes all of them or none. The same results give the
// same bytes, apart from the solver's time in the JSON.
package reports

import (
	"context"
	"fmt"
	"io"
	"slices"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/atomicdir"
	"github.com/bsm-backtest/backtest/reports/internal/chart"
	"github.com/bsm-backtest/backtest/reports/internal/figure"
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

// Format is a file format for charts.
type Format string

// The formats.
const (
	PNG Format = "png"
	SVG Format = "svg"
	PDF Format = "pdf"
)

// Output says where files go.
type Output struct {
	// Dir is made if need be. Files in it that are not the report's are left alone.
	Dir string
	// Formats are those of the charts. Nil means PNG and SVG.
	Formats []Format
	// Inputs are files that must not be replaced, besides the market's own.
	Inputs []string
}

// file is one that a renderer writes from a view.
func file[V any](name string, render func(io.Writer, V) error, v V) atomicdir.File {
	return atomicdir.File{Name: name, Write: func(w io.Writer) error { return render(w, v) }}
}

func (format Format) draw(w io.Writer, c *chart.Figure) error {
	switch format {
	case PNG:
		return c.PNG(w)
	case SVG:
		return c.SVG(w, chart.Wide)
	case PDF:
		return c.PDF(w)
	}
	return fmt.Errorf("unknown chart format %q", format)
}

func (o Output) save(ctx context.Context, m *data.Market, files []atomicdir.File, charts ...figure.Named) error {
	formats := slices.Compact(slices.Sorted(slices.Values(o.Formats)))
	if o.Formats == nil {
		formats = []Format{PNG, SVG}
	}
	for _, format := range formats {
		for _, c := range charts {
			files = append(files, file(c.Name+"."+string(format), format.draw, c.Figure))
		}
	}
	return atomicdir.Write(ctx, o.Dir, files, append(sourceNames(m), o.Inputs...))
}

func sourceNames(m *data.Market) (names []string) {
	for _, s := range m.Sources {
		names = append(names, s.Name)
	}
	return names
}
