package chart

import (
	"image/color"
	"math"
	"strings"
	"sync"
	"unicode/utf8"

	xfont "golang.org/x/image/font"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/bsm-backtest/backtest/internal/text"
)

// The sizes of text, in points. None is below leastSize, which journals ask for.
const (
	titleSize  = 11
	labelSize  = 9
	smallSize  = 8
	leastSize  = 7
	lineHeight = 1.3
	// middle is the height of a figure's centre above its baseline, as a share of the size.
	middle = 0.35
)

var typeface = sync.OnceValue(func() font.Face {
	return font.DefaultCache.Lookup(font.Font{Typeface: "Liberation", Variant: "Sans"}, 1)
})

// glyphWidth is a character's, as a share of the size. It reports whether the built-in font has it.
func glyphWidth(r rune) (share float64, found bool) {
	var buffer sfnt.Buffer
	face := typeface().Face
	index, err := face.GlyphIndex(&buffer, r)
	if index == 0 || err != nil {
		return 1.05, false // a viewer draws it in another font
	}
	em := fixed.I(int(face.UnitsPerEm()))
	width, _ := face.GlyphAdvance(&buffer, index, em, xfont.HintingNone) // the glyph is there
	return float64(width) / float64(em), true
}

var asciiWidths = sync.OnceValue(func() []float64 {
	widths := make([]float64, utf8.RuneSelf)
	for r := range widths {
		widths[r], _ = glyphWidth(rune(r))
	}
	return widths
})

// advance is [glyphWidth], and quick for the usual characters.
func advance(r rune) float64 {
	if r < utf8.RuneSelf {
		return asciiWidths()[r]
	}
	share, _ := glyphWidth(r)
	return share
}

// lacksGlyphs reports whether s has a character that the built-in font lacks.
func lacksGlyphs(s string) bool {
	return strings.ContainsFunc(s, func(r rune) bool {
		if r >= ' ' && r <= '~' {
			return false
		}
		_, found := glyphWidth(r)
		return !found
	})
}

func textWidth(s string, size vg.Length) vg.Length {
	base, exponent := splitExponent(s)
	total := 0.0
	for _, r := range base {
		total += advance(r)
	}
	if exponent == "" {
		return vg.Length(total) * size
	}
	return vg.Length(total)*size + textWidth(exponent, leastSize)
}

// lettering is how some text is set.
type lettering struct {
	size  vg.Length
	color color.Color
	// align is the share of the text that lies before its anchor.
	align vg.Length
}

// The alignments besides the left.
const (
	centred = 0.5
	right   = 1
)

// write sets text on a baseline. Superscripts at its end become raised figures, since the font lacks some.
func (l lettering) write(c draw.Canvas, at vg.Point, s string) {
	at.X -= l.align * textWidth(s, l.size)
	base, exponent := splitExponent(s)
	face := typeface()
	c.SetColor(l.color)
	if face.Font.Size = l.size; base != "" {
		c.FillString(face, at, base)
	}
	if face.Font.Size = leastSize; exponent != "" {
		c.FillString(face, at.Add(vg.Point{X: textWidth(base, l.size), Y: 0.33 * l.size}), exponent)
	}
}

// writeUpward is write for text that is read from below.
func (l lettering) writeUpward(c draw.Canvas, at vg.Point, s string) {
	c.Push()
	c.Rotate(math.Pi / 2)
	l.write(c, vg.Point{X: at.Y, Y: -at.X}, s)
	c.Pop()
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
	lines := wrap(string(m), smallSize, c.Size().X)
	at := c.Center().Add(vg.Point{Y: (vg.Length(len(lines)-1)*lineHeight/2 - middle) * smallSize})
	for _, line := range lines {
		lettering{smallSize, faintInk, centred}.write(c, at, line)
		at.Y -= lineHeight * smallSize
	}
}
