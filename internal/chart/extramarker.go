package chart

import (
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// markedLines are the lines of a panel that show their markers, and the places of those.
type markedLines struct {
	c      draw.Canvas
	p      *plot.Plot
	lines  []Line
	places [][]vg.Point
}

// addExtra gives a line one more marker, if its turns all fall where it cannot be told from the others. That is
// so where it starts or ends level, as balances that ran out do, and before it parts from a bundle.
func (m markedLines) addExtra(turn int) {
	l := m.lines[turn]
	first, last := sloping(l.Y)
	if first >= last || l.Points == AsMarkers {
		return
	}
	x, y := m.p.Transforms(&m.c)
	isOnSlope := func(at vg.Point) bool { return at.X >= x(l.X[first]) && at.X <= x(l.X[last]) }
	room, least := func(at vg.Point) vg.Length { return m.fromOthers(turn, at) }, vg.Length(2*markerRadius)
	if !slices.ContainsFunc(m.places[turn], isOnSlope) {
		room, least = func(at vg.Point) vg.Length { return min(abs(at.Y-y(l.Y[first])), abs(at.Y-y(l.Y[last]))) }, 0
	} else if slices.ContainsFunc(m.places[turn], func(at vg.Point) bool { return room(at) >= markerRadius }) {
		return
	}

	const tries = 48
	markers, best := slices.Concat(m.places...), []vg.Point(nil)
	for try := range tries {
		index, part := math.Modf(float64(first) + float64(last-first)*(float64(try)+0.5)/tries)
		k := int(index)
		at := vg.Point{X: x(l.X[k] + part*(l.X[k+1]-l.X[k])), Y: y(l.Y[k] + part*(l.Y[k+1]-l.Y[k]))}
		free := room(at)
		for _, marker := range markers {
			free = min(free, distance(at, marker))
		}
		if m.c.Contains(at) && free > least {
			best, least = []vg.Point{at}, free
		}
	}
	m.places[turn] = append(m.places[turn], best...)
}

// sloping gives the ends of what is left of some values without their level start and end.
func sloping(y []float64) (first, last int) {
	last = len(y) - 1
	for first < last && y[first+1] == y[first] {
		first++
	}
	for first < last && y[last-1] == y[last] {
		last--
	}
	return first, last
}

// fromOthers is how far above or beneath a place the nearest line is, other than that of some turn.
func (m markedLines) fromOthers(turn int, at vg.Point) vg.Length {
	_, y := m.p.Transforms(&m.c)
	x := m.p.X.Min + (m.p.X.Max-m.p.X.Min)*float64((at.X-m.c.Min.X)/m.c.Size().X)
	nearest := longestSide
	for k, l := range m.lines {
		if v := l.at(x); k != turn && finite(v) {
			nearest = min(nearest, abs(y(v)-at.Y))
		}
	}
	return nearest
}

func abs(l vg.Length) vg.Length { return max(l, -l) }
