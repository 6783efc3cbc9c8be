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
	axes := s.Result.Grid.Axes
	order := indices.Sorted(len(axes), func(a, b int) int { return cmp.Compare(len(axes[b].Values), len(axes[a].Values)) })
	varying := 1
	for varying < len(axes) && len(axes[order[varying]].Values) > 1 {
		varying++
	}
	title := "Final wealth of " + s.Result.Grid.Strategy + " for each setting"
	if varying == 1 {
		return s.line(title, order[0])
	}
	f := s.heatMap(title, order[0], order[1])
	if varying > 2 {
		f.Note += " Each cell shows the best over the other parameters."
	}
	return f
}

func (s sweepChart) line(title string, a int) *chart.Figure {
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
	settings := chart.Line{Label: name, Short: view.FieldSpelling(name), Color: chart.Blue, Marked: len(trials) <= 60}
	for _, trial := range trials {
		settings.X, settings.Y = append(settings.X, place(trial)), append(settings.Y, trial.LogWealth)
	}
	x := chart.Around(settings.X[0], settings.X[len(trials)-1])
	x.Label, x.Grid = axis.Name, false
	if !numeric {
		x.Ticks, x.Names = chart.Labels(axis.Values), axis.Values
	} else if !slices.ContainsFunc(settings.X, func(v float64) bool { return v != math.Trunc(v) }) {
		x.Ticks = chart.Integers
	}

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

func (s sweepChart) heatMap(title string, a, b int) *chart.Figure {
	across, up := s.Result.Grid.Axes[a], s.Result.Grid.Axes[b]
	var cells []sweep.Trial
	seen := make([]bool, len(across.Values)*len(up.Values))
	place := func(t sweep.Trial) (int, int) {
		return slices.Index(across.Values, t.Values[a]), slices.Index(up.Values, t.Values[b])
	}
	low, high := math.Inf(1), math.Inf(-1)
	for _, trial := range s.Result.Trials { // the best comes first
		if i, j := place(trial); !seen[j*len(across.Values)+i] {
			seen[j*len(across.Values)+i], cells = true, append(cells, trial)
			if float.Finite(trial.LogWealth) {
				low, high = min(low, trial.LogWealth), max(high, trial.LogWealth)
			}
		}
	}
	var boxes chart.Boxes
	for _, trial := range cells {
		shade := 0.0
		if float.Finite(trial.LogWealth) {
			shade = (trial.LogWealth - low) / max(high-low, 1e-9)
		}
		i, j := place(trial)
		datum := chart.Datum{Series: up.Name + "=" + up.Values[j], X: across.Values[i], Y: math.Exp(trial.LogWealth)}
		boxes = append(boxes, Cell(i, j, shade, Wealth(trial.LogWealth), datum))
	}
	f := &chart.Figure{
		Title: title,
		Note:  fmt.Sprintf("The best cell is known only in hindsight; walk-forward made %s.", view.Wealth(s.Result.WalkForward.LogWealth)),
		Panels: []chart.Panel{{
			X: Categories(across.Name, across.Values), Y: Categories(up.Name, up.Values), Layers: []plot.Plotter{boxes},
		}},
	}
	for shade := 0.0; shade <= 1 && low <= high; shade += 0.25 {
		f.Legend = append(f.Legend, chart.Key{Label: Wealth(low + shade*(high-low)), Fill: chart.Diverging(shade)})
	}
	return f
}
