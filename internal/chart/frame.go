package chart

import (
	"math"
	"slices"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const (
	tickLength = 3
	// A tick's label ends tickGap to the left of its axis, or has its baseline tickDrop beneath it. The page's
	// script draws them likewise.
	tickGap  = 4.5
	tickDrop = 10.5
	// beneathAxis is the room for the ticks of a horizontal axis, and abovePanel for half of the highest tick's label.
	beneathAxis = 12.5
	abovePanel  = 6
	// tileTitle is the room for the title of a panel in a grid.
	tileTitle = 12
	// leastWidthOfData and leastHeightOfData are those of the smallest panel that can be read.
	leastWidthOfData  = 30
	leastHeightOfData = 20
)

// frame is a panel in its place, with its ticks.
type frame struct {
	Panel
	// area lies between the axes.
	area           vg.Rectangle
	xTicks, yTicks []plot.Tick
	// ySize is that of the vertical axis's labels.
	ySize vg.Length
	// A frame in a grid leaves its labels to a neighbour that has the same axis.
	hidesX, hidesY bool
	// beside is set for a panel without axes, which has the height of the first and its label beneath.
	beside bool
	// cutNames is set if its title or a category's name was shortened.
	cutNames bool
}

func (f frame) isLegible() bool {
	if f.beside {
		return true
	}
	hasNames := !f.Y.NeedsEveryName || len(f.yTicks) == len(f.Y.Names)
	return f.area.Size().X >= leastWidthOfData && f.area.Size().Y >= leastHeightOfData && hasNames
}

func (f frame) cutsText() bool { return f.cutNames || textWidth(f.Title, leastSize) > f.area.Size().X }

// sideBySide gives the first panel what the others leave.
func sideBySide(panels []Panel, room vg.Rectangle) []frame {
	frames, whole := make([]frame, len(panels)), room.Size().X
	for k := len(panels) - 1; k > 0; k-- {
		width := max(min(panels[k].Width, whole/8), textWidth(panels[k].X.Label, smallSize)+4)
		frames[k] = frame{Panel: panels[k], beside: true, area: room}
		room.Max.X -= width
		frames[k].area.Min.X = room.Max.X
	}
	first := &frames[0]
	first.Panel, first.area = panels[0], room
	first.area.Min.Y, first.area.Max.Y = room.Min.Y+beneathAxis, room.Max.Y-abovePanel
	first.area.Min.X += first.fitVertical(whole / 2)
	first.fitHorizontal(room.Min.X, room.Max.X)
	for k := range frames {
		frames[k].area.Min.Y, frames[k].area.Max.Y = first.area.Min.Y, first.area.Max.Y
	}
	return frames
}

// gridColumns is the number of columns that makes the tiles largest, for a shape so many times as wide as high.
func gridColumns(tiles int, room vg.Point, shape vg.Length) (best int) {
	largest := vg.Length(math.Inf(-1))
	for columns := 1; columns <= tiles; columns++ {
		rows := (tiles + columns - 1) / columns
		width := room.X/vg.Length(columns) - 16
		height := (room.Y-beneathAxis+tickLength)/vg.Length(rows) - tileTitle - tickLength
		size := min(width/shape, height)
		if height < leastHeightOfData || width < leastWidthOfData {
			size -= longestSide // any that can be read is better
		}
		if size > largest {
			best, largest = columns, size
		}
	}
	return best
}

// gridFrames lays panels out in rows. Only the lowest of a column labels its horizontal axis, and on the same
// scale only the first of a row labels its vertical one.
func gridFrames(panels []Panel, room vg.Rectangle, sameScale bool) []frame {
	shape := vg.Length(1.4)
	if sameScale { // each has one line, over time
		shape = 2.6
	}
	columns := gridColumns(len(panels), room.Size(), shape)
	rows := (len(panels) + columns - 1) / columns
	rowHeight := (room.Size().Y - beneathAxis + tickLength) / vg.Length(rows)
	frames, labels := make([]frame, len(panels)), vg.Length(0)
	for k, panel := range panels {
		f := frame{Panel: panel, hidesX: k+columns < len(panels), hidesY: sameScale && k%columns > 0}
		top := room.Max.Y - vg.Length(k/columns)*rowHeight
		f.area.Min.Y, f.area.Max.Y = top-rowHeight+tickLength, top-tileTitle
		labels = max(labels, f.fitVertical(room.Size().X/2))
		frames[k] = f
	}
	gap := labels + 4
	if sameScale {
		gap = min(12, room.Size().X/36)
	}
	columnWidth := (room.Size().X - labels + gap) / vg.Length(columns)
	for k := range frames {
		f, left := &frames[k], room.Min.X+labels+vg.Length(k%columns)*columnWidth
		f.area.Min.X, f.area.Max.X = left, left+columnWidth-gap
		f.fitHorizontal(left-gap+2, f.area.Max.X)
	}
	tellTitlesApart(frames)
	return frames
}

// fitVertical chooses the ticks for the area's height, and returns the width that their labels need.
func (f *frame) fitVertical(widest vg.Length) (width vg.Length) {
	height := f.area.Size().Y
	if f.ySize = smallSize; f.Y.Names != nil && vg.Length(len(f.Y.Names))*(smallSize+1) > height {
		f.ySize = leastSize
	}
	most, need := 9, f.ySize+0.5
	if f.Y.Names == nil {
		most, need = min(9, max(2, int(height/14))), f.ySize+2
	}
	f.yTicks = f.Y.fitTicks(height, most, func(_, _ string) vg.Length { return need })
	for k, tick := range f.yTicks {
		if textWidth(tick.Label, f.ySize) > widest {
			f.yTicks[k].Label, f.cutNames = shorten(tick.Label, f.ySize, widest), true
		}
		width = max(width, textWidth(f.yTicks[k].Label, f.ySize)+tickGap)
	}
	return width
}

// fitHorizontal chooses the ticks for the area's width, and narrows that to keep their labels within two edges.
func (f *frame) fitHorizontal(left, right vg.Length) {
	need := func(a, b string) vg.Length { return (textWidth(a, smallSize)+textWidth(b, smallSize))/2 + 5 }
	for range 3 { // a narrower area may have other ticks
		width := f.area.Size().X
		f.xTicks = f.X.fitTicks(width, 9, need)
		var before, after vg.Length
		for _, tick := range f.xTicks {
			at, half := f.area.Min.X+f.X.share(tick.Value)*width, textWidth(tick.Label, smallSize)/2
			before, after = max(before, left-(at-half)), max(after, at+half-right)
		}
		if before+after < 0.1 {
			return
		}
		f.area.Min.X, f.area.Max.X = f.area.Min.X+1.2*before, f.area.Max.X-1.2*after
	}
}

// share is how far along the axis a value lies.
func (a Axis) share(v float64) vg.Length { return vg.Length((v - a.Min) / (a.Max - a.Min)) }

// fitTicks asks for fewer ticks until each is as far from the next as their labels need. One tick alone
// would give no scale, so it then takes the two ends of a larger set, if those are far enough apart.
func (a Axis) fitTicks(length vg.Length, most int, need func(a, b string) vg.Length) (fitting []plot.Tick) {
	if a.Ticks == nil || !(a.Max > a.Min) {
		return nil
	}
	fits := func(ticks []plot.Tick) bool {
		for i := 1; i < len(ticks); i++ {
			if (a.share(ticks[i].Value)-a.share(ticks[i-1].Value))*length < need(ticks[i-1].Label, ticks[i].Label) {
				return false
			}
		}
		return true
	}
	for room := most; room > 0 && len(fitting) == 0; room-- {
		if ticks := a.Ticks(a.Min, a.Max, room); fits(ticks) {
			fitting = ticks
		}
	}
	for room := 1; room <= 9 && len(fitting) < 2; room++ {
		ticks := a.Ticks(a.Min, a.Max, room)
		if len(ticks) < 2 {
			continue
		}
		if ends := []plot.Tick{ticks[0], ticks[len(ticks)-1]}; fits(ends) {
			return ends
		} else if len(fitting) == 0 {
			fitting = ticks[len(ticks)/2:][:1]
		}
	}
	return fitting
}

func (f frame) draw(c draw.Canvas) {
	c.Rectangle = f.area
	if f.beside {
		lettering{smallSize, ink, centred}.write(c, vg.Point{X: c.Center().X, Y: c.Min.Y - tickDrop}, f.X.Label)
	} else {
		f.drawAxes(c)
	}
	scales := &plot.Plot{
		X: plot.Axis{Min: f.X.Min, Max: f.X.Max, Scale: plot.LinearScale{}},
		Y: plot.Axis{Min: f.Y.Min, Max: f.Y.Max, Scale: plot.LinearScale{}},
	}
	if !(f.X.Max > f.X.Min) { // a single moment
		scales.X.Min, scales.X.Max = f.X.Min-1, f.X.Min+1
	}
	for _, layer := range f.Layers {
		layer.Plot(c, scales)
	}
	events(f.X.Events).Plot(c, scales)
}

func (f frame) drawAxes(c draw.Canvas) {
	rule, grid := draw.LineStyle{Color: faintInk, Width: 0.5}, draw.LineStyle{Color: gridColor, Width: 0.5}
	drop := vg.Length(tickDrop)
	if slices.ContainsFunc(f.xTicks, func(t plot.Tick) bool { return strings.ContainsAny(t.Label, superscripts) }) {
		drop += 1.5
	}
	for _, tick := range f.xTicks {
		x := c.X(float64(f.X.share(tick.Value)))
		if f.X.Grid {
			c.StrokeLine2(grid, x, c.Min.Y, x, c.Max.Y)
		}
		c.StrokeLine2(rule, x, c.Min.Y, x, c.Min.Y-tickLength)
		if !f.hidesX {
			lettering{smallSize, ink, centred}.write(c, vg.Point{X: x, Y: c.Min.Y - drop}, tick.Label)
		}
	}
	for _, tick := range f.yTicks {
		y := c.Y(float64(f.Y.share(tick.Value)))
		if f.Y.Grid {
			c.StrokeLine2(grid, c.Min.X, y, c.Max.X, y)
		}
		if !f.hidesY {
			c.StrokeLine2(rule, c.Min.X-tickLength, y, c.Min.X, y)
			lettering{f.ySize, ink, right}.write(c, vg.Point{X: c.Min.X - tickGap, Y: y - middle*f.ySize}, tick.Label)
		}
	}
	if f.X.Ticks != nil {
		c.StrokeLine2(rule, c.Min.X, c.Min.Y, c.Max.X, c.Min.Y)
	}
	if f.Y.Ticks != nil {
		c.StrokeLine2(rule, c.Min.X, c.Min.Y, c.Min.X, c.Max.Y)
	}
	if f.Title != "" {
		size := vg.Length(smallSize)
		if c.Size().X < 100 || textWidth(f.Title, size) > c.Size().X {
			size = leastSize
		}
		title := shorten(f.Title, size, c.Size().X)
		lettering{size: size, color: ink}.write(c, vg.Point{X: c.Min.X, Y: c.Max.Y + 3}, title)
	}
}
