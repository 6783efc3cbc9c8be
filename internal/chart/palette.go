package chart

import (
	"image/color"
	"math"
)

// The colours of Okabe and Ito, and some of Paul Tol's, which colour-blind readers can
// tell apart. Okabe and Ito's yellow is too pale for a line.
var (
	Blue      = rgb(0x0072b2)
	Orange    = rgb(0xe69f00)
	Green     = rgb(0x009e73)
	Purple    = rgb(0xcc79a7)
	Vermilion = rgb(0xd55e00)
	Sky       = rgb(0x56b4e9)
	Indigo    = rgb(0x332288)
	Olive     = rgb(0x999933)
	Wine      = rgb(0x882255)
	Teal      = rgb(0x44aa99)
	Rose      = rgb(0xee6677)
	Forest    = rgb(0x117733)
	Violet    = rgb(0xaa4499)
	Black     = rgb(0x000000)
	Grey      = rgb(0x777777)
	Pale      = rgb(0xc4c4c4)
)

func rgb(hex uint32) color.Color {
	return color.RGBA{R: uint8(hex >> 16), G: uint8(hex >> 8), B: uint8(hex), A: 0xff}
}

// Diverging maps −1 to vermilion, 0 to near white and 1 to blue. Its steps are too fine to see, and few
// enough for the palette of a PNG.
func Diverging(v float64) color.Color {
	const steps = 32
	v = math.Round(steps*v) / steps
	if v < 0 {
		return blend(rgb(0xf7f7f7), Vermilion, min(-v, 1))
	}
	return blend(rgb(0xf7f7f7), Blue, min(v, 1))
}

// lightness is a colour's in grey, from 0 to 1.
func lightness(c color.Color) float64 {
	grey, _ := color.GrayModel.Convert(c).(color.Gray)
	return float64(grey.Y) / 255
}

// withLightness darkens or pales a colour.
func withLightness(c color.Color, wanted float64) color.Color {
	if has := lightness(c); wanted < has {
		return blend(Black, c, wanted/has)
	} else if wanted > has {
		return blend(c, color.White, (wanted-has)/(1-has))
	}
	return c
}

func blend(from, to color.Color, share float64) color.Color {
	r0, g0, b0, _ := from.RGBA()
	r1, g1, b1, _ := to.RGBA()
	mix := func(a, b uint32) uint8 { return uint8((float64(a)*(1-share) + float64(b)*share) / 257) }
	return color.RGBA{R: mix(r0, r1), G: mix(g0, g1), B: mix(b0, b1), A: 0xff}
}
