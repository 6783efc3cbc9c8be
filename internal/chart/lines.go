package chart

import (
	"image/color"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Dash is the pattern of a line.
type Dash int

// The patterns.
const (
	Solid Dash = iota
	Dashed
	Dotted
)

// Line is a series with ascending X. A NaN breaks it; an infinity leaves the panel.
type Line struct {
	// Label is empty for a line that has no key in the legend.
	Label string
	X, Y  []float64
	Color color.Color
	Dash  Dash
	// Faint lines are thin, and lie behind the others.
	Faint bool
	// Marked lines have a dot at each point.
	Marked bool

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

// Lines makes a figure of one panel. Where lines coincide, the earlier is drawn wider,
// so that both show. Four or more that are the same throughout are drawn once, and
// their keys say so.
func Lines(title, note string, x, y Axis, lines []Line) *Figure {
	f := &Figure{Title: title, Note: note, Series: lines}
	var behind, layers []plot.Plotter
	keys := make([]Key, len(lines))
	for i, l := range lines {
		if keys[i].Label != "" || l.Off {
			continue
		}
		s := stroke{Line: l, index: i, style: draw.LineStyle{Color: l.Color, Width: 0.5}}
		if l.Faint {
			keys[i], behind = Key{Label: l.Label, Line: s.style}, append(behind, s)
			continue
		}
		covering, same := 0, []int(nil)
		for k := i + 1; k < len(lines); k++ {
			if later := lines[k]; !later.Faint && !later.Off && keys[k].Label == "" && overlap(l, later, 0.003*(y.Max-y.Min)) > 0.75 {
				if covering++; identical(l, later, 1e-4*(y.Max-y.Min)) {
					same = append(same, k)
				}
			}
		}
		if len(same) < 3 {
			same = nil
		}
		s.style.Width = 0.9 + 1.5*vg.Length(min(covering-len(same), 3))
		s.style.Dashes = l.Dash.pattern(s.style.Width)
		keys[i], layers = Key{Label: l.Label, Line: s.style}, append(layers, s)
		for _, k := range same {
			keys[k] = Key{Label: lines[k].Label + " = " + l.Label, Line: s.style}
		}
	}
	f.Legend = slices.DeleteFunc(keys, func(k Key) bool { return k.Label == "" })
	if !slices.ContainsFunc(lines, func(l Line) bool { return slices.ContainsFunc(l.Y, finite) }) {
		layers, y.Ticks = []plot.Plotter{Message("Not defined for this input")}, nil
	}
	f.Panels = []Panel{{X: x, Y: y, Layers: append(behind, layers...)}}
	return f
}

// Apart makes a figure with a small panel for each line, all on the same axes.
func Apart(title, note string, x, y Axis, lines []Line) *Figure {
	const rowHeight = 88
	f := &Figure{Title: title, Note: strings.TrimSpace(y.Label + ". " + note), columns: 2}
	x.Label, y.Label = "", ""
	// A small panel has no room for the labels of events.
	f.Note, x.Events = f.Note+events(x.Events).note(), events(x.Events).unlabelled()
	for _, l := range lines {
		l.Dash = Solid // the title says what is in hindsight
		panel := Lines("", "", x, y, []Line{l}).Panels[0]
		panel.Title = l.Label
		f.Panels = append(f.Panels, panel)
	}
	f.Height = vg.Length(rowHeight * ((len(lines) + 1) / 2))
	return f
}

func (d Dash) pattern(width vg.Length) []vg.Length {
	switch d {
	case Dashed:
		return []vg.Length{3.5 + width, 2 + width}
	case Dotted:
		return []vg.Length{width, 1.5 + width}
	}
	return nil
}

// overlap is about the share of b's length that lies within that distance of a.
func overlap(a, b Line, distance float64) float64 {
	near, seen := 0.0, 0.0
	for k := 0; k < len(b.X); k += 1 + len(b.X)/200 {
		if i, found := slices.BinarySearch(a.X, b.X[k]); found && finite(a.Y[i]) {
			if seen++; math.Abs(a.Y[i]-b.Y[k]) < distance {
				near++
			}
		}
	}
	return near / max(1, seen)
}

// identical reports whether the lines are within that distance at every point.
func identical(a, b Line, distance float64) bool {
	return slices.Equal(a.X, b.X) && slices.EqualFunc(a.Y, b.Y, func(p, q float64) bool {
		return p == q || math.IsNaN(p) && math.IsNaN(q) || math.Abs(p-q) < distance
	})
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

// stroke is the layer of one line.
type stroke struct {
	Line
	index int // among the figure's series
	style draw.LineStyle
}

func (s stroke) Plot(c draw.Canvas, p *plot.Plot) {
	x, y := p.Transforms(&c)
	defer group(c, "data-line", strconv.Itoa(s.index))()
	bucket := vg.Length(1.2)
	if s.Dash != Solid || s.Faint {
		bucket = 2.5 // dashes do not show along a zigzag
	}
	span := p.Y.Max - p.Y.Min
	var run []vg.Point
	flush := func() {
		if s.Marked || len(run) == 1 {
			for _, at := range run {
				c.DrawGlyph(draw.GlyphStyle{Color: s.Color, Radius: 1 + s.style.Width, Shape: draw.CircleGlyph{}}, at)
			}
		}
		c.StrokeLines(s.style, c.ClipLinesY(thin(run, bucket))...)
		run = run[:0]
	}
	for i, v := range s.Y {
		if math.IsNaN(v) {
			flush()
		} else {
			run = append(run, vg.Point{X: x(s.X[i]), Y: y(min(max(v, p.Y.Min-100*span), p.Y.Max+100*span))})
		}
	}
	flush()
}

// thin keeps the ends, and in each bucket of that width the lowest and the highest
// point, so that no peak is lost.
func thin(points []vg.Point, bucket vg.Length) []vg.Point {
	if len(points) <= 2 {
		return points
	}
	kept, last := []vg.Point{points[0]}, len(points)-1
	for i := 1; i < last; {
		low, high, end := i, i, points[i].X+bucket
		for ; i < last && points[i].X < end; i++ {
			if points[i].Y < points[low].Y {
				low = i
			} else if points[i].Y > points[high].Y {
				high = i
			}
		}
		kept = append(kept, points[min(low, high)])
		if low != high {
			kept = append(kept, points[max(low, high)])
		}
	}
	return append(kept, points[last])
}
