package reports

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"io"
	"regexp"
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

var timings = regexp.MustCompile(`"seconds": .*`)

// identity tells a result from others, by its JSON without the timings.
func identity[V any](render func(io.Writer, V) error, v V) string {
	var content bytes.Buffer
	_ = render(&content, v) // a fault shows when the file is written
	return fmt.Sprintf("%x", sha256.Sum256(timings.ReplaceAll(content.Bytes(), nil)))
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
