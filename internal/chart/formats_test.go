package chart

import (
	"image"
	"image/png"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/bsm-backtest/backtest/internal/testing/expect"
)

func writtenAs(t *testing.T, f *Figure, format string) string {
	t.Helper()
	var out strings.Builder
	expect.NoError(t, f.Write(&out, format))
	return out.String()
}

func TestAPapersPNGHasItsSizeAndItsColours(t *testing.T) {
	f := Lines("Title", "", Around(0, 1), Around(0, 1), []Line{rising("a", 1)})
	f.Look = Look{Paper: true, Size: vg.Point{X: 252, Y: 180}}
	content := writtenAs(t, f, "png")
	decoded, err := png.Decode(strings.NewReader(content))
	expect.NoError(t, err)
	expect.Contains(t, content, "pHYs\x00\x00\x2e\x23") // 11,811 dots a metre
	paletted, _ := decoded.(*image.Paletted)
	if decoded.Bounds().Size() != image.Pt(1050, 750) || !slices.Contains(paletted.Palette, Blue) {
		t.Errorf("it has the bounds %v and the colours %v", decoded.Bounds(), paletted.Palette)
	}
}

// inked is the area that is covered on a picture with one pixel to a point, by black on white.
func inked(paint func(c draw.Canvas)) (area float64) {
	var canvas rasterCanvas
	canvas.reset(vg.Point{X: 200, Y: 200}, 72)
	paint(draw.NewCanvas(&canvas, 200, 200))
	for _, index := range canvas.pixels {
		area += 1 - float64(canvas.palette[index].R)/255
	}
	return area
}

func TestShapesCoverTheirArea(t *testing.T) {
	line := draw.LineStyle{Color: Black, Width: 3}
	dashes := draw.LineStyle{Color: Black, Width: 2, Dashes: []vg.Length{12, 8}}
	for name, c := range map[string]struct {
		paint func(c draw.Canvas)
		area  float64
	}{
		"a level line": {func(c draw.Canvas) { c.StrokeLine2(line, 10, 50, 110, 50) }, 300},
		// It is 100 long, and has half a circle at each end.
		"a slanting line": {func(c draw.Canvas) { c.StrokeLine2(line, 10, 10, 70, 90) }, 300 + 2.25*math.Pi},
		// Five dashes, each 10 by 2 between half circles, and the third around the corner.
		"dashes": {func(c draw.Canvas) {
			c.StrokeLines(dashes, []vg.Point{{X: 10, Y: 10}, {X: 37, Y: 46}, {X: 77, Y: 76}})
		}, 5 * (20 + math.Pi)},
		"a triangle": {func(c draw.Canvas) {
			c.FillPolygon(Black, []vg.Point{{X: 10, Y: 10}, {X: 110, Y: 10}, {X: 40, Y: 70}})
		}, 3000},
		"a box at the edge": {func(c draw.Canvas) { box(c, Black, draw.LineStyle{}, -5, 190, 20, 230) }, 200},
	} {
		expect.Near(t, name, inked(c.paint)/c.area, 1, 0.03)
	}
}

func TestTheNumbersAreThoseThatTheAxesRead(t *testing.T) {
	day := func(d int) float64 { return Seconds(time.Date(2020, 1, d, 0, 0, 0, 0, time.UTC)) }
	l := Line{
		Label: "=ours, too", Short: "OURS", Color: Blue, X: []float64{day(1), day(2), day(2) + 1800, day(3), day(4)},
		Y: []float64{0, math.Log(2.5), math.NaN(), 1000*math.Ln10 + math.Ln2, math.Inf(-1)},
	}
	f := Lines("", "", Around(day(1), day(4)).In(Time, ""), Around(0, 1).In(Logarithm, ""), []Line{l})
	expect.Contains(t, writtenAs(t, f, "csv"), "series,x,y\n\"'=ours, too\",2020-01-01,1\n")
	f.Look.Paper = true
	want := "series,x,y\nOURS,2020-01-01,1\nOURS,2020-01-02,2.5\nOURS,2020-01-02T00:30:00,\n" +
		"OURS,2020-01-03,2.000000000e+1000\nOURS,2020-01-04,0\n"
	if got := writtenAs(t, f, "csv"); got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
}
