package chart

import (
	"fmt"
	"html"
	"image"
	"image/color"
	"math"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/bsm-backtest/backtest/internal/text"
)

// grain is how many of an inline figure's units make a point.
const grain = 10

// Inline draws the figure's first panel as an SVG element for a page, which writes the title,
// the note and the legend itself. It has no styles, and all its text is escaped.
//
// Its groups are "axes", with the grid, and "data". In the second, each line has its index
// among the series as data-line. The element's data-area is the left, top, right and bottom
// of the data, and data-range the least and greatest X and Y there. If its horizontal axis has
// events, data-events lists them.
func (f *Figure) Inline(width, height vg.Length, class string) string {
	canvas := &inlineCanvas{height: height, state: []inlineState{{}}}
	vg.Initialize(canvas)
	panel := f.Panels[0]
	if panel.Y.Unit != "" {
		panel.Y.Label = "" // the page has it in the caption
	}
	panel.Layers = append([]plot.Plotter{markup(`</g><g class="data">`)}, panel.Layers...)
	area := panel.draw(draw.Crop(draw.NewCanvas(canvas, width, height), 6, -4, 1, -4))
	left, top := canvas.place(vg.Point{X: area.Min.X, Y: area.Max.Y})
	right, bottom := canvas.place(vg.Point{X: area.Max.X, Y: area.Min.Y})
	return fmt.Sprintf(`<svg class="%s" viewBox="0 0 %.0f %.0f" aria-hidden="true" data-area="%d %d %d %d" data-range="%v %v %v %v"%s><g class="axes">%s</g></svg>`,
		html.EscapeString(class), grain*width, grain*height, left, top, right, bottom, panel.X.Min, panel.X.Max, panel.Y.Min, panel.Y.Max,
		events(panel.X.Events).attribute(), canvas.out)
}

// Swatch draws a key's sample as an SVG element.
func (k Key) Swatch() string {
	canvas := &inlineCanvas{height: keyHeight, state: []inlineState{{}}}
	k.drawSample(draw.NewCanvas(canvas, k.sample(), keyHeight), 0, keyHeight/2)
	return fmt.Sprintf(`<svg viewBox="0 0 %.0f %d" aria-hidden="true">%s</svg>`, grain*k.sample(), grain*keyHeight, canvas.out)
}

// Hex writes a colour as CSS does.
func Hex(c color.Color) string {
	r, g, b, _ := c.RGBA()
	return fmt.Sprintf("#%02x%02x%02x", r>>8, g>>8, b>>8)
}

// inlineOf is the canvas under c, if that is an inline one.
func inlineOf(c vg.Canvas) (canvas *inlineCanvas, found bool) {
	for wrapper, wraps := c.(draw.Canvas); wraps; wrapper, wraps = c.(draw.Canvas) {
		c = wrapper.Canvas
	}
	canvas, found = c.(*inlineCanvas)
	return canvas, found
}

// group puts what is drawn until end into a group with an attribute, on an inline canvas.
func group(c draw.Canvas, attribute, value string) (end func()) {
	canvas, found := inlineOf(c)
	if !found || value == "" {
		return func() {}
	}
	canvas.printf(`<g %s="%s">`, attribute, html.EscapeString(text.Clean(value)))
	return func() { canvas.printf("</g>") }
}

// markup is a layer that writes itself to an inline canvas.
type markup string

func (m markup) Plot(c draw.Canvas, _ *plot.Plot) {
	if canvas, found := inlineOf(c); found {
		canvas.out = append(canvas.out, m...)
	}
}

// inlineCanvas is a [vg.Canvas] that writes whole, relative coordinates, which take a third
// of the room of gonum's own SVG. It has only what figures use: a rotation is for text alone,
// and an arc is a circle.
type inlineCanvas struct {
	out    []byte
	height vg.Length
	state  []inlineState
}

type inlineState struct {
	color    string
	width    vg.Length
	dashes   []vg.Length
	rotation float64
}

func (c *inlineCanvas) now() *inlineState { return &c.state[len(c.state)-1] }

func (c *inlineCanvas) printf(format string, args ...any) {
	c.out = fmt.Appendf(c.out, format, args...)
}

func (c *inlineCanvas) place(p vg.Point) (x, y int64) {
	return int64(math.Round(float64(grain * p.X))), int64(math.Round(float64(grain * (c.height - p.Y))))
}

func (c *inlineCanvas) SetLineWidth(w vg.Length)               { c.now().width = w }
func (c *inlineCanvas) SetLineDash(d []vg.Length, _ vg.Length) { c.now().dashes = d }
func (c *inlineCanvas) Rotate(radians float64)                 { c.now().rotation += radians }
func (c *inlineCanvas) Push()                                  { c.state = append(c.state, *c.now()) }
func (c *inlineCanvas) Pop()                                   { c.state = c.state[:len(c.state)-1] }
func (*inlineCanvas) Translate(vg.Point)                       {}
func (*inlineCanvas) Scale(_, _ float64)                       {}
func (*inlineCanvas) DrawImage(vg.Rectangle, image.Image)      {}

func (c *inlineCanvas) SetColor(to color.Color) {
	if to == nil {
		to = color.Black
	}
	c.now().color = Hex(to)
}

func (c *inlineCanvas) Stroke(path vg.Path) {
	s := c.now()
	if s.width <= 0 {
		return
	}
	c.printf(`<path fill="none" stroke="%s" stroke-width="%.0f"`, s.color, grain*s.width)
	if len(s.dashes) == 2 {
		c.printf(` stroke-dasharray="%.0f %.0f"`, grain*s.dashes[0], grain*s.dashes[1])
	}
	c.outline(path)
}

func (c *inlineCanvas) Fill(path vg.Path) {
	c.printf(`<path fill="%s"`, c.now().color)
	c.outline(path)
}

func (c *inlineCanvas) outline(path vg.Path) {
	c.out = append(c.out, ` d="`...)
	var penX, penY int64
	for _, part := range path {
		x, y := c.place(part.Pos)
		switch part.Type {
		case vg.ArcComp:
			r := int64(grain * part.Radius)
			c.printf("M%d %da%d %[3]d 0 0 0 0 %d %[3]d %[3]d 0 0 0 0-%[4]d", x, y-r, r, 2*r)
		case vg.CloseComp:
			c.out = append(c.out, 'z')
		case vg.MoveComp:
			c.printf("M%d %dl0 0", x, y)
		default:
			for _, step := range [2]int64{x - penX, y - penY} {
				if step >= 0 {
					c.out = append(c.out, ' ')
				}
				c.out = strconv.AppendInt(c.out, step, 10)
			}
		}
		penX, penY = x, y
	}
	c.out = append(c.out, `"/>`...)
}

func (c *inlineCanvas) FillString(face font.Face, at vg.Point, s string) {
	rotation := c.now().rotation
	sin, cos := math.Sincos(rotation)
	x, y := c.place(vg.Point{X: at.X*vg.Length(cos) - at.Y*vg.Length(sin), Y: at.X*vg.Length(sin) + at.Y*vg.Length(cos)})
	c.printf(`<text x="%d" y="%d" font-size="%.0f" fill="%s"`, x, y, grain*face.Font.Size, c.now().color)
	if rotation != 0 {
		c.printf(` transform="rotate(%.0f %d %d)"`, -rotation*180/math.Pi, x, y)
	}
	c.printf(">%s</text>", html.EscapeString(text.Clean(s)))
}
