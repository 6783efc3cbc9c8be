package reports

import (
	"context"
	"errors"
	"io"
	"slices"

	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/outdir"
	"github.com/bsm-backtest/backtest/reports/internal/view"
)

// View is all that is said of one result, worked out once. Every output is written from it, to
// a folder or to any writer. Each kind of result has a method that makes its view.
type View struct {
	warnings []string
	messages
	text, json func(io.Writer) error
	// page is nil for a result that has none, and files for one that has no files.
	page  func(io.Writer) error
	files func(out Output) (outdir.Report, error)
	// inputs are the files that the result was made from.
	inputs []string
	// run is set in the view of a [Run], which a [Study] is made of.
	run *view.Run
}

// messages has the value behind each warning, for the server.
type messages = message.Store

// File is one of a report's files. Nothing is drawn until it is written.
type File struct {
	Name  string
	Write func(w io.Writer) error
}

var errEmptyView = errors.New("reports: the view is empty; make one with a result's method View")

// Warnings implements [Report].
func (v *View) Warnings() []string {
	if v == nil {
		return nil
	}
	return slices.Clone(v.warnings)
}

// WriteText implements [Report].
func (v *View) WriteText(w io.Writer) error {
	if v == nil || v.text == nil {
		return errEmptyView
	}
	return v.text(w)
}

// WriteJSON implements [Report].
func (v *View) WriteJSON(w io.Writer) error {
	if v == nil || v.json == nil {
		return errEmptyView
	}
	return v.json(w)
}

// WritePage writes the view of a [Run] or a [Study] as one HTML page, which needs no other file.
func (v *View) WritePage(w io.Writer) error {
	if v == nil || v.page == nil {
		return errors.New("reports: only a run of strategies and a study have a page")
	}
	return v.page(w)
}

// Files lists the files that Save writes in those formats, the main one first. The formats are
// as in [Output]. A result that is only printed has no files.
func (v *View) Files(formats ...Format) ([]File, error) { return v.FilesFor(Output{Formats: formats}) }

// FilesFor is [View.Files] with the formats, the style, the size and the charts of an Output.
func (v *View) FilesFor(out Output) ([]File, error) {
	if v == nil || v.files == nil {
		return nil, nil
	}
	report, err := v.files(out)
	var files []File
	for _, f := range report.Files {
		files = append(files, File(f))
	}
	return files, err
}

// Save writes all of the files into a folder, or none of them.
func (v *View) Save(ctx context.Context, out Output) error {
	if v == nil || v.files == nil {
		return errors.New("reports: this result has no files to save")
	}
	report, err := v.files(out)
	if err != nil {
		return err
	}
	report.Inputs, report.Force, report.Waiting = slices.Concat(v.inputs, out.Inputs), out.Force, out.Waiting
	return report.Write(ctx, out.Dir)
}

// newView makes the part of a view that is printed.
func newView[V any](v V, warnings message.List, text, json func(io.Writer, V) error) *View {
	out := &View{warnings: []string{}, text: bind(text, v), json: bind(json, v)}
	out.run, _ = any(v).(*view.Run)
	for _, warning := range warnings {
		out.warnings = append(out.warnings, message.KeepAs(out, warning, message.Flags))
	}
	return out
}

func bind[V any](render func(io.Writer, V) error, v V) func(io.Writer) error {
	return func(w io.Writer) error { return render(w, v) }
}

// result is a kind of result. Its methods of [Report] each make its view.
type result interface{ View() (*View, error) }

func warningsOf(r result) []string {
	v, _ := r.View() // writing the result gives the error
	return v.Warnings()
}

func writeText(w io.Writer, r result) error {
	v, err := r.View()
	if err != nil {
		return err
	}
	return v.WriteText(w)
}

func writeJSON(w io.Writer, r result) error {
	v, err := r.View()
	if err != nil {
		return err
	}
	return v.WriteJSON(w)
}

func save(ctx context.Context, out Output, r result) error {
	v, err := r.View()
	if err != nil {
		return err
	}
	return v.Save(ctx, out)
}
