package chart

import (
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

func TestThinningKeepsPeaks(t *testing.T) {
	x, y := make([]float64, 6000), make([]float64, 6000)
	for i := range x {
		x[i], y[i] = float64(i)/20, math.Sin(float64(i))
	}
	y[1234], y[4321] = 9, -9
	kept := thin(x, y, 1)
	for _, i := range []int{0, 1234, 4321, 5999} {
		if !slices.Contains(kept, i) || len(kept) > 602 {
			t.Errorf("point %d is not among the %d kept, or they are too many", i, len(kept))
		}
	}
}

func rising(label string, end float64) Line {
	return Line{Label: label, X: []float64{0, 1}, Y: []float64{0, end}, Color: Blue}
}

func TestLinesThatCoincideStayThinAndGetMarkers(t *testing.T) {
	f := Lines("", "", Around(0, 1), Around(0, 1), []Line{rising("a", 1), rising("b", 1.001), rising("c", 0.5)})
	for k, want := range []bool{true, true, false} {
		if l := f.Series[k]; l.ShowsMarker() != want || l.Marker != Marker(k+1) || f.Legend[k].Line.Width != 0.9 {
			t.Errorf("line %d is %+v, with the key %+v", k, l, f.Legend[k])
		}
	}
	f.Look.Paper = true
	if c := f.abbreviated().Legend[2]; c.marking != marked {
		t.Error("in grey, c looks like the others")
	}
}

func TestMarkersTakeTurns(t *testing.T) {
	c := draw.Canvas{Rectangle: vg.Rectangle{Max: vg.Point{X: 100, Y: 100}}}
	unit := plot.Axis{Max: 1, Scale: plot.LinearScale{}}
	for turn, want := range [][]vg.Point{
		{{X: 12.5, Y: 12.5}, {X: 62.5, Y: 62.5}}, {{X: 37.5, Y: 37.5}, {X: 87.5, Y: 87.5}},
	} {
		if got := markerPlaces(c, &plot.Plot{X: unit, Y: unit}, rising("", 1), turn, 2); !slices.Equal(got, want) {
			t.Errorf("turn %d has its markers at %v, want %v", turn, got, want)
		}
	}
}

func TestTicks(t *testing.T) {
	year := func(y int) float64 { return Seconds(time.Date(y, 7, 3, 0, 0, 0, 0, time.UTC)) }
	for want, ticks := range map[string][]plot.Tick{
		"1 2 5 10 20 50 100 200": Logarithms(math.Log(0.9), math.Log(300), 9),
		"1 10⁵ 10¹⁰ 10¹⁵":        Logarithms(-1, math.Log(1e18), 6),
		"−20% 0% 20% 40%":        Percents(-0.25, 0.45, 5),
		"1965 1970 1975 1980":    Dates(year(1962), year(1984), 8),
	} {
		var labels []string
		for _, tick := range ticks {
			labels = append(labels, tick.Label)
		}
		if got := strings.Join(labels, " "); got != want {
			t.Errorf("the ticks are %q, want %q", got, want)
		}
	}
}

func TestALongLineKeepsItsTrough(t *testing.T) {
	l := Line{X: make([]float64, 100_000), Y: make([]float64, 100_000)}
	floats.Span(l.X, 0, 1)
	l.Y[1001] = -0.41
	if l = l.Thinned(); slices.Min(l.Y) != -0.41 || len(l.Y) > mostPoints {
		t.Errorf("%d points are left, and the trough is %v", len(l.Y), slices.Min(l.Y))
	}
}
