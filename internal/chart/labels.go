package chart

import (
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
)

// A label lies nearGap from the centre of a large dot, if there is room, and smallGap from that of a small one.
const (
	nearGap  = 6.5
	smallGap = 3.5
)

// leader is the line from a dot's edge to its label, which is needed if that is not next to it.
func leader(at vg.Point, radius vg.Length, label vg.Rectangle) (from, to vg.Point, needed bool) {
	to = vg.Point{X: min(max(at.X, label.Min.X-1), label.Max.X+1), Y: min(max(at.Y, label.Min.Y), label.Max.Y)}
	length := distance(at, to)
	return at.Add(to.Sub(at).Scale(radius / length)), to, length > nearGap+1
}

// alongLeader is the room that a leader takes.
func alongLeader(from, to vg.Point) (taken []vg.Rectangle) {
	const pieces = 16
	for k := range pieces {
		at := from.Add(to.Sub(from).Scale((vg.Length(k) + 0.5) / pieces))
		taken = append(taken, vg.Rectangle{Min: at.Sub(vg.Point{X: 1, Y: 1}), Max: at.Add(vg.Point{X: 1, Y: 1})})
	}
	return taken
}

// gaps are the distances at which a point's label may lie. That of a large dot may lie far off, with a leader.
// It must, if it could be taken for a neighbour's.
func (points Points) gaps(places []vg.Point, of int) []vg.Length {
	if points[of].Small {
		return []vg.Length{smallGap}
	}
	gaps := []vg.Length{nearGap, 14, 20, 26, 33, 42, 52, 64}
	for k, other := range places {
		isNear := distance(other, places[of]) < 2*nearGap
		if isNear && !points[k].Small && !isSamePlace(other, places[of]) {
			return gaps[1:]
		}
	}
	return gaps
}

// neighbour is a dot that another's label must not seem to name.
type neighbour struct {
	at vg.Point
	// radius is what the other's leader must miss, and clearance what its label must leave free.
	radius, clearance vg.Length
}

// neighbours are the dots within reach of a point's label. A small dot is a neighbour of small ones only.
func (points Points) neighbours(places []vg.Point, of int, reach vg.Length) (near []neighbour) {
	for k, other := range points {
		apart := distance(places[k], places[of])
		switch {
		case k == of || apart > reach:
		case other.Small && points[of].Small && !isSamePlace(places[k], places[of]):
			near = append(near, neighbour{at: places[k], clearance: smallGap + 0.5})
		case other.Small:
		case points[of].Small:
			near = append(near, neighbour{at: places[k], clearance: nearGap + smallGap})
		case apart > other.radius()+1:
			near = append(near, neighbour{places[k], min(nearGap, apart-1), nearGap + 1})
		}
	}
	return near
}

// seemsNamed reports whether the label of the dot at some place could be taken for the neighbour's.
func (n neighbour) seemsNamed(at vg.Point, label vg.Rectangle) bool {
	if distance(n.at, nearestIn(label, n.at)) < n.clearance {
		return true
	}
	from, to, needed := leader(at, 0, label)
	return needed && slices.ContainsFunc(alongLeader(from, to), func(piece vg.Rectangle) bool {
		return distance(n.at, piece.Min.Add(piece.Max).Scale(0.5)) < n.radius
	})
}

func nearestIn(r vg.Rectangle, to vg.Point) vg.Point {
	return vg.Point{X: min(max(to.X, r.Min.X), r.Max.X), Y: min(max(to.Y, r.Min.Y), r.Max.Y)}
}

func distance(a, b vg.Point) vg.Length {
	return vg.Length(math.Hypot(float64(a.X-b.X), float64(a.Y-b.Y)))
}

// labelRoom is a panel, with what is taken in it. Its labels are among that.
type labelRoom struct {
	panel         vg.Rectangle
	taken, labels []vg.Rectangle
}

// concession is what a label puts up with to find room.
type concession struct{ coversSmall, nearsNeighbours bool }

// concessions are tried in this order. The label of a small dot makes none.
var concessions = []concession{{}, {true, false}, {false, true}, {true, true}}

// find tries the places around one of the points for a label of some size.
func (r labelRoom) find(points Points, places []vg.Point, of int, size vg.Point) (vg.Rectangle, bool) {
	at, gaps, tried := places[of], points.gaps(places, of), concessions
	if points[of].Small {
		tried = tried[:1]
	}
	neighbours := points.neighbours(places, of, gaps[len(gaps)-1]+size.X+size.Y+nearGap)
	for _, c := range tried {
		for _, gap := range gaps {
			for _, room := range placesAround(at, size, gap) {
				misleads := func(n neighbour) bool { return !c.nearsNeighbours && n.seemsNamed(at, room) }
				isFree := r.isFree(room, c.coversSmall) && !crosses(at, room, r.labels)
				if isFree && !slices.ContainsFunc(neighbours, misleads) {
					return room, true
				}
			}
		}
	}
	return vg.Rectangle{}, false
}

func (r labelRoom) isFree(room vg.Rectangle, coversSmall bool) bool {
	inside := room.Min.X > r.panel.Min.X && room.Max.X <= r.panel.Max.X &&
		room.Min.Y > r.panel.Min.Y && room.Max.Y <= r.panel.Max.Y+4
	return inside && !slices.ContainsFunc(r.taken, func(other vg.Rectangle) bool {
		return overlaps(other, room) && (!coversSmall || other.Size().Y > 4.5)
	})
}

// crosses reports whether the leader from a point to some room would cross a label.
func crosses(at vg.Point, room vg.Rectangle, labels []vg.Rectangle) bool {
	from, to, needed := leader(at, 0, room)
	return needed && slices.ContainsFunc(alongLeader(from, to), func(piece vg.Rectangle) bool {
		return slices.ContainsFunc(labels, func(label vg.Rectangle) bool { return overlaps(piece, label) })
	})
}

// placesAround are those of a label at some distance from a point: beside, above and beneath it, and then between.
func placesAround(at, size vg.Point, gap vg.Length) (places []vg.Rectangle) {
	for _, degrees := range []float64{0, 180, 90, 270, 45, 315, 135, 225, 20, 340, 160, 200} {
		sin, cos := math.Sincos(degrees * math.Pi / 180)
		side := func(v float64) vg.Length { return vg.Length(min(max(8*v, -1), 1)-1) / 2 }
		corner := at.Add(vg.Point{X: gap*vg.Length(cos) + side(cos)*size.X, Y: gap*vg.Length(sin) + side(sin)*size.Y})
		places = append(places, vg.Rectangle{Min: corner, Max: corner.Add(size)})
	}
	return places
}

func overlaps(a, b vg.Rectangle) bool {
	return a.Min.X < b.Max.X && b.Min.X < a.Max.X && a.Min.Y < b.Max.Y && b.Min.Y < a.Max.Y
}
