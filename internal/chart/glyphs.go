package chart

import (
	"image"
	"math"
	"sync"

	xfont "golang.org/x/image/font"
	"golang.org/x/image/math/fixed"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
)

// phases is at how many places within a pixel a glyph can begin.
const phases = 3

// glyphKey is a character at a size in pixels, which begins some phases into a pixel.
type glyphKey struct {
	character rune
	size      float64
	phase     int
}

// glyphDot is a pixel that a glyph covers, from its origin.
type glyphDot struct {
	x, y  int16
	level uint8
}

// glyphs keeps each glyph that was drawn, for all pictures.
var glyphs = struct {
	sync.Mutex
	faces map[float64]xfont.Face
	dots  map[glyphKey][]glyphDot
}{faces: map[float64]xfont.Face{}, dots: map[glyphKey][]glyphDot{}}

// mostGlyphs bounds what a server keeps.
const mostGlyphs = 20_000

func glyphDots(key glyphKey) []glyphDot {
	glyphs.Lock()
	defer glyphs.Unlock()
	dots, known := glyphs.dots[key]
	if known {
		return dots
	}
	if glyphs.faces[key.size] == nil {
		face := typeface()
		face.Font.Size = vg.Length(key.size)
		glyphs.faces[key.size] = face.FontFace(float64(vg.Inch))
	}
	origin := fixed.Point26_6{X: fixed.Int26_6(64 * key.phase / phases)}
	bounds, mask, from, _, _ := glyphs.faces[key.size].Glyph(origin, key.character) // or else the empty box
	if alpha, drawn := mask.(*image.Alpha); drawn {
		for y := range bounds.Dy() {
			for x := range bounds.Dx() {
				if level := (int(alpha.AlphaAt(from.X+x, from.Y+y).A)*levels + 127) / 255; level > 0 {
					dots = append(dots, glyphDot{int16(bounds.Min.X + x), int16(bounds.Min.Y + y), uint8(level)})
				}
			}
		}
	}
	if len(glyphs.dots) >= mostGlyphs {
		clear(glyphs.dots)
	}
	glyphs.dots[key] = dots
	return dots
}

func (c *rasterCanvas) FillString(face font.Face, at vg.Point, s string) {
	origin, with := c.place(c.anchor(at)), c.paintOf(c.color)
	size := float64(face.Font.Size) * c.scale
	// Along is the way that the text runs, and baseline the place across it.
	along, baseline := origin.x, int(math.Round(origin.y))
	if c.rotated {
		along, baseline = -origin.y, int(math.Round(origin.x))
	}
	for _, character := range s {
		whole := math.Floor(along)
		for _, d := range glyphDots(glyphKey{character, size, int((along - whole) * phases)}) {
			x, y := int(whole)+int(d.x), baseline+int(d.y)
			if c.rotated {
				x, y = y, -x-1
			}
			if x >= 0 && x < c.width && y >= 0 && y < c.height {
				c.cover(y*c.width+x, with, d.level)
			}
		}
		along += size * advance(character)
	}
}
