package chart

import (
	"encoding/hex"
	"fmt"
	"html"
	"image/color"
	"io"
	"math"
	"strconv"

	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/bsm-backtest/backtest/internal/text"
)

// SVG writes the figure as a file, in points. Its text stays text.
func (f *Figure) SVG(w io.Writer) error {
	element, err := f.Element()
	if err == nil {
		_, err = io.WriteString(w, `<?xml version="1.0"?>`+"\n<!-- Drawn by backtest -->\n"+element+"\n")
	}
	return err
}

// Element is the whole figure as an SVG element.
func (f *Figure) Element() (string, error) {
	l, err := f.fit(true)
	if err != nil {
		return "", err
	}
	canvas := newSVGCanvas(l.size.Y, true)
	l.draw(draw.NewCanvas(canvas, l.size.X, l.size.Y))
	// Arial and Helvetica have the same widths as Liberation Sans, which few viewers have.
	return fmt.Sprintf(`<svg width="%.6gpt" height="%.6gpt" viewBox="0 0 %.6g %.6g" `+
		`xmlns="http://www.w3.org/2000/svg" font-family="Liberation Sans,Arial,Helvetica,sans-serif" `+
		`stroke-linejoin="round"><title>%s</title><rect width="100%%" height="100%%" fill="#ffffff"/>%s</svg>`,
		l.size.X, l.size.Y, l.size.X, l.size.Y, escaped(f.Title), canvas.out), nil
}

func escaped(s string) string { return html.EscapeString(text.Clean(s)) }

// Hex writes a colour as CSS does.
func Hex(c color.Color) string { return string(appendHex(nil, opaque(c))) }

func appendHex(out []byte, c color.RGBA) []byte {
	return hex.AppendEncode(append(out, '#'), []byte{c.R, c.G, c.B})
}

// grain is how many steps of an SVG's coordinates make a point.
const grain = 10

// svgCanvas is a [vg.Canvas] that writes short, relative coordinates. An arc is a whole circle.
type svgCanvas struct {
	pen
	out    []byte
	height vg.Length
	// standsAlone is set for a whole figure, whose unit is a point. For part of a page it is a step.
	standsAlone bool
}

func newSVGCanvas(height vg.Length, standsAlone bool) *svgCanvas {
	return &svgCanvas{height: height, standsAlone: standsAlone}
}

func steps(l vg.Length) int64 { return int64(math.Round(float64(grain * l))) }

func (c *svgCanvas) place(p vg.Point) (x, y int64) { return steps(p.X), steps(c.height - p.Y) }

func (c *svgCanvas) add(parts ...string) {
	for _, part := range parts {
		c.out = append(c.out, part...)
	}
}

// numbers writes some words, and then numbers of steps with what must separate them.
func (c *svgCanvas) numbers(before string, values ...int64) {
	c.out = append(c.out, before...)
	for k, v := range values {
		if v < 0 {
			c.out, v = append(c.out, '-'), -v
		} else if k > 0 || before == "" {
			c.out = append(c.out, ' ')
		}
		if !c.standsAlone {
			c.out = strconv.AppendInt(c.out, v, 10)
		} else if c.out = strconv.AppendInt(c.out, v/grain, 10); v%grain > 0 {
			c.out = append(c.out, '.', byte('0'+v%grain))
		}
	}
}

func (c *svgCanvas) paint(before string) { c.out = appendHex(append(c.out, before...), c.color) }

func (c *svgCanvas) Stroke(path vg.Path) {
	if c.lineWidth <= 0 {
		return
	}
	c.paint(`<path fill="none" stroke="`)
	c.numbers(`" stroke-width="`, steps(c.lineWidth))
	if len(c.dashes) == 2 {
		c.numbers(`" stroke-dasharray="`, steps(c.dashes[0]), steps(c.dashes[1]))
	}
	c.endPath(path)
}

func (c *svgCanvas) Fill(path vg.Path) {
	c.paint(`<path fill="`)
	c.endPath(path)
}

func (c *svgCanvas) endPath(path vg.Path) {
	c.add(`" d="`)
	c.pathData(path)
	c.add(`"/>`)
}

func (c *svgCanvas) pathData(path vg.Path) {
	var penX, penY int64
	command := ""
	for _, part := range path {
		x, y := c.place(part.Pos)
		switch part.Type {
		case vg.ArcComp:
			r := steps(part.Radius)
			for _, across := range []int64{-2 * r, 2 * r} {
				c.numbers("a", r, r)
				c.numbers(" 0 0 0 ", across, 0)
			}
		case vg.CloseComp:
			c.add("z")
		case vg.MoveComp:
			c.numbers("M", x, y)
			command = "l"
		default:
			c.numbers(command, x-penX, y-penY)
			command = ""
		}
		penX, penY = x, y
	}
}

func (c *svgCanvas) FillString(face font.Face, at vg.Point, s string) {
	x, y := c.place(c.anchor(at))
	c.numbers(`<text x="`, x)
	c.numbers(`" y="`, y)
	c.numbers(`" font-size="`, steps(face.Font.Size))
	c.paint(`" fill="`)
	if c.rotated {
		c.numbers(`" transform="rotate(-90 `, x, y)
		c.add(")")
	}
	if c.standsAlone && !lacksGlyphs(s) { // a viewer with a wider font would overrun its room
		c.numbers(`" lengthAdjust="spacingAndGlyphs" textLength="`, steps(textWidth(s, face.Font.Size)))
	}
	c.add(`">`, escaped(s), "</text>")
}
