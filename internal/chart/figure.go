// Package chart draws figures at any size, as PNG, SVG or PDF, and gives their numbers as CSV. It lays
// them out itself, on the canvas interface of gonum/plot. It knows nothing of finance.
package chart

import (
	"cmp"
	"fmt"
	"image/color"
	"io"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
)

var (
	ink       = color.Gray{Y: 0x1a}
	faintInk  = color.Gray{Y: 0x55}
	gridColor = color.Gray{Y: 0xe6}
)

// Figure is a title, some panels, and a legend beneath them, where it covers no data. Drawing does not
// change it, so goroutines may share it.
type Figure struct {
	Title string
	// Note is a sentence or two beneath the title.
	Note   string
	Panels []Panel
	Legend []Key
	// Height is that of the panels, unless the Look has a size. Zero gives the default.
	Height vg.Length
	// Series are the lines of a figure that has any, as they were given.
	Series []Line
	// Stacked is set if the series are drawn on top of each other, as bands.
	Stacked bool
	// Look is how its files are drawn.
	Look Look

	// shortNames has the short form of each label that has one.
	shortNames map[string]string
	// inGrid is set if the panels are tiles, with one horizontal axis between them. Otherwise they stand side
	// by side. The tiles share their vertical axis too if sameScale is set.
	inGrid, sameScale bool
	// labelsPoints is set if names stand among the data.
	labelsPoints bool
	// pointKeys, if set, go with the short names, in place of the keys for kinds of dot.
	pointKeys []Key
}

// Look is a figure's style and size.
type Look struct {
	// Paper is for print: no title or note, short names, and lines that can be told in grey.
	Paper bool
	// Size is the whole figure's. Zero gives the default width, and the height that the figure needs.
	Size vg.Point
}

// Panel is a pair of axes and what is drawn between them.
type Panel struct {
	X, Y   Axis
	Layers []plot.Plotter
	// Width is the panel's. The first panel takes what the others leave.
	Width vg.Length
	// Title is for a panel in a grid.
	Title string
}

// Axis is a range with its label and ticks.
type Axis struct {
	Label string
	// Short, if set, is the label wherever the figure has its short names.
	Short    string
	Min, Max float64
	// Unit is empty unless it was set by [Axis.In].
	Unit Unit
	// Ticks is nil for an axis that is not drawn.
	Ticks Ticker
	// Names are those of the places 0, 1, 2, ... on an axis of categories. If NeedsEveryName is set, a size
	// that has no room for one of them is an error.
	Names          []string
	NeedsEveryName bool
	// Grid draws a line across the panel at each tick.
	Grid bool
	// Events are marked on a horizontal axis.
	Events []Event
}

// Abbreviate gives a label the short form that it has in the style for a paper, and where room is scarce.
// The label may be that of a key, a line, a point, a panel or a category.
func (f *Figure) Abbreviate(label, short string) {
	if f.shortNames == nil {
		f.shortNames = map[string]string{}
	}
	f.shortNames[label] = short
}

// restyler is a layer that has labels, or is drawn otherwise for a paper.
type restyler interface {
	restyled(short func(label string) string, paper bool) plot.Plotter
}

// abbreviated is the figure with its short names, and for a paper with the markers that grey needs.
func (f *Figure) abbreviated() *Figure {
	short := func(label string) string { return cmp.Or(f.shortNames[label], label) }
	out := *f
	out.Legend, out.Panels = slices.Clone(f.Legend), slices.Clone(f.Panels)
	if f.pointKeys != nil {
		out.Legend = slices.Concat(f.pointKeys, slices.DeleteFunc(out.Legend, Key.isOfLargeDots))
	}
	for k, key := range out.Legend {
		key.Label = short(key.Label)
		out.Legend[k] = key.in(f.Look.Paper)
	}
	for k := range out.Panels {
		p := &out.Panels[k]
		p.Title, p.X, p.Y = short(p.Title), p.X.abbreviated(short), p.Y.abbreviated(short)
		p.Layers = slices.Clone(p.Layers)
		for i, layer := range p.Layers {
			if r, changes := layer.(restyler); changes {
				p.Layers[i] = r.restyled(short, f.Look.Paper)
			}
		}
	}
	return &out
}

func (a Axis) abbreviated(short func(string) string) Axis {
	if a.Label != "" {
		a.Label = cmp.Or(a.Short, a.Label)
	}
	if a.Names != nil {
		a.Names = slices.Clone(a.Names)
		for k, name := range a.Names {
			a.Names[k] = short(name)
		}
		a.Ticks = Labels(a.Names)
	}
	return a
}

// Write draws the figure in the format "png", "svg" or "pdf", or gives its numbers as "csv".
func (f *Figure) Write(w io.Writer, format string) error {
	switch format {
	case "png":
		return f.PNG(w)
	case "svg":
		return f.SVG(w)
	case "pdf":
		return f.PDF(w)
	case "csv":
		return f.CSV(w)
	}
	return fmt.Errorf("unknown chart format %q", format)
}
