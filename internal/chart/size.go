package chart

import (
	"cmp"
	"errors"
	"regexp"
	"strconv"
	"strings"

	"gonum.org/v1/plot/vg"
)

// The sizes that a figure can have. The least holds two axes with text of 7 points, and the most is a poster.
const (
	leastWidth  = 2 * vg.Inch
	leastHeight = 1.25 * vg.Inch
	longestSide = 30 * vg.Inch
)

var lengthUnits = map[string]vg.Length{"in": vg.Inch, "cm": vg.Centimeter, "mm": vg.Millimeter, "pt": 1}

var sizePattern = regexp.MustCompile(`^([\d.]+) *(in|cm|mm|pt)? *[x×] *([\d.]+) *(in|cm|mm|pt)$`)

// ParseSize reads a width and a height, as in 3.5x2.5in or 9cm x 6cm.
func ParseSize(written string) (vg.Point, error) {
	parts := sizePattern.FindStringSubmatch(strings.ToLower(strings.TrimSpace(written)))
	if parts == nil {
		return vg.Point{}, errSizeSyntax
	}
	width, widthErr := strconv.ParseFloat(parts[1], 64)
	height, heightErr := strconv.ParseFloat(parts[3], 64)
	if widthErr != nil || heightErr != nil {
		return vg.Point{}, errSizeSyntax
	}
	size := vg.Point{
		X: vg.Length(width) * lengthUnits[cmp.Or(parts[2], parts[4])], Y: vg.Length(height) * lengthUnits[parts[4]],
	}
	return size, CheckSize(size)
}

var errSizeSyntax = errors.New("want a width and a height in in, cm, mm or pt, as in 3.5x2.5in or 9x6cm")

// CheckSize returns an error for a size that no figure can have.
func CheckSize(size vg.Point) error {
	if !(size.X >= leastWidth && size.Y >= leastHeight) {
		return errors.New("want at least 2x1.25in (5.1x3.2cm), which text of 7 points needs")
	}
	if max(size.X, size.Y) > longestSide {
		return errors.New("want at most 30in (76cm) on a side")
	}
	return nil
}
