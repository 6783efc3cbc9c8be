package chart

import (
	"image"
	"math"

	"github.com/golang/freetype/raster"
	"golang.org/x/image/math/fixed"
	"gonum.org/v1/plot/vg"

	"github.com/bsm-backtest/backtest/internal/float"
)

// rasterCanvas is a [vg.Canvas] that draws on a [picture]. Level and upright edges lie on whole pixels,
// and all others are smooth. An arc is a whole circle.
type rasterCanvas struct {
	pen
	picture
	// scale is the pixels in a point.
	scale float64
	// coverage has the levels of the line that is being drawn, which are not zero at the offsets touched.
	coverage []uint8
	touched  []int32
	polygons raster.Rasterizer
	corners  []pixel
}

// pixel is a place on the picture, from its upper left corner.
type pixel struct{ x, y float64 }

func (c *rasterCanvas) reset(size vg.Point, dotsPerInch float64) {
	c.pen, c.scale = pen{}, dotsPerInch/float64(vg.Inch)
	c.picture.reset(int(math.Round(float64(size.X)*c.scale)), int(math.Round(float64(size.Y)*c.scale)))
	if len(c.coverage) < len(c.pixels) {
		c.coverage = make([]uint8, cap(c.pixels))
	}
	c.polygons.SetBounds(c.width, c.height)
	c.polygons.UseNonZeroWinding = true
}

func (c *rasterCanvas) place(p vg.Point) pixel {
	return pixel{float64(p.X) * c.scale, float64(c.height) - float64(p.Y)*c.scale}
}

// outline gives the corners of a path of one piece. They are valid until the next call.
func (c *rasterCanvas) outline(path vg.Path) []pixel {
	const sides = 20
	c.corners = c.corners[:0]
	for _, part := range path {
		switch part.Type {
		case vg.ArcComp:
			for _, corner := range polygon(sides, 360/sides, 1, 1) {
				c.corners = append(c.corners, c.place(part.Pos.Add(corner.Scale(part.Radius))))
			}
		case vg.CloseComp:
			c.corners = append(c.corners, c.corners[0])
		default:
			if at := c.place(part.Pos); float.Finite(at.x + at.y) {
				c.corners = append(c.corners, at)
			}
		}
	}
	return c.corners
}

// wholePixels is the rectangle between two corners, at least a pixel wide and high.
func wholePixels(a, b pixel) image.Rectangle {
	round := func(v float64) int { return int(math.Round(v)) }
	r := image.Rect(round(a.x), round(a.y), round(b.x), round(b.y))
	r.Max.X, r.Max.Y = max(r.Max.X, r.Min.X+1), max(r.Max.Y, r.Min.Y+1)
	return r
}

func isRectangle(p []pixel) bool {
	return len(p) == 5 && p[0].y == p[1].y && p[1].x == p[2].x && p[2].y == p[3].y && p[3].x == p[0].x
}

func (c *rasterCanvas) Fill(path vg.Path) {
	corners, with := c.outline(path), c.paintOf(c.color)
	if isRectangle(corners) {
		if hasArea := corners[0].x != corners[2].x && corners[0].y != corners[2].y; hasArea {
			c.fill(wholePixels(corners[0], corners[2]), with)
		}
		return
	}
	c.polygons.Clear()
	for k, p := range corners {
		if at := (fixed.Point26_6{X: fixed.Int26_6(64 * p.x), Y: fixed.Int26_6(64 * p.y)}); k == 0 {
			c.polygons.Start(at)
		} else {
			c.polygons.Add1(at)
		}
	}
	c.polygons.Rasterize(raster.PainterFunc(func(spans []raster.Span, _ bool) {
		for _, s := range spans {
			level := uint8((s.Alpha*levels + 0x8000) >> 16)
			if level == levels {
				c.fill(image.Rect(s.X0, s.Y, s.X1, s.Y+1), with)
				continue
			}
			for x := s.X0; x < s.X1; x++ {
				c.cover(s.Y*c.width+x, with, level)
			}
		}
	}))
}

