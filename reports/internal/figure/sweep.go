package figure

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/plot"

	"github.com/bsm-backtest/backtest/internal/chart"
	"github.com/bsm-backtest/backtest/internal/float"
	"github.com/bsm-backtest/backtest/internal/indices"
	"github.com/bsm-backtest/backtest/portfolio/sweep"
	"github.com/bsm-backtest/backtest/reports/internal/view"
)

type sweepChart struct{ *view.Sweep }

// Sweep draws a sweep's final wealth.
func Sweep(v *view.Sweep) *chart.Figure { return MarkSynthetic(v.Market, sweepChart{v}.chart()) }

// chart is a line if one parameter varies, and else a heat map of the two that vary most.
func (s sweepChart) chart() *chart.Figure {
	title, axes := "Final wealth of "+s.Result.Grid.Strategy+" for each setting", s.varyingAxes()
	if len(axes) == 1 {
		return s.line(title, axes[0])
	}
	note := fmt.Sprintf("The best cell is known only in hindsight; walk-forward made %s.",
		view.Wealth(s.Result.WalkForward.LogWealth))
	return s.heatMap(title, note, axes, shading{logWealthOf, Wealth, math.Exp})
}

func logWealthOf(t sweep.Trial) float64 { return t.LogWealth }

// varyingAxes lists at least one axis, and first the one with most values.
func (s sweepChart) varyingAxes() []int {
	axes := s.Result.Grid.Axes
	order := indices.Sorted(len(axes), func(a, b int) int { return cmp.Compare(len(axes[b].Values), len(axes[a].Values)) })
	varying := 1
	for varying < len(axes) && len(axes[order[varying]].Values) > 1 {
		varying++
	}
	return order[:varying]
}

// mostMarked is how many settings have room for a marker each.
const mostMarked = 45

// settingsLine is a value of the trials along one of the grid's axes.
func (s sweepChart) settingsLine(a int, value func(sweep.Trial) float64) (chart.Line, chart.Axis) {
	axis, trials := s.Result.Grid.Axes[a], slices.Clone(s.Result.Trials)
	numeric := !slices.ContainsFunc(axis.Values, func(v string) bool { _, err := strconv.ParseFloat(v, 64); return err != nil })
	place := func(t sweep.Trial) float64 {
		if v, _ := strconv.ParseFloat(t.Values[a], 64); numeric {
			return v
		}
		return float64(slices.Index(axis.Values, t.Values[a]))
	}
	slices.SortFunc(trials, func(p, q sweep.Trial) int { return cmp.Compare(place(p), place(q)) })
	name := s.Result.Grid.Strategy
	settings := chart.Line{Label: name, Short: view.FieldSpelling(name), Color: chart.Blue}
	if len(trials) <= mostMarked {
		settings.Points = chart.AsMarkers
	}
	for _, trial := range trials {
		settings.X, settings.Y = append(settings.X, place(trial)), append(settings.Y, value(trial))
	}
	x := chart.Around(settings.X[0], settings.X[len(trials)-1])
	x.Label, x.Grid = axis.Name, false
	if !numeric {
		x.Ticks, x.Names = chart.Labels(axis.Values), axis.Values
	} else if !slices.ContainsFunc(settings.X, func(v float64) bool { return v != math.Trunc(v) }) {
		x.Ticks = chart.Integers
	}
	return settings, x
}

func (s sweepChart) line(title string, a int) *chart.Figure {
	settings, x := s.settingsLine(a, logWealthOf)
	across := []float64{x.Min, x.Max}
	level := func(v float64) []float64 { return []float64{v, v} }
	lines := []chart.Line{
		settings,
		{Label: "walk-forward", X: across, Y: level(s.Result.WalkForward.LogWealth), Color: chart.Vermilion},
		{
			Label: "best fixed portfolio (hindsight)", Short: "BCRP", X: across, Y: level(s.Best.LogWealth),
			Color: chart.Black, Dash: chart.Dashed,
		},
	}
	if b := s.Backtest.Benchmark; b != nil {
		lines = append(lines, chart.Line{
			Label: s.BenchmarkTitle() + " (benchmark)", X: across, Y: level(b.LogWealth), Color: chart.Green,
			Dash: Dash(b), Short: s.FieldNames([]*view.Row{{Run: b, Label: b.Name, Title: s.BenchmarkTitle()}})[0],
		})
	}
	return chart.Lines(title, "The peak is known only in hindsight; walk-forward chooses from the past alone.", x,
		WealthAxis(lines), lines)
}

// shading is what a heat map shows of each trial: a value, its label, and the number that it stands for.
type shading struct {
	value  func(sweep.Trial) float64
	label  func(float64) string
	number func(float64) float64
}

// heatMap has the first two of some axes.
func (s sweepChart) heatMap(title, note string, axes []int, shown shading) *chart.Figure {
	a, b, trials := axes[0], axes[1], slices.Clone(s.Result.Trials)
	slices.SortStableFunc(trials, func(p, q sweep.Trial) int { return cmp.Compare(shown.value(q), shown.value(p)) })
	if len(axes) > 2 {
		note += " Each cell shows the best over the other parameters."
	}
	across, up := s.Result.Grid.Axes[a], s.Result.Grid.Axes[b]
	var cells []sweep.Trial
	seen := make([]bool, len(across.Values)*len(up.Values))
	place := func(t sweep.Trial) (int, int) {
		return slices.Index(across.Values, t.Values[a]), slices.Index(up.Values, t.Values[b])
	}
	low, high := math.Inf(1), math.Inf(-1)
	for _, trial := range trials { // the best comes first
		if i, j := place(trial); !seen[j*len(across.Values)+i] {
			seen[j*len(across.Values)+i], cells = true, append(cells, trial)
			if float.Finite(shown.value(trial)) {
				low, high = min(low, shown.value(trial)), max(high, shown.value(trial))
			}
		}
	}
	var boxes chart.Boxes
	for _, trial := range cells {
		shade := 0.0
		if float.Finite(shown.value(trial)) {
			shade = (shown.value(trial) - low) / max(high-low, 1e-9)
		}
		i, j := place(trial)
		number := shown.number(shown.value(trial))
		datum := chart.Datum{Series: up.Name + "=" + up.Values[j], X: across.Values[i], Y: number}
		boxes = append(boxes, Cell(i, j, shade, shown.label(shown.value(trial)), datum))
	}
	f := &chart.Figure{
		Title: title,
		Note:  note,
		Panels: []chart.Panel{{
			X: Categories(across.Name, across.Values), Y: Categories(up.Name, up.Values), Layers: []plot.Plotter{boxes},
		}},
	}
	for shade := 0.0; shade <= 1 && low <= high; shade += 0.25 {
		f.Legend = append(f.Legend, chart.Key{Label: shown.label(low + shade*(high-low)), Fill: chart.Diverging(shade)})
	}
	return f
}
