package chart

import (
	"image/color"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Ribbon is a layer that fills the area between two lines. An infinity leaves the panel.
type Ribbon struct {
	X, Low, High []float64
	Color        color.Color
	// Name is for the figure's CSV.
	Name string
}

// Plot implements [plot.Plotter].
func (r Ribbon) Plot(c draw.Canvas, p *plot.Plot) {
	x, y := p.Transforms(&c)
	span := p.Y.Max - p.Y.Min
	point := func(k int, v float64) vg.Point {
		return vg.Point{X: x(r.X[k]), Y: y(min(max(v, p.Y.Min-100*span), p.Y.Max+100*span))}
	}
	var outline []vg.Point
	for k, v := range r.High {
		outline = append(outline, point(k, v))
	}
	for k, v := range slices.Backward(r.Low) {
		outline = append(outline, point(k, v))
	}
	c.FillPolygon(r.Color, c.ClipPolygonY(outline))
}

// Shade puts a ribbon behind all else in a figure of one panel, with its name in the legend.
func (f *Figure) Shade(r Ribbon) {
	f.Panels[0].Layers = slices.Insert(f.Panels[0].Layers, 0, plot.Plotter(r))
	f.Legend = append(f.Legend, Key{Label: r.Name, Fill: r.Color})
}

// Shaded is the ribbon that lies behind all else, if there is one.
func (f *Figure) Shaded() (r Ribbon, found bool) {
	if layers := f.Panels[0].Layers; len(layers) > 0 {
		r, found = layers[0].(Ribbon)
	}
	return r, found
}
