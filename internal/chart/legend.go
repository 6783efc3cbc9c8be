package chart

import (
	"image/color"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Key is an entry of the legend: a line, or else a patch of colour.
type Key struct {
	Label string
	// Fallback replaces a label that the built-in font cannot draw, in PNG and PDF.
	Fallback string
	Line     draw.LineStyle
	Fill     color.Color

	round, hollow bool
	marker        Marker
	marking       marking
	// paperFill, if set, replaces Fill for a paper.
	paperFill color.Color
}

// isOfLargeDots reports whether it is the key of some points, other than the pale ones behind them.
func (k Key) isOfLargeDots() bool { return k.round && k.Fill != Pale }

// InGroup gives the key of one of a group of bars its own shade of grey, for a paper.
func (k Key) InGroup(place, bars int) Key {
	k.paperFill = withLightness(k.Fill, 0.15+0.65*float64(place)/float64(max(1, bars-1)))
	return k
}

// in settles how the key is drawn in a style.
func (k Key) in(paper bool) Key {
	if k.marking = k.marking.in(paper); paper && k.paperFill != nil {
		k.Fill = k.paperFill
	}
	return k
}

// longestKey is the width, in points, at which a key's label is shortened.
const longestKey = 210

// legend is keys in rows.
type legend struct {
	keys []Key
	// size is that of the text. Samples, gaps and rows follow it.
	size vg.Length
	at   []vg.Point // each key's offset from the left, and its row
	rows int
	// cut is set if a label was shortened for want of room.
	cut bool
}

func (l legend) rowHeight() vg.Length { return 3*l.size - 12.5 }
func (l legend) gap() vg.Length       { return 5*l.size - 29 }

// sample is the width of a key's sample.
func (l legend) sample(k Key) vg.Length {
	if line := 6*l.size - 26; k.Fill == nil || k.marking == marked {
		return line
	}
	return l.size + 2
}

func (l legend) width(k Key) vg.Length { return l.sample(k) + 3 + textWidth(k.Label, l.size) }

func newLegend(keys []Key, size, width vg.Length, anyGlyph bool) legend {
	l := legend{size: size}
	x := width
	for _, key := range keys {
		if key.Fallback != "" && !anyGlyph && lacksGlyphs(key.Label) {
			key.Label = key.Fallback
		}
		l.cut = l.cut || l.width(key) > width
		key.Label = shorten(key.Label, size, min(width-l.sample(key)-3, longestKey))
		if x+l.width(key) > width {
			x, l.rows = 0, l.rows+1
		}
		l.keys, l.at = append(l.keys, key), append(l.at, vg.Point{X: x, Y: vg.Length(l.rows - 1)})
		x += l.width(key) + l.gap()
	}
	if l.rows > 1 {
		l.alignInColumns(width)
	}
	return l
}

// alignInColumns lines the keys up, if that takes no more rows.
func (l *legend) alignInColumns(width vg.Length) {
	columns := (len(l.keys) + l.rows - 1) / l.rows
	edges := make([]vg.Length, columns+1)
	for column := range columns {
		for k := column; k < len(l.keys); k += columns {
			edges[column+1] = max(edges[column+1], edges[column]+l.width(l.keys[k])+l.gap())
		}
	}
	if edges[columns]-l.gap() > width {
		return
	}
	for k := range l.keys {
		l.at[k] = vg.Point{X: edges[k%columns], Y: vg.Length(k / columns)}
	}
	l.rows = (len(l.keys) + columns - 1) / columns
}

func (l legend) height() vg.Length {
	if l.rows == 0 {
		return 0
	}
	return vg.Length(l.rows)*l.rowHeight() + l.size/2
}

// draw puts the legend's lower left corner at a point.
func (l legend) draw(c draw.Canvas, corner vg.Point) {
	for i, key := range l.keys {
		at := corner.Add(vg.Point{X: l.at[i].X, Y: (vg.Length(l.rows) - l.at[i].Y - 0.5) * l.rowHeight()})
		l.drawSample(c, key, at)
		words := at.Add(vg.Point{X: l.sample(key) + 3, Y: -middle * l.size})
		lettering{size: l.size, color: ink}.write(c, words, key.Label)
	}
}

// drawSample draws from a point on its left, half way up.
func (l legend) drawSample(c draw.Canvas, k Key, at vg.Point) {
	width, half := l.sample(k), 0.42*l.size
	switch {
	case k.round && k.marker != 0:
		k.marker.draw(c, vg.Point{X: at.X + width - 3, Y: at.Y}, k.Fill)
	case k.round:
		dot(c, vg.Point{X: at.X + width - 3, Y: at.Y}, 3, k.Fill, k.hollow)
	case k.Fill != nil:
		box(c, k.Fill, k.Line, at.X, at.Y-half, at.X+width, at.Y+half)
		if k.marking == marked {
			badge(c, at.Add(vg.Point{X: width / 2}), k.marker)
		}
	default:
		c.StrokeLine2(k.Line, at.X, at.Y, at.X+width, at.Y)
		if k.marking == marked {
			k.marker.draw(c, at.Add(vg.Point{X: width / 2}), k.Line.Color)
		}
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
