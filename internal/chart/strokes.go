package chart

import (
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// strokes is the layer of some lines. The faint ones lie behind, and all markers on top.
type strokes []Line

func (l Line) style() draw.LineStyle {
	if l.Faint {
		return draw.LineStyle{Color: l.Color, Width: 0.5}
	}
	patterns := [...][]vg.Length{Solid: nil, Dashed: {4.4, 2.9}, Dotted: {0.9, 2.4}}
	return draw.LineStyle{Color: l.Color, Width: 0.9, Dashes: patterns[l.Dash]}
}

func (lines strokes) restyled(short func(string) string, paper bool) plot.Plotter {
	lines = slices.Clone(lines)
	for k, l := range lines {
		lines[k].Name, lines[k].Label, lines[k].marking = short(l.Name), short(l.Label), l.marking.in(paper)
	}
	return lines
}

func (lines strokes) Plot(c draw.Canvas, p *plot.Plot) {
	var withMarkers []int
	for _, faint := range []bool{true, false} {
		for k, l := range lines {
			if l.Off || l.Faint != faint {
				continue
			}
			end := group(c, "data-line", strconv.Itoa(k))
			l.stroke(c, p)
			end()
			if l.marking == marked {
				withMarkers = append(withMarkers, k)
			}
		}
	}
	m := markedLines{c: c, p: p}
	for turn, k := range withMarkers {
		m.lines = append(m.lines, lines[k])
		m.places = append(m.places, markerPlaces(c, p, lines[k], turn, len(withMarkers)))
	}
	for turn, k := range withMarkers {
		m.addExtra(turn)
		end := group(c, "data-marks", strconv.Itoa(k))
		for _, at := range m.places[turn] {
			lines[k].Marker.draw(c, at, lines[k].Color)
		}
		end()
	}
}

func (l Line) stroke(c draw.Canvas, p *plot.Plot) {
	x, y := p.Transforms(&c)
	bucket := 1.2 // points
	if l.Dash != Solid || l.Faint {
		bucket = 2.5 // dashes do not show along a zigzag
	}
	bucket *= (p.X.Max - p.X.Min) / float64(c.Size().X)
	span := p.Y.Max - p.Y.Min
	for from, to := 0, 0; from < len(l.Y); from = to + 1 {
		for to = from; to < len(l.Y) && !math.IsNaN(l.Y[to]); {
			to++
		}
		kept := thin(l.X[from:to], l.Y[from:to], bucket)
		run, leaves := make([]vg.Point, len(kept)), false
		for k, i := range kept {
			v := l.Y[from+i]
			run[k] = vg.Point{X: x(l.X[from+i]), Y: y(min(max(v, p.Y.Min-100*span), p.Y.Max+100*span))}
			leaves = leaves || v < p.Y.Min || v > p.Y.Max
			switch at := run[k]; {
			case !c.ContainsY(at.Y):
			case l.Points == AsNotches:
				c.StrokeLine2(draw.LineStyle{Color: l.Color, Width: 0.6}, at.X, at.Y-notch, at.X, at.Y+notch)
			case len(kept) == 1:
				dot(c, at, l.dotRadius(), l.Color, false)
			}
		}
		if leaves {
			c.StrokeLines(l.style(), c.ClipLinesY(run)...)
		} else if len(run) > 1 {
			c.StrokeLines(l.style(), run)
		}
	}
}

// notch is how far a notch reaches above and beneath its line.
const notch = 1.6

// dotRadius is small for a point that stands alone between gaps, since a line may have many.
func (l Line) dotRadius() vg.Length {
	if l.marking == marked || len(l.X) > 2 {
		return 0.9
	}
	return 1.8
}

// thin lists the points to keep: the ends, and in each bucket of that width the lowest and the highest,
// so that no peak is lost.
func thin(x, y []float64, bucket float64) (kept []int) {
	last := len(x) - 1
	if last < 0 {
		return nil
	}
	kept = append(make([]int, 0, min(len(x), 1024)), 0)
	for i := 1; i < last; {
		low, high, end := i, i, x[i]+bucket
		for i++; i < last && x[i] < end; i++ {
			if y[i] < y[low] {
				low = i
			} else if y[i] > y[high] {
				high = i
			}
		}
		kept = append(kept, min(low, high))
		if low != high {
			kept = append(kept, max(low, high))
		}
	}
	if last > 0 {
		kept = append(kept, last)
	}
	return kept
}
