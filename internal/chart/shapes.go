package chart

import (
	"image/color"
	"slices"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Stack is a layer of bands, each on top of the one before. Band b is Values[b][k]
// thick from Edges[k] to Edges[k+1].
type Stack struct {
	Edges  []float64
	Values [][]float64
	Colors []color.Color
	Names  []string
	// marked is set if the bands carry the markers of their keys.
	marked bool
}

// Plot implements [plot.Plotter].
func (s Stack) Plot(c draw.Canvas, p *plot.Plot) {
	x, y := p.Transforms(&c)
	tops := make([][]vg.Point, len(s.Values))
	level := make([]float64, len(s.Edges)-1)
	for b, band := range s.Values {
		for k, v := range band {
			level[k] += v
			tops[b] = append(tops[b], vg.Point{X: x(s.Edges[k]), Y: y(level[k])}, vg.Point{X: x(s.Edges[k+1]), Y: y(level[k])})
		}
	}
	// Each band is painted down to zero, the highest first, which leaves no seams.
	for b, top := range slices.Backward(tops) {
		c.FillPolygon(s.Colors[b], append(top, vg.Point{X: top[len(top)-1].X, Y: y(0)}, vg.Point{X: top[0].X, Y: y(0)}))
	}
	if s.marked {
		s.mark(c, tops)
	}
}

// mark puts each band's marker where it has most room, in each of a few stretches.
func (s Stack) mark(c draw.Canvas, tops [][]vg.Point) {
	const stretch = 70 // points
	floor := slices.Clone(tops[0])
	for k := range floor {
		floor[k].Y = c.Min.Y
	}
	for b, top := range tops {
		stretches := 1 + int(c.Size().X/stretch)
		places, most := make([]vg.Point, stretches), make([]vg.Length, stretches)
		from, to := c.Min.X+2*badgeRadius, c.Max.X-2*badgeRadius
		if isBar := len(s.Edges) == 2; isBar {
			from = (top[0].X + top[1].X) / 2
			to = from
		}
		for x := from; x <= to; x += badgeRadius {
			low, high := roomInBand(floor, top, x)
			if part := int((x - c.Min.X) / stretch); high-low > most[part] {
				places[part], most[part] = vg.Point{X: x, Y: (low + high) / 2}, high-low
			}
		}
		for part, at := range places {
			if most[part] > 2*badgeRadius {
				badge(c, at, Marker(b+1))
			}
		}
		floor = top[:len(floor)]
	}
}

// roomInBand is what a band covers for the whole width of a badge. Its edges have two points for each step.
func roomInBand(floor, top []vg.Point, x vg.Length) (low, high vg.Length) {
	if x < top[0].X+badgeRadius || x > top[len(floor)-1].X-badgeRadius {
		return 0, 0
	}
	low, high = 0, longestSide
	for k := 0; k+1 < len(floor); k += 2 {
		if top[k].X < x+badgeRadius && top[k+1].X > x-badgeRadius {
			low, high = max(low, floor[k].Y), min(high, top[k].Y)
		}
	}
	return low, high
}

const badgeRadius = 3.4

// badge draws a marker so that it shows on any colour.
func badge(c draw.Canvas, at vg.Point, m Marker) {
	dot(c, at, badgeRadius, color.White, false)
	m.draw(c, at, ink)
}

func (s Stack) restyled(_ func(string) string, paper bool) plot.Plotter {
	s.marked = paper
	return s
}

// BandKey is the key of the band of a [Stack] that has that index.
func BandKey(label string, c color.Color, index int) Key {
	return Key{Label: label, Fill: c, marker: Marker(index + 1), marking: markedInGrey}
}

// Box is a bar, or a cell of a heat map, in the units of the axes.
type Box struct {
	X0, X1, Y0, Y1 float64
	Style          Key
	// Text is written in the box if it fits.
	Text string
	// Hint is what a page tells of it under the pointer.
	Hint string
	// Datum is what it shows, for the figure's CSV. Without one, it is taken for an upright bar from zero.
	Datum Datum
	// showsSign keeps the minus of a Text that does not fit, since grey cannot tell a heat map's two sides.
	showsSign bool
}

// Boxes is a layer of boxes.
type Boxes []Box

// Plot implements [plot.Plotter].
func (boxes Boxes) Plot(c draw.Canvas, p *plot.Plot) {
	x, y := p.Transforms(&c)
	const size = leastSize
	fits := true
	for _, b := range boxes {
		end := group(c, "data-tip", b.Hint)
		box(c, b.Style.Fill, b.Style.Line, x(b.X0), y(b.Y0), x(b.X1), y(b.Y1))
		end()
		fits = fits && (b.Text == "" || y(b.Y1)-y(b.Y0) >= size+1 && x(b.X1)-x(b.X0) >= textWidth(b.Text, size)+1)
	}
	for _, b := range boxes {
		style, at := lettering{size, ink, centred}, vg.Point{X: x((b.X0 + b.X1) / 2), Y: y((b.Y0 + b.Y1) / 2)}
		if b.Text != "" && lightness(b.Style.Fill) < 0.47 {
			style.color = color.White
		}
		if fits && b.Text != "" {
			style.write(c, at.Sub(vg.Point{Y: middle * size}), b.Text)
		} else if b.showsSign && strings.HasPrefix(b.Text, "-") {
			c.StrokeLine2(draw.LineStyle{Color: style.color, Width: 0.6}, at.X-2, at.Y, at.X+2, at.Y)
		}
	}
}

func (boxes Boxes) restyled(short func(string) string, paper bool) plot.Plotter {
	boxes = slices.Clone(boxes)
	for k, b := range boxes {
		boxes[k].Style, boxes[k].showsSign = b.Style.in(paper), paper
		boxes[k].Style.Label, boxes[k].Datum.Series = short(b.Style.Label), short(b.Datum.Series)
	}
	return boxes
}

// Blank is the key of an area that is left empty.
func Blank(label string) Key {
	return Key{Label: label, Fill: color.White, Line: draw.LineStyle{Color: Grey, Width: 0.5}}
}

// Bar is the style of a bar. A dashed one is pale, with a dashed outline.
func Bar(label string, c color.Color, dash Dash) Key {
	if dash == Solid {
		return Key{Label: label, Fill: c}
	}
	return Key{Label: label, Fill: blend(color.White, c, 0.25), Line: draw.LineStyle{Color: c, Width: 0.5, Dashes: []vg.Length{2, 1}}}
}
