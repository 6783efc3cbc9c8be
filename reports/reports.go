// Package reports presents results: as a table, as JSON, and as a folder of CSV files,
// charts and a page. It computes no finance: each result becomes a view of what is to be
// said, which a renderer for each output lays out.
//
// Each kind of result is a type that implements [Report]. Those that have files also
// have a Save method, which writes all of them or none. For several outputs of one result, or
// for files in memory, make its [View]. The same results give the same bytes, apart from the
// solver's time in the JSON.
package reports

import (
	"io"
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
	// CSV is for a chart's numbers, in NAME.chart.csv.
	CSV Format = "csv"
	// Markdown and TeX are for the table.
	Markdown Format = "md"
	TeX      Format = "tex"
)

// Style is how charts are drawn.
type Style string

// The styles.
const (
	// ReportStyle, the default, has titles and plain words.
	ReportStyle Style = "report"
	// PaperStyle is for print. It has no titles, the field's names, and lines that can be told in grey.
	PaperStyle Style = "paper"
)

// Size is a chart's, in inches. The zero value is 7 wide, and as high as the chart needs.
type Size struct{ Width, Height float64 }

// Output says where files go, and what they are like.
type Output struct {
	// Dir is made if need be. Of the files in it, only those that an earlier report wrote are
	// replaced, or removed once they describe another result.
	Dir string
	// Formats are those of the charts and the table. Without one for pictures, PNG and SVG are added.
	Formats []Format
	// Style and Size are those of each chart's files. The page keeps its own.
	Style Style
	Size  Size
	// Charts, if set, names the only charts to be written as files, such as "regret".
	Charts []string
	// Inputs are files that must not be replaced, besides the market's own.
	Inputs []string
	// Force replaces a file of the same name that no report wrote, where Save would fail.
	Force bool
	// Waiting, if set, is called if Save has to wait for another run to finish writing there.
	Waiting func()
}
