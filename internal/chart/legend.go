package chart

import (
	"image/color"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const (
	sampleWidth = 22 // points
	keyGap      = 12
	keyHeight   = 12
)

// Key is an entry of the legend: a line, or else a patch of colour.
type Key struct {
	Label string
	// Fallback replaces a label that the built-in font cannot draw, in PNG and PDF.
	Fallback string
	Line     draw.LineStyle
	Fill     color.Color

	round, hollow bool
}

// legend is keys flowed into rows.
type legend struct {
	keys []Key
	at   []vg.Point // each key's offset from the left, and its row
	rows int
}

func newLegend(keys []Key, width vg.Length, anyGlyph bool) legend {
	var l legend
	x := width
	for _, key := range keys {
		if key.Fallback != "" && !anyGlyph && missing(key.Label) > 0 {
			key.Label = key.Fallback
		}
		key.Label = shorten(key.Label, smallSize, min(width-sampleWidth-4, 210))
		need := key.sample() + 4 + textWidth(key.Label, smallSize)
		if x+need > width {
			x, l.rows = 0, l.rows+1
		}
		l.keys, l.at = append(l.keys, key), append(l.at, vg.Point{X: x, Y: vg.Length(l.rows)})
		x += need + keyGap
	}
	return l
}

func (k Key) sample() vg.Length {
	if k.Fill != nil {
		return sampleWidth / 2
	}
	return sampleWidth
}

func (l legend) height() vg.Length {
	if l.rows == 0 {
		return 0
	}
	return vg.Length(l.rows*keyHeight + 5)
}

// draw puts the legend at the foot of c.
func (l legend) draw(c draw.Canvas) {
	style := textStyle(smallSize, ink)
	style.YAlign = draw.YCenter
	for i, key := range l.keys {
		x, y := c.Min.X+l.at[i].X, c.Min.Y+(vg.Length(l.rows)-l.at[i].Y+0.5)*keyHeight
		key.drawSample(c, x, y)
		c.FillText(style, vg.Point{X: x + key.sample() + 4, Y: y + 1}, key.Label)
	}
}

func (k Key) drawSample(c draw.Canvas, x, y vg.Length) {
	switch {
	case k.round:
		dot(c, vg.Point{X: x + k.sample() - 3, Y: y}, 3, k.Fill, k.hollow)
	case k.Fill != nil:
		box(c, k.Fill, k.Line, x, y-3.5, x+k.sample(), y+3.5)
	default:
		c.StrokeLine2(k.Line, x, y, x+sampleWidth, y)
	}
}

// box fills a rectangle, and outlines it if the style has a width.
func box(c draw.Canvas, fill color.Color, outline draw.LineStyle, x0, y0, x1, y1 vg.Length) {
	corners := []vg.Point{{X: x0, Y: y0}, {X: x1, Y: y0}, {X: x1, Y: y1}, {X: x0, Y: y1}}
	c.FillPolygon(fill, corners)
	if outline.Width > 0 {
		c.StrokeLines(outline, append(corners, corners[0]))
	}
}
