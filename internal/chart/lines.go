package chart

import (
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot"
)

// Dash is the pattern of a line.
type Dash int

// The patterns.
const (
	Solid Dash = iota
	Dashed
	Dotted
)

// PointStyle is how a line shows where it has a value.
type PointStyle int

// The styles. Notches are for lines that may coincide, whose markers must take turns.
const (
	NoPoints PointStyle = iota
	AsMarkers
	AsNotches
)

// Line is a series with ascending X. A NaN breaks it; an infinity leaves the panel.
type Line struct {
	// Label is empty for a line that has no key in the legend.
	Label string
	// Short, if set, is the label wherever the figure has its short names.
	Short string
	X, Y  []float64
	Color color.Color
	Dash  Dash
	// Faint lines are thin, and lie behind the others.
	Faint bool
	// Points is how each of its points is shown.
	Points PointStyle
	// Marker tells it from others where its colour cannot. Zero takes one that no other line has.
	Marker  Marker
	marking marking

	// The rest is for a page that lets its reader choose among the lines.

	// Name is the line's own, also where it shares a key or has none.
	Name string
	// Row is that of a table which the line stands for, from 1, or zero.
	Row int
	// Off lines are not drawn.
	Off bool
	// Settles is the X before which the line's swings need not fit the axis, or nil.
	Settles *float64
}

// From returns the parts of the lines whose X is at least x.
func From(lines []Line, x float64) []Line {
	parts := slices.Clone(lines)
	for k, l := range parts {
		first, _ := slices.BinarySearch(l.X, x)
		parts[k].X, parts[k].Y = l.X[first:], l.Y[first:]
	}
	return parts
}

// Range returns an axis that encloses the finite values of the lines, with a margin.
func Range(lines []Line) Axis {
	low, high := math.Inf(1), math.Inf(-1)
	for _, l := range lines {
		for k, y := range l.Y {
			if settled := l.Settles == nil || l.X[k] >= *l.Settles; finite(y) && !l.Off && settled {
				low, high = min(low, y), max(high, y)
			}
		}
	}
	return Around(low, high)
}

// Around returns an axis with a grid, from a little below low to a little above high.
func Around(low, high float64) Axis {
	if low > high {
		low, high = 0, 0
	}
	pad := 0.04 * (high - low)
	if pad <= 1e-10*max(1, math.Abs(low)) {
		pad = 0.01 * max(1, math.Abs(low))
	}
	return Axis{Min: low - pad, Max: high + pad, Ticks: Numbers, Grid: true}
}

// finite leaves room for the arithmetic of an axis.
func finite(v float64) bool { return math.Abs(v) < 1e300 }

// at is the line's value at any x, or NaN where it has none.
func (l Line) at(x float64) float64 {
	k, found := slices.BinarySearch(l.X, x)
	switch {
	case found:
		return l.Y[k]
	case k == 0 || k == len(l.X):
		return math.NaN()
	}
	return l.Y[k-1] + (l.Y[k]-l.Y[k-1])*(x-l.X[k-1])/(l.X[k]-l.X[k-1])
}

// ShowsMarker reports whether one of a figure's Series needs its marker even in colour.
func (l Line) ShowsMarker() bool { return l.marking == marked }

// Lines makes a figure of one panel. Every line is thin. Where lines coincide, their markers take turns.
func Lines(title, note string, x, y Axis, lines []Line) *Figure {
	lines = slices.Clone(lines)
	chooseMarkers(lines, y.Max-y.Min)
	return withLines(title, note, x, y, lines)
}

// withLines is [Lines] for lines that have their markers.
func withLines(title, note string, x, y Axis, lines []Line) *Figure {
	f := &Figure{Title: title, Note: note, Series: lines}
	for _, l := range lines {
		if l.Label != "" && !l.Off {
			f.Legend = append(f.Legend, l.Key(l.Label))
		}
		if l.Short != "" {
			f.Abbreviate(l.Label, l.Short)
		}
	}
	layers := []plot.Plotter{strokes(lines)}
	if !slices.ContainsFunc(lines, func(l Line) bool { return slices.ContainsFunc(l.Y, finite) }) {
		layers, y.Ticks = []plot.Plotter{Message("Not defined for this input")}, nil
	}
	f.Panels = []Panel{{X: x, Y: y, Layers: layers}}
	return f
}

// Key is the legend's entry for one of a figure's Series.
func (l Line) Key(label string) Key {
	return Key{Label: label, Line: l.style(), marker: l.Marker, marking: l.marking}
}

// mostPoints is several times what a chart can show.
const mostPoints = 16_000

// Stride is how far apart the points are that [Line.Thinned] always keeps, from the first on.
func Stride(points int) int {
	if points <= mostPoints {
		return 1
	}
	return 4 * points / mostPoints
}

// Thinned returns a line that looks the same, with few enough points to keep: in each of
// some thousands of stretches the first, the lowest and the highest, and where it breaks.
func (l Line) Thinned() Line {
	if len(l.X) <= mostPoints {
		return l
	}
	x, y, length := l.X, l.Y, Stride(len(l.X))
	l.X, l.Y = nil, nil
	for from := 0; from < len(x); from += length {
		low, high, gap, to := from, from, from, min(from+length, len(x))
		for i := from; i < to; i++ {
			switch {
			case math.IsNaN(y[i]):
				gap = i
			case !(y[i] >= y[low]):
				low = i
			}
			if y[i] > y[high] || math.IsNaN(y[high]) {
				high = i
			}
		}
		kept := []int{from, low, high, gap}
		if to == len(x) {
			kept = append(kept, to-1)
		}
		slices.Sort(kept)
		for _, i := range slices.Compact(kept) {
			l.X, l.Y = append(l.X, x[i]), append(l.Y, y[i])
		}
	}
	return l
}
