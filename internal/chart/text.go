package chart

import (
	"strings"

	"golang.org/x/image/font/sfnt"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/bsm-backtest/backtest/internal/text"
)

func face(size vg.Length) font.Face { return font.DefaultCache.Lookup(textStyle(size, ink).Font, size) }

// missing counts the characters of s that the built-in font lacks.
func missing(s string) (count int) {
	var buffer sfnt.Buffer
	glyphs := face(1).Face
	for _, r := range s {
		if r < ' ' || r > '~' {
			if index, err := glyphs.GlyphIndex(&buffer, r); index == 0 || err != nil {
				count++
			}
		}
	}
	return count
}

// textWidth allows a full em for each character that a viewer draws in another font.
func textWidth(s string, size vg.Length) vg.Length {
	f := face(size)
	return f.Width(s) + vg.Length(missing(s))*size*0.3
}

// shorten cuts the middle out of s until it fits.
func shorten(s string, size, width vg.Length) string {
	short := text.Short(s, 200)
	for columns := text.Width(short); columns > 4 && textWidth(short, size) > width; columns-- {
		short = text.Short(s, columns)
	}
	return short
}

func wrap(s string, size, width vg.Length) (lines []string) {
	for word := range strings.FieldsSeq(text.Clean(s)) {
		if last := len(lines) - 1; last >= 0 && textWidth(lines[last]+" "+word, size) <= width {
			lines[last] += " " + word
		} else {
			lines = append(lines, shorten(word, size, width))
		}
	}
	return lines
}

// Message is a layer that says why a panel is empty.
type Message string

// Plot implements [plot.Plotter].
func (m Message) Plot(c draw.Canvas, _ *plot.Plot) {
	style := textStyle(labelSize, faintInk)
	style.XAlign, style.YAlign = draw.XCenter, draw.YCenter
	c.FillText(style, c.Center(), string(m))
}
