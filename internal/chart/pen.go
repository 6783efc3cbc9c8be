package chart

import (
	"image"
	"image/color"

	"gonum.org/v1/plot/vg"
)

// pen is the state that the canvases for SVG and PNG share. It has the part of [vg.Canvas] that figures
// use: a rotation is a quarter turn, and for text alone.
type pen struct {
	penState
	saved []penState
}

type penState struct {
	color     color.RGBA
	lineWidth vg.Length
	dashes    []vg.Length
	rotated   bool
}

func (p *pen) SetLineWidth(w vg.Length)               { p.lineWidth = w }
func (p *pen) SetLineDash(d []vg.Length, _ vg.Length) { p.dashes = d }
func (p *pen) Rotate(float64)                         { p.rotated = true }
func (p *pen) Push()                                  { p.saved = append(p.saved, p.penState) }
func (*pen) Translate(vg.Point)                       {}
func (*pen) Scale(_, _ float64)                       {}
func (*pen) DrawImage(vg.Rectangle, image.Image)      {}

func (p *pen) Pop() {
	last := len(p.saved) - 1
	p.penState, p.saved = p.saved[last], p.saved[:last]
}

func (p *pen) SetColor(to color.Color) {
	if to == nil {
		to = color.Black
	}
	p.color = opaque(to)
}

// anchor is where on the figure some text begins.
func (p *pen) anchor(at vg.Point) vg.Point {
	if p.rotated {
		return vg.Point{X: -at.Y, Y: at.X}
	}
	return at
}

func opaque(c color.Color) color.RGBA {
	r, g, b, _ := c.RGBA()
	return color.RGBA{R: uint8(r >> 8), G: uint8(g >> 8), B: uint8(b >> 8), A: 0xff}
}
