package chart

import (
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Marker is a small shape that tells a line from others. They are numbered from 1, and zero is none.
type Marker int

// markerRadius is about half a marker's width, in points.
const markerRadius = 2.1

// shape is a marker's outline, for a radius of 1. One without corners is a circle.
type shape struct {
	corners []vg.Point
	hollow  bool
}

// polygon has its corners at two distances by turns, the first of them at an angle in degrees.
func polygon(corners int, angle, outer, inner float64) (points []vg.Point) {
	for k := range corners {
		sin, cos := math.Sincos((angle/360 + float64(k)/float64(corners)) * 2 * math.Pi)
		distance := [2]float64{outer, inner}[k%2]
		points = append(points, vg.Point{X: vg.Length(distance * cos), Y: vg.Length(distance * sin)})
	}
	return points
}

// shapes are ordered so that neighbours differ in both outline and filling.
var shapes = func() []shape {
	square, diamond := polygon(4, 45, 1.2, 1.2), polygon(4, 90, 1.35, 1.1)
	triangle := func(angle float64) []vg.Point { return polygon(3, angle, 1.35, 1.35) }
	cross, plus, star := polygon(8, 45, 1.6, 0.45), polygon(8, 0, 1.6, 0.45), polygon(10, 90, 1.5, 0.62)
	return []shape{
		{nil, false}, {square, true}, {triangle(90), false}, {diamond, true}, {cross, false}, {triangle(270), true},
		{square, false}, {nil, true}, {diamond, false}, {triangle(90), true}, {star, false}, {triangle(0), true},
		{triangle(270), false}, {plus, false}, {triangle(180), true}, {triangle(0), false},
	}
}()

func (m Marker) shape() shape { return shapes[(int(m)-1)%len(shapes)] }

func (m Marker) path(at vg.Point) (path vg.Path) {
	corners := m.shape().corners
	if corners == nil {
		return circle(at, markerRadius)
	}
	path.Move(at.Add(corners[0].Scale(markerRadius)))
	for _, corner := range corners[1:] {
		path.Line(at.Add(corner.Scale(markerRadius)))
	}
	path.Close()
	return path
}

func circle(at vg.Point, radius vg.Length) (path vg.Path) {
	path.Move(at.Add(vg.Point{X: radius}))
	path.Arc(at, radius, 0, 2*math.Pi)
	path.Close()
	return path
}

func (m Marker) draw(c draw.Canvas, at vg.Point, colour color.Color) {
	path := m.path(at)
	if m.IsHollow() {
		c.SetColor(color.White)
		c.Fill(path)
		c.SetLineStyle(draw.LineStyle{Color: colour, Width: 0.7})
		c.Stroke(path)
		return
	}
	c.SetColor(colour)
	c.Fill(path)
}

// IsHollow reports whether the marker is an outline around white.
func (m Marker) IsHollow() bool { return m.shape().hollow }

// Outline is the marker around the origin, as the data of an SVG path in the units of [Figure.Inline].
func (m Marker) Outline() string {
	canvas := newSVGCanvas(0, false)
	canvas.pathData(m.path(vg.Point{}))
	return string(canvas.out)
}

// marking says when a line shows its marker.
type marking int

const (
	unmarked marking = iota
	markedInGrey
	marked
)

// in settles the marking for a style.
func (m marking) in(paper bool) marking {
	if paper && m == markedInGrey {
		return marked
	}
	return m
}

// MostUnmarked is how many lines can be told by their colours alone.
const MostUnmarked = 8

// chooseMarkers gives each line a marker of its own, and says when it is shown: always if it shows the line's
// points, or if the line coincides with another or is one of many, and in grey if another has the same dashes. Span
// is the vertical axis's.
func chooseMarkers(lines []Line, span float64) {
	var strong []*Line
	for k := range lines {
		if !lines[k].Faint {
			strong = append(strong, &lines[k])
		}
	}
	free := Marker(1)
	for i, l := range strong {
		for ; l.Marker == 0; free++ {
			if !slices.ContainsFunc(strong, func(other *Line) bool { return other.Marker == free }) {
				l.Marker = free
			}
		}
		if l.Points == AsMarkers {
			l.marking = marked
		}
		for _, earlier := range strong[:i] {
			need := unmarked
			if len(strong) > MostUnmarked+1 && l.Row > 0 && earlier.Row > 0 || coincide(*l, *earlier, span) {
				need = marked
			} else if l.Dash == earlier.Dash {
				need = markedInGrey
			}
			l.marking, earlier.marking = max(l.marking, need), max(earlier.marking, need)
		}
	}
}

// coincide reports whether one line hides the other for most of their length.
func coincide(a, b Line, span float64) bool {
	const samples, hiding = 60, 0.008
	near, seen := 0, 0
	for k := 0; k < len(b.X); k += 1 + len(b.X)/samples {
		if y := a.at(b.X[k]); finite(y) && finite(b.Y[k]) {
			if seen++; math.Abs(y-b.Y[k]) < hiding*span {
				near++
			}
		}
	}
	return 2*near > seen
}

// markerPlaces are where the line of some turn among so many has its markers, so that they alternate along
// lines that coincide. The page's script takes the same turns.
func markerPlaces(c draw.Canvas, p *plot.Plot, l Line, turn, turns int) (places []vg.Point) {
	x, y := p.Transforms(&c)
	add := func(at, v float64) {
		if v >= p.Y.Min && v <= p.Y.Max {
			places = append(places, vg.Point{X: x(at), Y: y(v)})
		}
	}
	if l.Points == AsMarkers {
		for k, at := range l.X {
			add(at, l.Y[k])
		}
		return places
	}
	rounds := max(1, math.Round(float64(c.Size().X)/max(50, 7*float64(turns))))
	for round := range int(rounds) {
		at := p.X.Min + (p.X.Max-p.X.Min)*(float64(round)+(float64(turn)+0.5)/float64(turns))/rounds
		add(at, l.at(at))
	}
	for k := 0; k < len(l.X) && len(places) == 0; k++ { // a short line may lie between its turns
		from := (k + len(l.X)*(turn+1)/(turns+1)) % len(l.X)
		add(l.X[from], l.Y[from])
	}
	return places
}
