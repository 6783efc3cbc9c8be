package chart

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const (
	// defaultWidth is that of a page of a paper, and defaultHeight that of the panels with their axes.
	defaultWidth  = 7 * vg.Inch
	defaultHeight = 3.1 * vg.Inch
	// A figure that is narrower or lower than this has smaller titles, labels and margins.
	compactWidth  = 5 * vg.Inch
	compactHeight = 3 * vg.Inch
	// ampleShare is how much of a figure's height its panels should have, with their axes.
	ampleShare = 0.6
)

// ErrNoRoom is the error of a figure that cannot be read at the size of its Look.
var ErrNoRoom = errors.New("there is no room for its axes, names and legend")

// layout is a figure fitted to its size.
type layout struct {
	size                         vg.Point
	margin, titleSize, labelSize vg.Length
	title, note                  []string
	legend                       legend
	frames                       []frame
	// xLabel and yLabel are those of all the frames.
	xLabel, yLabel axisLabel
	// panels is the room for the frames and their labels.
	panels vg.Rectangle
}

// economy is what a figure gives up to leave room for its data.
type economy struct{ smallLegend, shortNames, noNote bool }

// economies are tried in this order.
var economies = []economy{{}, {true, false, false}, {true, true, false}, {true, true, true}}

// CheckRoom returns [ErrNoRoom] if the figure cannot be drawn at the size of its Look.
func (f *Figure) CheckRoom() error {
	if f.Look.Size == (vg.Point{}) {
		return nil
	}
	_, err := f.fit(false)
	return err
}

// fit lays the figure out. With anyGlyph, text may have characters that the built-in font lacks.
func (f *Figure) fit(anyGlyph bool) (l layout, _ error) {
	if f.Look.Size == (vg.Point{}) {
		return f.arrange(economy{}, anyGlyph), nil
	}
	for _, e := range economies {
		l = f.arrange(e, anyGlyph)
		if l.panels.Size().Y >= ampleShare*l.size.Y && l.isLegible() && !l.cutsText() {
			return l, nil
		}
	}
	if !l.isLegible() {
		return l, ErrNoRoom
	}
	return l, nil
}

func (l layout) isLegible() bool {
	return !slices.ContainsFunc(l.frames, func(f frame) bool { return !f.isLegible() })
}

// cutsText reports whether a name or a label had to be shortened.
func (l layout) cutsText() bool {
	return l.legend.cut || l.xLabel.cut || l.yLabel.cut || slices.ContainsFunc(l.frames, frame.cutsText)
}

func (f *Figure) arrange(e economy, anyGlyph bool) layout {
	l := layout{size: f.Look.Size, margin: 7, titleSize: titleSize, labelSize: labelSize}
	l.size.X = cmp.Or(l.size.X, defaultWidth)
	if l.size.X < compactWidth || l.size.Y > 0 && l.size.Y < compactHeight {
		l.margin, l.titleSize, l.labelSize = 4, labelSize, smallSize
	}
	if f.Look.Paper {
		l.margin = 2 // the page has its own
	}
	crowded := f.pointKeys != nil || f.labelsPoints && l.size.X < compactWidth
	if f.Look.Paper || e.shortNames || crowded {
		f = f.abbreviated()
	}
	inner := l.size.X - 2*l.margin
	if !f.Look.Paper {
		l.title = wrap(f.Title, l.titleSize, inner)
	}
	if !f.Look.Paper && !e.noNote {
		l.note = wrap(f.Note, smallSize, inner)
	}
	keySize := vg.Length(smallSize)
	if e.smallLegend {
		keySize = leastSize
	}
	l.legend = newLegend(f.Legend, keySize, inner, anyGlyph)

	around := 2*l.margin + l.heading() + l.legend.height()
	l.size.Y = cmp.Or(l.size.Y, around+cmp.Or(f.Height, defaultHeight))
	l.panels = vg.Rectangle{
		Min: vg.Point{X: l.margin, Y: l.margin + l.legend.height()},
		Max: vg.Point{X: l.size.X - l.margin, Y: l.size.Y - l.margin - l.heading()},
	}
	l.place(f)
	return l
}

