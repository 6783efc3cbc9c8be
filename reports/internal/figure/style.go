package figure

import (
	"cmp"
	"image/color"
	"slices"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/chart"
	"github.com/bsm-backtest/backtest/internal/kind"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/portfolio"
	"github.com/bsm-backtest/backtest/reports/internal/view"
)

// mostColoured is how many runs have a colour; any others are grey.
const mostColoured = 8

// ownColours are those that the default strategies have in every report.
var ownColours = map[kind.Kind]color.Color{
	kind.Barrier: chart.Blue, kind.EqualWeights: chart.Orange, kind.BuyAndHold: chart.Green,
	kind.BestStock: chart.Purple, kind.BestFixed: chart.Black, kind.BCRP: chart.Black,
}

// palette is the order in which other things get colours.
var palette = []color.Color{chart.Vermilion, chart.Sky, chart.Indigo, chart.Olive, chart.Blue, chart.Orange, chart.Green, chart.Purple}

// styledRun is a run with the look that it has in all charts. One without a colour is
// part of the grey crowd.
type styledRun struct {
	*view.Row
	color color.Color
}

// style colours the runs. Of too many it picks the lead, the defaults, and the best and
// the worst of the others.
func style(runs []*view.Row, lead *view.Row) []styledRun {
	styled, free := make([]styledRun, len(runs)), slices.Clone(palette)
	var others []int
	for i, r := range runs {
		styled[i].Row = r
		isFirstOfKind := !slices.ContainsFunc(runs[:i], func(other *view.Row) bool { return kind.Of(other) == kind.Of(r) })
		if own, has := ownColours[kind.Of(r)]; has && isFirstOfKind {
			styled[i].color = own
			if kind.Of(r) == kind.BCRP && kind.Of(runs[0]) == kind.BestFixed {
				styled[i].color = chart.Grey
			}
			free = slices.DeleteFunc(free, func(c color.Color) bool { return c == styled[i].color })
		} else {
			others = append(others, i)
		}
	}
	if room := max(1, mostColoured-(len(runs)-len(others))); len(others) > room {
		slices.SortStableFunc(others, func(a, b int) int { return cmp.Compare(runs[b].LogWealth, runs[a].LogWealth) })
		others = slices.Insert(others[:len(others)-1], 1, others[len(others)-1])
		if at := slices.Index(others, slices.Index(runs, lead)); at >= room {
			others[room-1] = others[at]
		}
		others = others[:room]
		slices.Sort(others)
	}
	for k, i := range others {
		styled[i].color = free[k]
	}
	return styled
}

func dash(r *portfolio.Run) chart.Dash {
	if r.Hindsight {
		return chart.Dashed
	}
	return chart.Solid
}

func (r styledRun) label() string {
	if r.Hindsight {
		return r.Caption() + " (hindsight)"
	}
	return r.Caption()
}

// titled marks a chart of the built-in sample.
func titled(m *data.Market, f *chart.Figure) *chart.Figure {
	if view.Synthetic(m) {
		f.Title += " (synthetic data)"
	}
	return f
}

// timeline returns the start of the first period and the end of each, and their axis, which
// marks where each backfill ends.
func timeline(m *data.Market) ([]float64, chart.Axis) {
	times, axis := make([]float64, m.Periods()+1), chart.Axis{Label: "Period", Ticks: chart.Integers}
	for t := range times {
		times[t] = float64(t)
	}
	if m.Dates != nil {
		for t, date := range m.Dates {
			times[t+1] = chart.Seconds(date)
		}
		switch {
		case !m.Start.IsZero():
			times[0] = chart.Seconds(m.Start)
		case len(times) > 2:
			times[0] = 2*times[1] - times[2]
		default:
			times[0] = times[1] - 86400
		}
		axis = chart.Axis{Ticks: chart.Dates}
	}
	axis.Min, axis.Max = times[0], times[len(times)-1]
	for _, end := range view.BackfillEnds(m) {
		axis.Events = append(axis.Events, chart.Event{At: times[end.Period], Label: end.Label})
	}
	return times, axis
}

// valueAxis encloses all of the lines.
func valueAxis(lines []chart.Line, label string, unit chart.Unit) chart.Axis {
	return chart.Range(lines).In(unit, label)
}

// wealthAxis is for lines of log wealth.
func wealthAxis(lines []chart.Line) chart.Axis {
	return valueAxis(lines, "What 1 became (log scale)", chart.Logarithm)
}

// wealth writes a wealth with any power of ten as such.
func wealth(logWealth float64) string { return chart.Powers(view.Wealth(logWealth)) }

// categories is an axis with a label at 0, 1, 2, ...
func categories(name string, labels []string) chart.Axis {
	return chart.Axis{Label: name, Min: -0.5, Max: float64(len(labels)) - 0.5, Ticks: chart.Labels(labels)}
}

// cell is a heat map's, with a shade from −1 to 1.
func cell(column, row int, shade float64, label string) chart.Box {
	x, y := float64(column), float64(row)
	return chart.Box{X0: x - 0.49, X1: x + 0.49, Y0: y - 0.48, Y1: y + 0.48, Style: chart.Key{Fill: chart.Diverging(shade)}, Text: label}
}

func crowdLabel(count int) string {
	if count == 1 {
		return "1 other strategy"
	}
	return text.Grouped(count) + " other strategies"
}
