package chart

import (
	"image"
	"image/color"
	"math"
	"slices"
)

// levels is in how many steps paint covers a pixel.
const levels = 8

// picture is pixels of one byte, which index a palette. A chart has few colours, so this is a third of
// the work and the file of true colour. Paints are exact, and so nearly are their smooth edges on white.
// Where two paints meet, an edge takes the nearest colour that there is room for.
type picture struct {
	width, height int
	pixels        []uint8
	// palette begins with white.
	palette []color.RGBA
	paints  map[color.RGBA]*paint
	// crossings counts the colours that were added for one paint's edge on another.
	crossings int
}

// paint is a colour of the palette, and what it makes of others that it partly covers.
type paint struct {
	index uint8
	// over has an index plus 1, or zero until that is needed.
	over [256][levels]uint16
}

// The palette's limits. The room between the first two is for paints.
const (
	mostColours   = 256
	mostWithEdges = 236
	mostCrossings = 90
)

// reset makes the picture white.
func (p *picture) reset(width, height int) {
	p.width, p.height, p.crossings = width, height, 0
	p.pixels = slices.Grow(p.pixels[:0], width*height)[:width*height]
	clear(p.pixels)
	p.palette, p.paints = append(p.palette[:0], opaque(color.White)), map[color.RGBA]*paint{}
}

// indexOf finds a colour within some distance, or else adds it if that is allowed, or else takes the nearest.
func (p *picture) indexOf(c color.RGBA, within int, mayAdd bool) uint8 {
	nearest, least := 0, math.MaxInt
	for k, other := range p.palette {
		r, g, b := int(c.R)-int(other.R), int(c.G)-int(other.G), int(c.B)-int(other.B)
		if distance := r*r + g*g + b*b; distance < least {
			nearest, least = k, distance
		}
	}
	if least > within*within && mayAdd {
		nearest, p.palette = len(p.palette), append(p.palette, c)
	}
	return uint8(nearest)
}

func (p *picture) paintOf(c color.RGBA) *paint {
	if p.paints[c] == nil {
		p.paints[c] = &paint{index: p.indexOf(c, 0, len(p.palette) < mostColours)}
	}
	return p.paints[c]
}

// cover paints so many levels of the pixel at an offset.
func (p *picture) cover(at int, with *paint, level uint8) {
	if level >= levels {
		p.pixels[at] = with.index
		return
	}
	known := &with.over[p.pixels[at]][level]
	if *known == 0 {
		*known = 1 + uint16(p.mix(p.pixels[at], with.index, level))
	}
	p.pixels[at] = uint8(*known - 1)
}

func (p *picture) mix(under, over, level uint8) uint8 {
	mixed := opaque(blend(p.palette[under], p.palette[over], float64(level)/levels))
	before := len(p.palette)
	if level == 0 {
		return under
	} else if onWhite := under == 0; onWhite {
		return p.indexOf(mixed, 4, before < mostWithEdges)
	}
	index := p.indexOf(mixed, 22, before < mostWithEdges && p.crossings < mostCrossings)
	p.crossings += len(p.palette) - before
	return index
}

// fill paints whole pixels.
func (p *picture) fill(r image.Rectangle, with *paint) {
	r = r.Intersect(image.Rect(0, 0, p.width, p.height))
	if r.Empty() {
		return
	}
	first := p.pixels[r.Min.Y*p.width+r.Min.X:][:r.Dx()]
	first[0] = with.index
	for done := 1; done < len(first); done *= 2 {
		copy(first[done:], first[:done])
	}
	for y := r.Min.Y + 1; y < r.Max.Y; y++ {
		copy(p.pixels[y*p.width+r.Min.X:], first)
	}
}
