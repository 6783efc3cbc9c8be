package chart

import (
	"cmp"
	"encoding/csv"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/bsm-backtest/backtest/internal/float"
	"github.com/bsm-backtest/backtest/internal/text"
)

// Datum is one of a figure's numbers. X is written already, since it may be a date or a name.
type Datum struct {
	Series, X string
	Y         float64
}

// CSV writes the numbers that the figure is drawn from, with the columns series, x and y. They are the
// values that the axes read: an axis of logarithms gives what they are logarithms of, and a share is
// not in percent. An undefined value is empty.
func (f *Figure) CSV(w io.Writer) error {
	if f.Look.Paper {
		f = f.abbreviated()
	}
	out := csv.NewWriter(w)
	_ = out.Write([]string{"series", "x", "y"}) // the writer keeps its error
	for _, panel := range f.Panels {
		for _, layer := range panel.Layers {
			source, hasNumbers := layer.(interface{ records(p Panel) [][3]string })
			if !hasNumbers {
				continue
			}
			for _, record := range source.records(panel) {
				if panel.Title != "" && panel.Title != record[0] {
					record[0] = panel.Title + ": " + record[0]
				}
				record[0] = text.Cell(record[0])
				_ = out.Write(record[:])
			}
		}
	}
	out.Flush()
	return out.Error()
}

// written is a place on the axis, as a cell of a CSV file.
func (a Axis) written(v float64) string {
	switch at := int(math.Round(v)); {
	case a.Names != nil && at >= 0 && at < len(a.Names):
		return text.Cell(a.Names[at])
	case a.Unit == Time:
		moment := time.UnixMicro(int64(math.Round(1e6 * v))).UTC()
		return strings.TrimSuffix(moment.Format("2006-01-02T15:04:05.999999"), "T00:00:00")
	case a.Unit == Logarithm:
		return writtenExp(v)
	}
	return writtenNumber(v)
}

// writtenNumber has twelve digits, which hides the rounding of a logarithm.
func writtenNumber(v float64) string {
	if !float.Finite(v) {
		return ""
	}
	return strconv.FormatFloat(v+0, 'g', 12, 64) // adding zero turns −0 into 0
}

// writtenExp writes exp(v), even if that does not fit a float.
func writtenExp(v float64) string {
	if math.Abs(v) < 700 || !float.Finite(v) {
		return writtenNumber(math.Exp(v))
	}
	power := math.Floor(v / math.Ln10)
	return fmt.Sprintf("%.9fe%+.0f", math.Exp(v-power*math.Ln10), power)
}

func (p Panel) records(series string, x, y []float64) [][3]string {
	records := make([][3]string, len(y))
	for k := range y {
		records[k] = [3]string{series, p.X.written(x[k]), p.Y.written(y[k])}
	}
	return records
}

func (lines strokes) records(p Panel) (records [][3]string) {
	for k, l := range lines {
		records = append(records, p.records(cmp.Or(l.Name, l.Label, "line "+strconv.Itoa(k+1)), l.X, l.Y)...)
	}
	return records
}

func (r Ribbon) records(p Panel) [][3]string {
	name := cmp.Or(r.Name, "band")
	return append(p.records(name+", low", r.X, r.Low), p.records(name+", high", r.X, r.High)...)
}

// records gives each band's own thickness, at the end of each step.
func (s Stack) records(p Panel) (records [][3]string) {
	for b, name := range s.Names {
		records = append(records, p.records(name, s.Edges[1:], s.Values[b])...)
	}
	return records
}

func (s scatter) records(p Panel) (records [][3]string) {
	for _, point := range s.points {
		records = append(records, [3]string{point.Label, p.X.written(point.X), p.Y.written(point.Y)})
	}
	return records
}

func (boxes Boxes) records(p Panel) (records [][3]string) {
	for _, b := range boxes {
		record := [3]string{b.Datum.Series, text.Cell(b.Datum.X), writtenNumber(b.Datum.Y)}
		if b.Datum == (Datum{}) {
			record = [3]string{b.Style.Label, p.X.written((b.X0 + b.X1) / 2), p.Y.written(b.Y0 + b.Y1)}
		}
		records = append(records, record)
	}
	return records
}
