package chart

import (
	"encoding/json"
	"fmt"
	"html"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/bsm-backtest/backtest/internal/text"
)

// Event is a place on a horizontal axis, which a dashed line across the panel marks.
type Event struct {
	At    float64 `json:"at"`
	Label string  `json:"label"`
}

// mostEventLabels is how many events have their labels written, each on a line of its own.
const mostEventLabels = 4

// events is the layer that marks them. A label stands at the top, on the side that has more room.
type events []Event

func (all events) Plot(c draw.Canvas, p *plot.Plot) {
	x, _ := p.Transforms(&c)
	for k, event := range all {
		if event.At < p.X.Min || event.At > p.X.Max {
			continue
		}
		end := group(c, "class", "event")
		at := x(event.At)
		c.StrokeLine2(draw.LineStyle{Color: faintInk, Width: 0.6, Dashes: []vg.Length{2, 2}}, at, c.Min.Y, at, c.Max.Y)
		if k < mostEventLabels && event.Label != "" {
			const gap = 3
			label := shorten(event.Label, smallSize, max(at-c.Min.X, c.Max.X-at)-gap)
			corner := vg.Point{X: at + gap, Y: c.Max.Y - vg.Length(k+1)*lineHeight*smallSize}
			if at > c.Center().X {
				corner.X = at - gap - textWidth(label, smallSize)
			}
			lettering{size: smallSize, color: ink}.write(c, corner, label)
		}
		end()
	}
}

// note continues a figure's note with the labels. It is empty if there are none.
func (all events) note() string {
	if len(all) == 0 {
		return ""
	}
	labels := make([]string, len(all))
	for k, event := range all {
		labels[k] = event.Label
	}
	return " Marked with dashes: " + text.Few(labels) + "."
}

func (all events) unlabelled() (places []Event) {
	for _, event := range all {
		places = append(places, Event{At: event.At})
	}
	return places
}

// attribute gives the events to a page's script as JSON. It is empty if there are none.
func (all events) attribute() string {
	if len(all) == 0 {
		return ""
	}
	cleaned := make([]Event, len(all))
	for k, event := range all {
		cleaned[k] = Event{event.At, text.Clean(event.Label)}
	}
	written, err := json.Marshal(cleaned)
	if err != nil { // a place that is not a number
		return ""
	}
	return fmt.Sprintf(` data-events="%s"`, html.EscapeString(string(written)))
}