func (l layout) heading() vg.Length {
	if len(l.title)+len(l.note) == 0 {
		return 0
	}
	return lineHeight*(vg.Length(len(l.title))*l.titleSize+vg.Length(len(l.note))*smallSize) + l.margin - 1
}

// place gives the panels their frames, within the room that the labels of the axes leave.
func (l *layout) place(f *Figure) {
	first, room := f.Panels[0], l.panels
	l.xLabel = newAxisLabel(first.X, l.labelSize, room.Size().X)
	l.yLabel = newAxisLabel(first.Y, l.labelSize, room.Size().Y)
	room.Min = room.Min.Add(vg.Point{X: l.yLabel.thickness(), Y: l.xLabel.thickness()})
	if f.inGrid {
		l.frames = gridFrames(f.Panels, room, f.sameScale)
	} else {
		l.frames = sideBySide(f.Panels, room)
	}
}

// data is the area that the labels of the axes are centred on.
func (l layout) data() vg.Rectangle {
	all := l.frames[0].area
	for _, f := range l.frames {
		if !f.beside {
			all.Min.Y, all.Max.X = min(all.Min.Y, f.area.Min.Y), max(all.Max.X, f.area.Max.X)
		}
	}
	return all
}

func (l layout) draw(c draw.Canvas) {
	at := vg.Point{X: l.margin, Y: l.size.Y - l.margin}
	for _, line := range l.title {
		at.Y -= lineHeight * l.titleSize
		lettering{size: l.titleSize, color: ink}.write(c, at.Add(vg.Point{Y: 2}), line)
	}
	for _, line := range l.note {
		at.Y -= lineHeight * smallSize
		lettering{size: smallSize, color: faintInk}.write(c, at.Add(vg.Point{Y: 1}), line)
	}
	l.legend.draw(c, vg.Point{X: l.margin, Y: l.margin})
	l.xLabel.drawBeneath(c, l.panels, l.data())
	l.yLabel.drawLeft(c, l.panels, l.data())
	for _, f := range l.frames {
		f.draw(c)
	}
}

// axisLabel is the label of an axis, on one line or two.
type axisLabel struct {
	lines []string
	size  vg.Length
	cut   bool
}

func newAxisLabel(a Axis, size, length vg.Length) axisLabel {
	words := a.Label
	if textWidth(words, size) > length {
		words = cmp.Or(a.Short, words)
	}
	l := axisLabel{lines: wrap(words, size, length), size: size}
	if len(l.lines) > 2 {
		l.lines, l.cut = []string{l.lines[0], shorten(strings.Join(l.lines[1:], " "), size, length)}, true
	}
	return l
}

func (l axisLabel) step() vg.Length { return 1.15 * l.size }

func (l axisLabel) thickness() vg.Length {
	if len(l.lines) == 0 {
		return 0
	}
	return vg.Length(len(l.lines))*l.step() + 0.3*l.size
}

// centre is the middle of the data, or as near to it as keeps the line within the room.
func (l axisLabel) centre(line string, data, from, to vg.Length) vg.Length {
	half := textWidth(line, l.size) / 2
	return min(max(data, from+half), to-half)
}

func (l axisLabel) drawBeneath(c draw.Canvas, room, data vg.Rectangle) {
	for k, line := range l.lines {
		x := l.centre(line, (data.Min.X+data.Max.X)/2, room.Min.X, room.Max.X)
		y := room.Min.Y + 0.25*l.size + vg.Length(len(l.lines)-1-k)*l.step()
		lettering{l.size, ink, centred}.write(c, vg.Point{X: x, Y: y}, line)
	}
}

func (l axisLabel) drawLeft(c draw.Canvas, room, data vg.Rectangle) {
	for k, line := range l.lines {
		x := room.Min.X + 0.8*l.size + vg.Length(k)*l.step()
		y := l.centre(line, (data.Min.Y+data.Max.Y)/2, room.Min.Y, room.Max.Y)
		lettering{l.size, ink, centred}.writeUpward(c, vg.Point{X: x, Y: y}, line)
	}
}
