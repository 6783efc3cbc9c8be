package chart

import (
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Point is a dot with a label.
type Point struct {
	X, Y float64
	// Hint is what a page tells of it under the pointer.
	Label, Hint   string
	Color         color.Color
	Small, Hollow bool
}

// Points are dots. The earlier ones lie on top, and have the first pick of room
// for their labels. A label that finds none is left out.
type Points []Point

// mostLabels is how many labels are tried.
const mostLabels = 60

// Range returns axes that enclose the points and a line.
func (points Points) Range(line Line) (x, y Axis) {
	xs, ys := Line{Y: slices.Clone(line.X)}, Line{Y: slices.Clone(line.Y)}
	for _, p := range points {
		xs.Y, ys.Y = append(xs.Y, p.X), append(ys.Y, p.Y)
	}
	x, y = Range([]Line{xs}), Range([]Line{ys})
	x.Max += 0.04 * (x.Max - x.Min)
	return x, y
}

func (p Point) radius() vg.Length {
	if p.Small {
		return 2
	}
	return 3.2
}

// Mark adds points to a figure of lines, with their labels clear of those.
func (f *Figure) Mark(y Axis, points Points, lines []Line) {
	panel := &f.Panels[0]
	panel.Layers = slices.DeleteFunc(panel.Layers, func(layer plot.Plotter) bool { _, empty := layer.(Message); return empty })
	panel.Y, panel.Layers = y, append(panel.Layers, scatter{points, lines})
}

type scatter struct {
	points Points
	avoid  []Line
}

func (s scatter) Plot(c draw.Canvas, p *plot.Plot) {
	x, y := p.Transforms(&c)
	points := s.points
	places, taken := make([]vg.Point, len(points)), make([]vg.Rectangle, len(points))
	radii := make([]vg.Length, len(points))
	for i, point := range points {
		places[i], radii[i] = vg.Point{X: x(point.X), Y: y(point.Y)}, point.radius()
		for _, above := range places[:min(i, mostLabels)] {
			if !point.Small && math.Hypot(float64(above.X-places[i].X), float64(above.Y-places[i].Y)) < 1.5 {
				radii[i] += 1.6 // so that it shows around the one on top
			}
		}
		reach := vg.Point{X: radii[i], Y: radii[i]}
		taken[i] = vg.Rectangle{Min: places[i].Sub(reach), Max: places[i].Add(reach)}
	}
	for _, l := range s.avoid {
		for k := 1; k < len(l.X); k++ {
			low, high := y(min(l.Y[k-1], l.Y[k])), y(max(l.Y[k-1], l.Y[k]))
			taken = append(taken, vg.Rectangle{Min: vg.Point{X: x(l.X[k-1]), Y: low - 2.5}, Max: vg.Point{X: x(l.X[k]), Y: high + 2.5}})
		}
	}
	for i, point := range slices.Backward(points) {
		end := group(c, "data-tip", point.Hint)
		dot(c, places[i], radii[i], point.Color, point.Hollow)
		end()
	}
	for i, point := range points[:min(len(points), mostLabels)] {
		style := textStyle(smallSize, ink)
		if point.Small {
			style = textStyle(smallSize-1.5, faintInk)
		}
		label := shorten(point.Label, style.Font.Size, 90)
		size := vg.Point{X: textWidth(label, style.Font.Size), Y: style.Font.Size}
		if room, found := findRoom(c.Rectangle, taken, places[i], size, point.Small); found && missing(label) == 0 {
			style.YAlign = draw.YCenter
			c.FillText(style, vg.Point{X: room.Min.X, Y: room.Min.Y + size.Y/2 + 0.8}, label)
			taken = append(taken, room)
		}
	}
}

// findRoom tries the places around a dot. The label of a large dot may cover small ones.
func findRoom(panel vg.Rectangle, taken []vg.Rectangle, at, size vg.Point, small bool) (vg.Rectangle, bool) {
	gap := vg.Length(6.5)
	if small {
		gap = 3.5
	}
	for _, coverSmall := range []bool{false, !small} {
		for _, offset := range []vg.Point{
			{X: gap, Y: -size.Y / 2}, {X: -gap - size.X, Y: -size.Y / 2}, {X: -size.X / 2, Y: gap}, {X: -size.X / 2, Y: -gap - size.Y},
			{X: gap / 2, Y: gap}, {X: gap / 2, Y: -gap - size.Y},
		} {
			room := vg.Rectangle{Min: at.Add(offset), Max: at.Add(offset).Add(size)}
			inside := room.Min.X >= panel.Min.X && room.Max.X <= panel.Max.X && room.Min.Y >= panel.Min.Y && room.Max.Y <= panel.Max.Y+4
			blocked := slices.ContainsFunc(taken, func(r vg.Rectangle) bool {
				return overlaps(r, room) && (!coverSmall || r.Size().Y > 4.5)
			})
			if inside && !blocked {
				return room, true
			}
		}
	}
	return vg.Rectangle{}, false
}

func overlaps(a, b vg.Rectangle) bool {
	return a.Min.X < b.Max.X && b.Min.X < a.Max.X && a.Min.Y < b.Max.Y && b.Min.Y < a.Max.Y
}

func dot(c draw.Canvas, at vg.Point, radius vg.Length, fill color.Color, hollow bool) {
	c.DrawGlyphNoClip(draw.GlyphStyle{Color: fill, Radius: radius, Shape: draw.CircleGlyph{}}, at)
	if hollow {
		c.DrawGlyphNoClip(draw.GlyphStyle{Color: color.White, Radius: radius - 1.2, Shape: draw.CircleGlyph{}}, at)
	}
}

// Dot is the key of some points.
func Dot(label string, c color.Color, hollow bool) Key {
	return Key{Label: label, Fill: c, round: true, hollow: hollow}
}
