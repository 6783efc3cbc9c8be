package chart

import (
	"slices"
	"testing"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// hundredSquare is a panel of 100 points a side, whose axes go from 0 to 100.
func hundredSquare() (draw.Canvas, *plot.Plot) {
	axis := plot.Axis{Max: 100, Scale: plot.LinearScale{}}
	return draw.Canvas{Rectangle: vg.Rectangle{Max: vg.Point{X: 100, Y: 100}}}, &plot.Plot{X: axis, Y: axis}
}

func TestALineHasAMarkerWhereItCanBeTold(t *testing.T) {
	diagonal := Line{X: []float64{0, 100}, Y: []float64{0, 100}}
	for name, test := range map[string]struct {
		line Line
		// The extra marker lies between from and to. There is none if to is zero.
		from, to vg.Length
	}{
		"runs out early": {Line{X: []float64{0, 10, 100}, Y: []float64{80, 0, 0}}, 1, 9},
		"parts late":     {Line{X: []float64{0, 70, 100}, Y: []float64{0, 70, 40}}, 75, 100},
		"never parts":    {line: diagonal},
		"is apart":       {line: Line{X: []float64{0, 100}, Y: []float64{100, 90}}},
	} {
		c, p := hundredSquare()
		m := markedLines{c, p, []Line{test.line, diagonal}, [][]vg.Point{markerPlaces(c, p, test.line, 0, 2), nil}}
		m.addExtra(0)
		extra := m.places[0][2:]
		if len(extra) != min(1, int(test.to)) || len(extra) == 1 && (extra[0].X < test.from || extra[0].X > test.to) {
			t.Errorf("a line that %s has the extra markers %v", name, extra)
		}
	}
}

func TestMarkersThatShowPointsStandOnlyOnThose(t *testing.T) {
	c, p := hundredSquare()
	l := Line{X: []float64{0, 25, 100}, Y: []float64{50, 75, 25}, Points: AsMarkers}
	want := []vg.Point{{X: 0, Y: 50}, {X: 25, Y: 75}, {X: 100, Y: 25}}
	if got := markerPlaces(c, p, l, 0, 3); !slices.Equal(got, want) {
		t.Errorf("the markers are at %v, want %v", got, want)
	}
}
