package reports

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"io"
	"slices"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/outdir"
	"github.com/bsm-backtest/backtest/reports/internal/markup"
	"github.com/bsm-backtest/backtest/reports/internal/view"
)

// file is one that a renderer writes from a view.
func file[V any](name string, render func(io.Writer, V) error, v V) outdir.File {
	return outdir.File{Name: name, Write: bind(render, v)}
}

// identity tells a result from others, by its JSON without the timings.
func identity[V any](render func(io.Writer, V) error, v V) string {
	_, sum := recorded("", render, v)
	return sum
}

// recorded renders a result's JSON once, for both its file and its [identity].
func recorded[V any](name string, render func(io.Writer, V) error, v V) (_ outdir.File, identity string) {
	var content bytes.Buffer
	failure := render(&content, v)
	sum := sha256.New()
	for rest := content.Bytes(); len(rest) > 0; {
		before, timing, _ := bytes.Cut(rest, []byte(`"seconds": `))
		sum.Write(before)
		rest = timing[max(0, bytes.IndexByte(timing, '\n')):]
	}
	write := func(w io.Writer) error {
		if failure != nil {
			return failure
		}
		_, err := w.Write(content.Bytes())
		return err
	}
	return outdir.File{Name: name, Write: write}, fmt.Sprintf("%x", sum.Sum(nil))
}

func sourceNames(m *data.Market) (names []string) {
	for _, s := range m.Sources {
		names = append(names, s.Name)
		if s.Name == "standard input" {
			names = append(names, "-")
		}
	}
	return names
}

// inputsOf lists the market's files, and those that were read beside them.
func inputsOf(h view.Head) []string {
	names := sourceNames(h.Market)
	for _, s := range h.Others {
		names = append(names, s.Name)
	}
	return names
}

// tableFiles are the files of a table, in the formats that were asked for.
func tableFiles(formats []Format, stem string, d markup.Document) (files []outdir.File) {
	if slices.Contains(formats, Markdown) {
		files = append(files, file(stem+".md", markup.Markdown, d))
	}
	if slices.Contains(formats, TeX) {
		files = append(files, file(stem+".tex", markup.TeX, d))
	}
	return files
}
