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

// MostColoured is how many runs have a colour, unless the user named more of them. Any others are grey.
const MostColoured = chart.MostUnmarked

// mostNamed is how many runs that the user named have a colour.
const mostNamed = 12

// ownColours are those that the default strategies have in every report.
var ownColours = map[kind.Kind]color.Color{
	kind.Barrier: chart.Blue, kind.EqualWeights: chart.Orange, kind.BuyAndHold: chart.Green,
	kind.BestStock: chart.Purple, kind.BestFixed: chart.Black, kind.BCRP: chart.Black,
}

// palette is the order in which other things get colours.
var palette = []color.Color{
	chart.Vermilion, chart.Sky, chart.Indigo, chart.Olive, chart.Blue, chart.Orange, chart.Green, chart.Purple,
	chart.Wine, chart.Teal, chart.Rose, chart.Forest, chart.Violet,
}

// StyledRun is a run with the look that it has in all charts. One without a colour is
// part of the grey crowd.
type StyledRun struct {
	*view.Row
	Color  color.Color
	Marker chart.Marker
	// FieldName is what papers call it.
	FieldName string
}

// style gives the runs their colours and markers.
func style(h view.Head, runs []*view.Row, lead *view.Row) []StyledRun {
	styled, free := make([]StyledRun, len(runs)), slices.Clone(palette)
	var others []int
	isBestFixed := func(r *view.Row) bool { return kind.Of(r) == kind.BestFixed }
	for i, name := range h.FieldNames(runs) {
		r := runs[i]
		styled[i].Row, styled[i].FieldName = r, name
		isOfItsKind := func(other *view.Row) bool { return kind.Of(other) == kind.Of(r) }
		if own, has := ownColours[kind.Of(r)]; has && !slices.ContainsFunc(runs[:i], isOfItsKind) {
			styled[i].Color = own
			if kind.Of(r) == kind.BCRP && slices.ContainsFunc(runs, isBestFixed) {
				styled[i].Color = chart.Grey
			}
			free = slices.DeleteFunc(free, func(c color.Color) bool { return c == styled[i].Color })
		} else {
			others = append(others, i)
		}
	}
	for k, i := range chooseColoured(runs, others, lead) {
		styled[i].Color = free[k%len(free)]
	}
	marker := chart.Marker(1)
	for _, inHindsight := range []bool{false, true} { // the plainest markers go to what can be followed
		for i, r := range styled {
			if r.Color != nil && r.Hindsight == inHindsight {
				styled[i].Marker = marker
				marker++
			}
		}
	}
	return styled
}

// chooseColoured picks among the runs that have no colour of their own. First come the lead and those that
// the user named, and then the best and the worst.
func chooseColoured(runs []*view.Row, others []int, lead *view.Row) []int {
	ranked := slices.Clone(others)
	slices.SortStableFunc(ranked, func(a, b int) int { return cmp.Compare(runs[b].LogWealth, runs[a].LogWealth) })
	if last := len(ranked) - 1; last > 1 {
		ranked = slices.Insert(ranked[:last], 1, ranked[last])
	}
	var first, wanted, rest []int
	for _, i := range ranked {
		switch {
		case runs[i] == lead || runs[i].Role == portfolio.BenchmarkRole:
			first = append(first, i)
		case runs[i].Role != portfolio.DefaultRole:
			wanted = append(wanted, i)
		default:
			rest = append(rest, i)
		}
	}
	room := max(len(first), MostColoured-(len(runs)-len(others)))
	if len(wanted) <= mostNamed {
		room = max(room, len(first)+len(wanted))
	}
	chosen := slices.Concat(first, wanted, rest)[:min(room, len(others))]
	slices.Sort(chosen)
	return chosen
}

// StyledOf is the look of a run that is shown.
func (c Run) StyledOf(r *portfolio.Run) StyledRun { return c.Styled[slices.Index(c.Result.Shown, r)] }

// Abbreviate tells a figure the rows' names for a paper.
func Abbreviate(f *chart.Figure, rows []StyledRun) {
	for _, r := range rows {
		for _, label := range []string{r.LegendLabel(), r.Caption()} {
			f.Abbreviate(label, r.FieldName)
		}
	}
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
	return InWealth(chart.Range(lines))
}

// InWealth labels an axis of log wealth.
func InWealth(a chart.Axis) chart.Axis {
	a.Short = "Cumulative wealth"
	return a.In(chart.Logarithm, "What 1 became (log scale)")
}

// FeeAxis is in basis points.
func FeeAxis(low, high float64) chart.Axis {
	return chart.Axis{
		Label: "Fee (basis points of each trade)", Short: "Transaction cost (bp)", Min: low, Max: high,
		Ticks: chart.Numbers,
	}
}

// Wealth writes a wealth with any power of ten as such.
func Wealth(logWealth float64) string { return chart.Powers(view.Wealth(logWealth)) }

// Categories is an axis with a label at 0, 1, 2, ...
func Categories(name string, labels []string) chart.Axis {
	return chart.Axis{
		Label: name, Min: -0.5, Max: float64(len(labels)) - 0.5, Ticks: chart.Labels(labels), Names: labels,
	}
}

// Cell is a heat map's, with a shade from −1 to 1.
func Cell(column, row int, shade float64, label string, datum chart.Datum) chart.Box {
	x, y := float64(column), float64(row)
	return chart.Box{
		X0: x - 0.49, X1: x + 0.49, Y0: y - 0.48, Y1: y + 0.48,
		Style: chart.Key{Fill: chart.Diverging(shade)}, Text: label, Datum: datum,
	}
}

func crowdLabel(count int) string {
	if count == 1 {
		return "1 other strategy"
	}
	return text.Grouped(count) + " other strategies"
}