func (c *rasterCanvas) Stroke(path vg.Path) {
	corners, with := c.outline(path), c.paintOf(c.color)
	if c.lineWidth <= 0 || len(corners) < 2 {
		return
	}
	half := float64(c.lineWidth) * c.scale / 2
	if len(corners) == 2 && len(c.dashes) == 0 && c.rule(corners[0], corners[1], half, with) {
		return
	}
	if len(c.dashes) == 2 {
		c.traceDashes(corners, half)
	} else {
		for k := 1; k < len(corners); k++ {
			c.trace(corners[k-1], corners[k], half)
		}
	}
	for _, at := range c.touched {
		c.cover(int(at), with, c.coverage[at])
		c.coverage[at] = 0
	}
	c.touched = c.touched[:0]
}

// rule draws a level or upright line, and reports whether it was one.
func (c *rasterCanvas) rule(a, b pixel, half float64, with *paint) bool {
	half = max(1, math.Round(2*half)) / 2
	switch {
	case a.y == b.y:
		c.fill(wholePixels(pixel{a.x, a.y - half}, pixel{b.x, b.y + half}), with)
	case a.x == b.x:
		c.fill(wholePixels(pixel{a.x - half, a.y}, pixel{b.x + half, b.y}), with)
	default:
		return false
	}
	return true
}

// traceDashes traces the dashes along some corners. Their round ends count towards their length.
func (c *rasterCanvas) traceDashes(corners []pixel, half float64) {
	period := float64(c.dashes[0]+c.dashes[1]) * c.scale
	dash := max(0.1, float64(c.dashes[0])*c.scale-2*half)
	start := 0.0 // of the next dash, from the corner before
	for k := 1; k < len(corners); k++ {
		a, b := corners[k-1], corners[k]
		length := math.Hypot(b.x-a.x, b.y-a.y)
		along := func(d float64) pixel {
			share := min(max(d/length, 0), 1)
			return pixel{a.x + share*(b.x-a.x), a.y + share*(b.y-a.y)}
		}
		for ; start < length && length > 0; start += period {
			c.trace(along(start), along(start+dash), half)
			if start+dash > length {
				break // it goes on around the corner
			}
		}
		start -= length
	}
}

// trace raises the coverage of the pixels that are within half a line's width of a segment.
func (c *rasterCanvas) trace(a, b pixel, half float64) {
	reach := half + 0.5
	dx, dy := b.x-a.x, b.y-a.y
	perSquare := 1 / (dx*dx + dy*dy + 1e-12)
	left, right := max(0, min(a.x, b.x)-reach), min(float64(c.width), max(a.x, b.x)+reach)
	top, bottom := max(0, min(a.y, b.y)-reach), min(float64(c.height), max(a.y, b.y)+reach)
	slope, spread := 0.0, math.Inf(1) // of the pixels of a row that can be within reach
	if math.Abs(dy) > 1e-6 {
		slope = dx / dy
		spread = reach * math.Sqrt(1+slope*slope)
	}
	for y := int(top + 0.5); y < int(bottom+0.5); y++ {
		down := float64(y) + 0.5 - a.y
		centre := a.x + slope*down
		from, to := left, right
		if centre-spread > from {
			from = centre - spread
		}
		if centre+spread < to {
			to = centre + spread
		}
		for x, end := int(from+0.5), int(to+0.5); x < end; x++ {
			across := float64(x) + 0.5 - a.x
			share := (across*dx + down*dy) * perSquare
			if share < 0 {
				share = 0
			} else if share > 1 {
				share = 1
			}
			offX, offY := across-share*dx, down-share*dy
			level := int((reach-math.Sqrt(offX*offX+offY*offY))*levels + 0.5)
			if at := y*c.width + x; level > int(c.coverage[at]) {
				if c.coverage[at] == 0 {
					c.touched = append(c.touched, int32(at))
				}
				c.coverage[at] = uint8(min(level, levels))
			}
		}
	}
}
