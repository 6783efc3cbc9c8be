package chart

import (
	"errors"
	"io"
	"strconv"
	"testing"

	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"pgregory.net/rapid"

	"github.com/bsm-backtest/backtest/internal/testing/expect"
)

// textRecorder is a canvas that keeps only where text was set.
type textRecorder struct {
	pen
	texts []setText
}

type setText struct {
	words string
	size  vg.Length
	room  vg.Rectangle
}

func (*textRecorder) Stroke(vg.Path) {}
func (*textRecorder) Fill(vg.Path)   {}

func (r *textRecorder) FillString(face font.Face, at vg.Point, s string) {
	size := face.Font.Size
	a, b := r.anchor(at.Add(vg.Point{X: 0.1})), r.anchor(at.Add(vg.Point{X: textWidth(s, size) - 0.1, Y: 0.72 * size}))
	r.texts = append(r.texts, setText{s, size, vg.Rectangle{
		Min: vg.Point{X: min(a.X, b.X), Y: min(a.Y, b.Y)}, Max: vg.Point{X: max(a.X, b.X), Y: max(a.Y, b.Y)},
	}})
}

// drawnFigure has some lines over some years, in one panel or apart.
func drawnFigure(t *rapid.T) *Figure {
	lines := make([]Line, rapid.IntRange(1, 12).Draw(t, "lines"))
	years, growth := rapid.Float64Range(0.01, 90).Draw(t, "years"), rapid.Float64Range(-40, 40).Draw(t, "growth")
	x := Axis{Min: 1e9, Max: 1e9 + years*3e7}.In(Time, "")
	for k := range lines {
		lines[k] = Line{
			Label: "a strategy with the number " + strconv.Itoa(k), Short: "ROW" + strconv.Itoa(k), Color: Blue,
			X: []float64{x.Min, x.Max}, Y: []float64{0, growth / float64(k+1)},
		}
	}
	unit := rapid.SampledFrom([]Unit{Number, Percent, Logarithm}).Draw(t, "unit")
	y := Range(lines).In(unit, "Fall from the highest wealth so far")
	kind := rapid.SampledFrom([]func(string, string, Axis, Axis, []Line) *Figure{Lines, Apart}).Draw(t, "kind")
	f := kind("Wealth", "What each strategy would have made at another fee. This run paid 10 bp.", x, y, lines)
	f.Look.Paper = rapid.Bool().Draw(t, "paper")
	if rapid.IntRange(0, 5).Draw(t, "sized") > 0 {
		f.Look.Size.X = vg.Length(rapid.Float64Range(144, 600).Draw(t, "width"))
		f.Look.Size.Y = vg.Length(rapid.Float64Range(90, 400).Draw(t, "height"))
	}
	return f
}

func TestTextIsLegibleAtEverySizeThatIsAccepted(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		f := drawnFigure(t)
		l, err := f.fit(false)
		if isColumnWide := f.Look.Size.X >= 252 && f.Look.Size.Y >= 180; err != nil && isColumnWide {
			t.Fatal(err)
		} else if err != nil {
			return
		}
		var r textRecorder
		l.draw(draw.NewCanvas(&r, l.size.X, l.size.Y))
		for k, text := range r.texts {
			inside := min(text.room.Min.X, text.room.Min.Y) >= 0 && text.room.Max.X <= l.size.X && text.room.Max.Y <= l.size.Y
			if text.size < 7 || !inside {
				t.Fatalf("%+v is too small, or leaves %v", text, l.size)
			}
			for _, other := range r.texts[:k] {
				if overlaps(text.room, other.room) {
					t.Fatalf("%+v overlaps %+v", text, other)
				}
			}
		}
	})
}

func TestASizeWithoutRoomIsAnError(t *testing.T) {
	var lines []Line
	for k := range 12 {
		lines = append(lines, rising("a strategy with the number "+strconv.Itoa(k), 1))
	}
	f := Lines("Wealth", "", Around(0, 1), Around(0, 1), lines)
	f.Look.Size = vg.Point{X: 2 * vg.Inch, Y: 1.5 * vg.Inch}
	if err := f.Write(io.Discard, "svg"); !errors.Is(err, ErrNoRoom) {
		t.Errorf("got %v", err)
	}
}

func TestSizesAreRead(t *testing.T) {
	for written, want := range map[string][]float64{
		"3.5x2.5in": {252, 180}, "12.7 cm × 5.08 cm": {360, 144}, "127X1016MM": nil, "3inx100pt": {216, 100},
		"3.5x2.5": nil, "1x1in": nil, "3..5x2in": nil, "-4x3in": nil,
	} {
		size, err := ParseSize(written)
		if (err != nil) != (want == nil) {
			t.Errorf("%s gives %v, %v", written, size, err)
		} else if err == nil {
			expect.AllNear(t, written, []float64{float64(size.X), float64(size.Y)}, want, 1e-9)
		}
	}
}
