// Package reports presents results: as a table, as JSON, and as a folder of CSV files,
// charts and a page. It computes no finance.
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
	"github.com/bsm-backtest/backtest/portfolio"
	"github.com/bsm-backtest/backtest/reports/internal/chart"
)

// Report is a result that can be printed.
type Report interface {
	// WriteText writes for a person, in at most 100 columns, without the warnings.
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

// namedChart is a figure and the stem of its files.
type namedChart struct {
	name string
	*chart.Figure
}

func (c namedChart) write(w io.Writer, format Format) error {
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

func (o Output) save(ctx context.Context, m *data.Market, files []atomicdir.File, charts ...namedChart) error {
	formats := slices.Compact(slices.Sorted(slices.Values(o.Formats)))
	if o.Formats == nil {
		formats = []Format{PNG, SVG}
	}
	for _, format := range formats {
		for _, c := range charts {
			files = append(files, atomicdir.File{
				Name: c.name + "." + string(format), Write: func(w io.Writer) error { return c.write(w, format) },
			})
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

// warnings are the reader's, and the solver's if it stopped short.
func warnings(m *data.Market, o portfolio.Optimum) []string {
	all := append([]string{}, m.Warnings...)
	if !o.Converged {
		all = append(all, fmt.Sprintf("the solver stopped after %d steps with a gap of %.3g in log wealth: the true optimum, and so each regret, "+
			"may be that much higher (--max-iter, --tol, --solver)", o.Iterations+o.NewtonSteps, o.Gap))
	}
	return all
}
