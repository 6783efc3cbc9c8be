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
)

func TestThinningKeepsPeaks(t *testing.T) {
	points := make([]vg.Point, 6000)
	for i := range points {
		points[i] = vg.Point{X: vg.Length(i) / 20, Y: vg.Length(math.Sin(float64(i)))}
	}
	points[1234].Y, points[4321].Y = 9, -9
	thinned := thin(points, 1)
	for _, i := range []int{0, 1234, 4321, 5999} {
		if !slices.Contains(thinned, points[i]) || len(thinned) > 602 {
			t.Errorf("point %d is not among the %d kept, or they are too many", i, len(thinned))
		}
	}
}

func TestLinesThatCoincideAllShow(t *testing.T) {
	line := func(label string, end float64) Line {
		return Line{Label: label, X: []float64{0, 1}, Y: []float64{0, end}}
	}
	keys := Lines("", "", Around(0, 1), Around(0, 1), []Line{line("a", 1), line("b", 1.001), line("c", 0.5)}).Legend
	if keys[0].Line.Width <= keys[1].Line.Width || keys[1].Line.Width != keys[2].Line.Width {
		t.Errorf("a is not wider than the line on top of it: %+v", keys)
	}
	keys = Lines("", "", Around(0, 1), Around(0, 1), []Line{line("a", 1), line("b", 1), line("c", 1), line("d", 1)}).Legend
	if keys[3].Label != "d = a" {
		t.Errorf("the last of four equal lines has the key %q", keys[3].Label)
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

func TestLinesThatPartForOnePeriodAreNotCalledEqual(t *testing.T) {
	for _, periods := range []int{5000, 100_000} {
		var lines []Line
		for _, label := range []string{"a", "b", "c", "d"} {
			l := Line{Label: label, X: make([]float64, periods), Y: make([]float64, periods)}
			floats.Span(l.X, 0, 1)
			l.Y[1001] = -0.17
			if label == "d" {
				l.Y[1001] = -0.41
			}
			lines = append(lines, l.Thinned())
		}
		if got := Lines("", "", Around(0, 1), Range(lines), lines).Legend[3].Label; got != "d" || slices.Min(lines[3].Y) != -0.41 {
			t.Errorf("the key is %q, and the trough %v", got, slices.Min(lines[3].Y))
		}
	}
}
