package chart

import (
	"image/color"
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
	// Marker takes the place of a large dot and its label, where many of them have little room.
	Marker Marker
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
	f.labelsPoints = true
	panel.Layers = slices.DeleteFunc(panel.Layers, func(layer plot.Plotter) bool { _, empty := layer.(Message); return empty })
	panel.Y, panel.Layers = y, append(panel.Layers, scatter{points: points, avoid: lines})
	f.pointKeys = points.keys()
}

// mostLabelled is how many large dots have room for their labels.
const mostLabelled = 6

// keys are those of the points that have markers, if they are too many for labels.
func (points Points) keys() (keys []Key) {
	for _, p := range points {
		if p.Marker != 0 {
			keys = append(keys, Key{Label: p.Label, Fill: p.Color, round: true, marker: p.Marker})
		}
	}
	if len(keys) <= mostLabelled {
		return nil
	}
	return keys
}

type scatter struct {
	points Points
	avoid  []Line
	// inLegend is set if the points that have markers are told by those.
	inLegend bool
}

func (s scatter) Plot(c draw.Canvas, p *plot.Plot) {
	x, y := p.Transforms(&c)
	points := s.points
	places, taken := make([]vg.Point, len(points)), make([]vg.Rectangle, len(points))
	radii := make([]vg.Length, len(points))
	for i, point := range points {
		places[i], radii[i] = vg.Point{X: x(point.X), Y: y(point.Y)}, point.radius()
		for _, above := range places[:min(i, mostLabels)] {
			if !point.Small && isSamePlace(above, places[i]) {
				radii[i] += 1.1 // so that it shows around the one on top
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
		if s.inLegend && point.Marker != 0 {
			point.Marker.draw(c, places[i], point.Color)
		} else {
			dot(c, places[i], radii[i], point.Color, point.Hollow)
		}
		end()
	}
	var written []vg.Rectangle
	for i, words := range sharedLabels(points[:min(len(points), mostLabels)], places, c.Size().X/2) {
		point := points[i]
		if standsAlone := words == point.Label; s.inLegend && point.Marker != 0 && standsAlone {
			continue
		}
		style := lettering{size: smallSize, color: ink}
		if point.Small || c.Size().X < compactWidth {
			style.size = leastSize
		}
		if point.Small {
			style.color = faintInk
		}
		label := shorten(words, style.size, max(110, c.Size().X/2))
		size := vg.Point{X: textWidth(label, style.size), Y: style.size}
		room, found := labelRoom{c.Rectangle, taken, written}.find(points, places, i, size)
		if !found || label == "" || lacksGlyphs(label) {
			continue
		}
		style.write(c, vg.Point{X: room.Min.X, Y: room.Min.Y + (0.5-middle)*size.Y}, label)
		room.Min.X, room.Max.X = room.Min.X-1.5, room.Max.X+1.5
		taken, written = append(taken, room), append(written, room)
		if from, to, needed := leader(places[i], radii[i], room); needed {
			c.StrokeLine2(draw.LineStyle{Color: Grey, Width: 0.4}, from.X, from.Y, to.X, to.Y)
			taken = append(taken, alongLeader(from, to)...)
		}
	}
}

func (s scatter) restyled(short func(string) string, _ bool) plot.Plotter {
	s.points, s.inLegend = slices.Clone(s.points), s.points.keys() != nil
	for k, point := range s.points {
		if !point.Small {
			s.points[k].Label = short(point.Label)
		}
	}
	return s
}

// sharedLabels are the points' labels. Large dots in one place share that of the first, up to some width.
func sharedLabels(points Points, places []vg.Point, widest vg.Length) []string {
	labels := make([]string, len(points))
	for i, point := range points {
		labels[i] = point.Label
		for k := 0; k < i && !point.Small; k++ {
			joined := labels[k] + ", " + point.Label
			if labels[k] != "" && isSamePlace(places[k], places[i]) && textWidth(joined, smallSize) <= widest {
				labels[k], labels[i] = joined, ""
				break
			}
		}
	}
	return labels
}

func isSamePlace(a, b vg.Point) bool { return distance(a, b) < 1.5 }

func dot(c draw.Canvas, at vg.Point, radius vg.Length, fill color.Color, hollow bool) {
	c.SetColor(fill)
	c.Fill(circle(at, radius))
	if hollow {
		c.SetColor(color.White)
		c.Fill(circle(at, radius-1.2))
	}
}

// Dot is the key of some points.
func Dot(label string, c color.Color, hollow bool) Key {
	return Key{Label: label, Fill: c, round: true, hollow: hollow}
}
