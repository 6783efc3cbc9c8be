// Package chart draws figures with gonum/plot in one style, at any width, as PNG, SVG
// or PDF. It knows nothing of finance.
package chart

import (
	"cmp"
	"fmt"
	"image/color"
	"io"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// width is a figure's, for a page of a paper.
const width = 7 * vg.Inch

const (
	margin     = 7  // points around the figure
	titleSize  = 11 // points
	labelSize  = 9
	smallSize  = 8
	lineHeight = 1.3
	// panelHeight is the default height of the panels with their axes.
	panelHeight = 3.1 * vg.Inch
)

var (
	ink       = color.Gray{Y: 0x1a}
	faintInk  = color.Gray{Y: 0x55}
	gridColor = color.Gray{Y: 0xe6}
)

// Figure is a title, some panels side by side, and a legend beneath them, where it
// covers no data. Drawing does not change it, so goroutines may share it.
type Figure struct {
	Title string
	// Note is a sentence or two beneath the title.
	Note   string
	Panels []Panel
	Legend []Key
	// Height is that of the panels. Zero gives the default.
	Height vg.Length
	// Series are the lines of a figure that has any, as they were given.
	Series []Line
	// Stacked is set if the series are drawn on top of each other, as bands.
	Stacked bool
	// Look is how its files are drawn.
	Look Look
	// columns, if set, lays the panels out in a grid.
	columns int
}

// Look is a figure's style and size.
type Look struct {
	// Paper is for print.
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
	Label    string
	Min, Max float64
	// Unit is empty unless it was set by [Axis.In].
	Unit Unit
	// Ticks is nil for an axis that is not drawn.
	Ticks Ticker
	// Names are those of the places 0, 1, 2, ... on an axis of categories.
	Names []string
	// Grid draws a line across the panel at each tick.
	Grid bool
	// Events are marked on a horizontal axis.
	Events []Event
}

func textStyle(size vg.Length, c color.Color) text.Style {
	return text.Style{
		Color: c, Font: font.Font{Typeface: "Liberation", Variant: "Sans", Size: size},
		Handler: exponents{plot.DefaultTextHandler},
	}
}

// layout is a figure fitted to a width.
type layout struct {
	*Figure
	width, panels vg.Length
	title, note   []string
	legend        legend
}

func (f *Figure) fit(anyGlyph bool) layout {
	width := cmp.Or(f.Look.Size.X, width)
	inner := width - 2*margin
	l := layout{
		Figure: f, width: width, panels: f.Height,
		title: wrap(f.Title, titleSize, inner), note: wrap(f.Note, smallSize, inner),
		legend: newLegend(f.Legend, inner, anyGlyph),
	}
	if f.Look.Paper {
		l.title, l.note = nil, nil
	}
	if f.Look.Size.Y > 0 {
		l.panels += f.Look.Size.Y - l.height()
	} else if l.panels == 0 {
		l.panels = min(panelHeight, 0.72*width)
	}
	return l
}

func (l layout) heading() vg.Length {
	return lineHeight*vg.Length(len(l.title)*titleSize+len(l.note)*smallSize) + 6
}

func (l layout) height() vg.Length { return 2*margin + l.heading() + l.panels + l.legend.height() }

func (l layout) draw(c draw.Canvas) {
	c = draw.Crop(c, margin, -margin, margin, -margin)
	at := vg.Point{X: c.Min.X, Y: c.Max.Y}
	for _, line := range l.title {
		at.Y -= lineHeight * titleSize
		c.FillText(textStyle(titleSize, ink), at, line)
	}
	for _, line := range l.note {
		at.Y -= lineHeight * smallSize
		c.FillText(textStyle(smallSize, faintInk), at, line)
	}
	l.legend.draw(c)

	c = draw.Crop(c, 0, 0, l.legend.height(), -l.heading())
	if l.columns > 0 {
		l.drawGrid(c)
		return
	}
	first := c
	for _, panel := range l.Panels[1:] {
		first.Max.X -= panel.Width
	}
	area := l.Panels[0].draw(first)
	area.Max.X = first.Max.X
	for _, panel := range l.Panels[1:] {
		area.Min.X, area.Max.X = area.Max.X, area.Max.X+panel.Width
		panel.drawBeside(area)
	}
}

func (l layout) drawGrid(c draw.Canvas) {
	tiles := draw.Tiles{Cols: l.columns, Rows: (len(l.Panels) + l.columns - 1) / l.columns, PadX: 12, PadY: 5}
	for k, panel := range l.Panels {
		tile := tiles.At(c, k%l.columns, k/l.columns)
		area := panel.draw(draw.Crop(tile, 0, 0, 0, -lineHeight*labelSize))
		tile.FillText(textStyle(labelSize, ink), vg.Point{X: area.Min.X, Y: tile.Max.Y - labelSize}, shorten(panel.Title, labelSize, area.Size().X))
	}
}

func (p Panel) plot(size vg.Point) *plot.Plot {
	out := plot.New()
	out.BackgroundColor = nil
	p.X.apply(&out.X, size.X-40, true)
	p.Y.apply(&out.Y, size.Y-30, false)
	return out
}

// draw returns the area between the axes.
func (p Panel) draw(c draw.Canvas) (area draw.Canvas) {
	out := p.plot(c.Size())
	out.Add(grid{p.X.Grid, p.Y.Grid}, areaProbe{&area})
	out.Add(p.Layers...)
	out.Add(events(p.X.Events))
	out.Draw(c)
	return area
}

// drawBeside draws a panel that shares the first one's vertical scale, with its label beneath.
func (p Panel) drawBeside(area draw.Canvas) {
	out := p.plot(area.Size())
	for _, layer := range p.Layers {
		layer.Plot(area, out)
	}
	style := textStyle(smallSize, ink)
	style.XAlign, style.YAlign = draw.XCenter, draw.YTop
	area.FillText(style, vg.Point{X: area.Center().X, Y: area.Min.Y - 4}, p.X.Label)
}

// apply sets up one of gonum's axes for a length on the page.
func (a Axis) apply(to *plot.Axis, length vg.Length, horizontal bool) {
	to.Min, to.Max, to.Padding = a.Min, a.Max, 0
	to.Label.Text, to.Label.Padding = a.Label, 4
	to.Label.TextStyle.Font = textStyle(labelSize, ink).Font
	to.Tick.Label.Font = textStyle(smallSize, ink).Font
	to.Label.TextStyle.Color, to.Tick.Label.Color, to.Color, to.Tick.Color = ink, ink, faintInk, faintInk
	to.Tick.Length, to.Tick.Label.Handler = 3, textStyle(smallSize, ink).Handler
	if a.Ticks == nil {
		to.Tick.Marker, to.Width = plot.ConstantTicks{}, 0
		return
	}
	to.Tick.Marker = plot.ConstantTicks(a.fitTicks(length, horizontal))
}

// fitTicks asks for fewer ticks until their labels do not touch.
func (a Axis) fitTicks(length vg.Length, horizontal bool) (ticks []plot.Tick) {
	most := 9
	if !horizontal && length < 100 && a.Unit != "" {
		most = 5
	}
	for room := most; room > 0; room-- {
		ticks = a.Ticks(a.Min, a.Max, room)
		fits := true
		for i := 1; i < len(ticks); i++ {
			need := vg.Length(smallSize + 1)
			if horizontal {
				need = (textWidth(ticks[i-1].Label, smallSize)+textWidth(ticks[i].Label, smallSize))/2 + 3
			}
			fits = fits && vg.Length((ticks[i].Value-ticks[i-1].Value)/(a.Max-a.Min))*length >= need
		}
		if fits {
			break
		}
	}
	return ticks
}

type grid struct{ x, y bool }

func (g grid) Plot(c draw.Canvas, p *plot.Plot) {
	x, y := p.Transforms(&c)
	style := draw.LineStyle{Color: gridColor, Width: 0.5}
	for _, tick := range p.X.Tick.Marker.Ticks(0, 0) {
		if g.x {
			c.StrokeLine2(style, x(tick.Value), c.Min.Y, x(tick.Value), c.Max.Y)
		}
	}
	for _, tick := range p.Y.Tick.Marker.Ticks(0, 0) {
		if g.y {
			c.StrokeLine2(style, c.Min.X, y(tick.Value), c.Max.X, y(tick.Value))
		}
	}
}

// areaProbe is a layer that only notes where layers are drawn.
type areaProbe struct{ area *draw.Canvas }

func (a areaProbe) Plot(c draw.Canvas, _ *plot.Plot) { *a.area = c }

// Write draws the figure in the format "png", "svg" or "pdf", or gives its numbers as "csv".
func (f *Figure) Write(w io.Writer, format string) error {
	switch format {
	case "png":
		return f.PNG(w)
	case "svg":
		return f.SVG(w)
	case "csv":
		return f.CSV(w)
	case "pdf":
		return f.PDF(w)
	}
	return fmt.Errorf("unknown chart format %q", format)
}
