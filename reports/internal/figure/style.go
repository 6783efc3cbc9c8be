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

// MostColoured is how many runs have a colour; any others are grey.
const MostColoured = 8

// ownColours are those that the default strategies have in every report.
var ownColours = map[kind.Kind]color.Color{
	kind.Barrier: chart.Blue, kind.EqualWeights: chart.Orange, kind.BuyAndHold: chart.Green,
	kind.BestStock: chart.Purple, kind.BestFixed: chart.Black, kind.BCRP: chart.Black,
}

// palette is the order in which other things get colours.
var palette = []color.Color{chart.Vermilion, chart.Sky, chart.Indigo, chart.Olive, chart.Blue, chart.Orange, chart.Green, chart.Purple}

// StyledRun is a run with the look that it has in all charts. One without a colour is
// part of the grey crowd.
type StyledRun struct {
	*view.Row
	Color color.Color
}

// style colours the runs. Of too many it picks the lead, the defaults, and the best and
// the worst of the others.
func style(runs []*view.Row, lead *view.Row) []StyledRun {
	styled, free := make([]StyledRun, len(runs)), slices.Clone(palette)
	var others []int
	for i, r := range runs {
		styled[i].Row = r
		isOfItsKind := func(other *view.Row) bool { return kind.Of(other) == kind.Of(r) }
		if own, has := ownColours[kind.Of(r)]; has && !slices.ContainsFunc(runs[:i], isOfItsKind) {
			styled[i].Color = own
			if kind.Of(r) == kind.BCRP && kind.Of(runs[0]) == kind.BestFixed {
				styled[i].Color = chart.Grey
			}
			free = slices.DeleteFunc(free, func(c color.Color) bool { return c == styled[i].Color })
		} else {
			others = append(others, i)
		}
	}
	if room := max(1, MostColoured-(len(runs)-len(others))); len(others) > room {
		slices.SortStableFunc(others, func(a, b int) int { return cmp.Compare(runs[b].LogWealth, runs[a].LogWealth) })
		others = slices.Insert(others[:len(others)-1], 1, others[len(others)-1])
		if at := slices.Index(others, slices.Index(runs, lead)); at >= room {
			others[room-1] = others[at]
		}
		others = others[:room]
		slices.Sort(others)
	}
	for k, i := range others {
		styled[i].Color = free[k]
	}
	return styled
}

// Dash is dashed for what is in hindsight.
func Dash(r *portfolio.Run) chart.Dash {
	if r.Hindsight {
		return chart.Dashed
	}
	return chart.Solid
}

// LegendLabel is its name in a legend.
func (r StyledRun) LegendLabel() string {
	if r.Hindsight {
		return r.Caption() + " (hindsight)"
	}
	return r.Caption()
}

// MarkSynthetic marks a chart of the built-in sample.
func MarkSynthetic(m *data.Market, f *chart.Figure) *chart.Figure {
	if view.Synthetic(m) {
		f.Title += " (synthetic data)"
	}
	return f
}

// ValueAxis encloses all of the lines.
func ValueAxis(lines []chart.Line, label string, unit chart.Unit) chart.Axis {
	return chart.Range(lines).In(unit, label)
}

// WealthAxis is for lines of log wealth.
func WealthAxis(lines []chart.Line) chart.Axis {
	return ValueAxis(lines, "What 1 became (log scale)", chart.Logarithm)
}

// Wealth writes a wealth with any power of ten as such.
func Wealth(logWealth float64) string { return chart.Powers(view.Wealth(logWealth)) }

// Categories is an axis with a label at 0, 1, 2, ...
func Categories(name string, labels []string) chart.Axis {
	return chart.Axis{Label: name, Min: -0.5, Max: float64(len(labels)) - 0.5, Ticks: chart.Labels(labels)}
}

// Cell is a heat map's, with a shade from −1 to 1.
func Cell(column, row int, shade float64, label string) chart.Box {
	x, y := float64(column), float64(row)
	return chart.Box{X0: x - 0.49, X1: x + 0.49, Y0: y - 0.48, Y1: y + 0.48, Style: chart.Key{Fill: chart.Diverging(shade)}, Text: label}
}

func crowdLabel(count int) string {
	if count == 1 {
		return "1 other strategy"
	}
	return text.Grouped(count) + " other strategies"
}
