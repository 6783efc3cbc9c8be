package chart

import (
	"fmt"
	"html"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Inline draws the figure's first panel as an SVG element for a page, which writes the title,
// the note and the legend itself. It has no styles, and all its text is escaped.
//
// Its groups are "axes", with the grid, and "data". In the second, each line has its index
// among the series as data-line, and its markers have it as data-marks. The element's data-area is the
// left, top, right and bottom of the data, and data-range the least and greatest X and Y there. If its
// horizontal axis has events, data-events lists them.
func (f *Figure) Inline(width, height vg.Length, class string) string {
	canvas, panel := newSVGCanvas(height, false), f.Panels[0]
	if panel.Y.Unit != "" {
		panel.Y.Label = "" // the page has it in the caption
	}
	panel.Layers = append([]plot.Plotter{markup(`</g><g class="data">`)}, panel.Layers...)
	l := layout{
		labelSize: labelSize, panels: vg.Rectangle{Min: vg.Point{X: 6, Y: 1}, Max: vg.Point{X: width - 4, Y: height}},
	}
	l.place(&Figure{Panels: []Panel{panel}})
	l.draw(draw.NewCanvas(canvas, width, height))
	area := l.frames[0].area
	left, top := canvas.place(vg.Point{X: area.Min.X, Y: area.Max.Y})
	right, bottom := canvas.place(vg.Point{X: area.Max.X, Y: area.Min.Y})
	return fmt.Sprintf(`<svg class="%s" viewBox="0 0 %.0f %.0f" aria-hidden="true" data-area="%d %d %d %d" `+
		`data-range="%v %v %v %v"%s><g class="axes">%s</g></svg>`,
		html.EscapeString(class), grain*width, grain*height, left, top, right, bottom,
		panel.X.Min, panel.X.Max, panel.Y.Min, panel.Y.Max, events(panel.X.Events).attribute(), canvas.out)
}

// Swatch draws a key's sample as an SVG element.
func (k Key) Swatch() string {
	const height = 12
	canvas, l := newSVGCanvas(height, false), legend{size: smallSize}
	l.drawSample(draw.NewCanvas(canvas, l.sample(k), height), k, vg.Point{Y: height / 2})
	return fmt.Sprintf(`<svg viewBox="0 0 %.0f %d" aria-hidden="true">%s</svg>`,
		grain*l.sample(k), grain*height, canvas.out)
}

// inlineOf is the canvas under c, if that draws for a page.
func inlineOf(c vg.Canvas) (canvas *svgCanvas, found bool) {
	for wrapper, wraps := c.(draw.Canvas); wraps; wrapper, wraps = c.(draw.Canvas) {
		c = wrapper.Canvas
	}
	canvas, found = c.(*svgCanvas)
	return canvas, found && !canvas.standsAlone
}

// group puts what is drawn until end into a group with an attribute, on an inline canvas.
func group(c draw.Canvas, attribute, value string) (end func()) {
	canvas, found := inlineOf(c)
	if !found || value == "" {
		return func() {}
	}
	canvas.add("<g ", attribute, `="`, escaped(value), `">`)
	return func() { canvas.add("</g>") }
}

// markup is a layer that writes itself to an inline canvas.
type markup string

func (m markup) Plot(c draw.Canvas, _ *plot.Plot) {
	if canvas, found := inlineOf(c); found {
		canvas.add(string(m))
	}
}
