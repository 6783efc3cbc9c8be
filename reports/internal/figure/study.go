package figure

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/bsm-backtest/backtest/internal/chart"
	"github.com/bsm-backtest/backtest/portfolio"
	"github.com/bsm-backtest/backtest/reports/internal/view"
)

// leastFees is how many fees make a chart.
const leastFees = 3

// StudyFees draws wealth against the fee, with a panel for each market. There is a figure for each
// schedule and delay, and none with fewer than three fees.
func StudyFees(s *view.Study) (figures []*chart.Figure) {
	rows := s.PlainRows()
	styled := style(s.Named, rows, rows[max(0, slices.IndexFunc(rows, func(r *view.Row) bool { return !r.Hindsight }))])
	var drawn []portfolio.Terms
	for _, terms := range s.Terms {
		if terms.Fee = 0; slices.Contains(drawn, terms) {
			continue
		}
		drawn = append(drawn, terms)
		if places := byFee(s.Terms, terms); len(places) >= leastFees {
			figures = append(figures, studyFees(s, styled, places))
		}
	}
	return figures
}

// byFee lists the terms that are like some but for their fee, the cheapest first.
func byFee(all []portfolio.Terms, like portfolio.Terms) (places []int) {
	for k, terms := range all {
		if terms.Fee = like.Fee; terms == like {
			places = append(places, k)
		}
	}
	slices.SortFunc(places, func(a, b int) int { return cmp.Compare(all[a].Fee, all[b].Fee) })
	return places
}

func studyFees(s *view.Study, styled []StyledRun, places []int) *chart.Figure {
	const basisPoint = 1e-4
	var fees []float64
	var written []string
	for _, k := range places {
		fees, written = append(fees, s.Terms[k].Fee/basisPoint), append(written, view.Fee(s.Terms[k].Fee))
	}
	var tiles []chart.Tile
	for market, name := range s.Markets {
		lines := linesOf(styled, func(row int) chart.Line {
			l := chart.Line{X: fees, Y: slices.Repeat([]float64{math.NaN()}, len(fees)), Points: chart.AsNotches}
			for i, k := range places {
				if cell := s.At(market, k).Cells[row]; cell != nil {
					l.Y[i] = cell.LogWealth
				}
			}
			return l
		})
		tiles = append(tiles, chart.Tile{Title: name, Y: WealthAxis(lines), Lines: lines})
	}
	note := view.DescribeBesidesFee(s.Terms[places[0]]) +
		" There is a run at each of the fees " + strings.Join(written, ", ") + "."
	f := chart.Grid("Final wealth against the fee", note, FeeAxis(fees[0], fees[len(fees)-1]), tiles)
	Abbreviate(f, styled)
	return MarkSynthetic(s.Named.Market, f)
}
