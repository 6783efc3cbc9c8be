package analysis

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/internal/float"
	"github.com/bsm-backtest/backtest/internal/timeline"
	"github.com/bsm-backtest/backtest/portfolio"
)

// Risk describes a run's returns r, up to any ruin, and sets them against the benchmark's b. A figure
// that is undefined is NaN.
type Risk struct {
	// ValueAtRisk is the 5th percentile of r, and ConditionalValueAtRisk the mean of the r at or below that.
	ValueAtRisk, ConditionalValueAtRisk float64
	// UlcerIndex is the root of the mean square of the drawdown.
	UlcerIndex float64
	// Skewness and ExcessKurtosis are from the plain central moments.
	Skewness, ExcessKurtosis float64
	// BestYear and WorstYear are among the whole calendar years.
	BestYear, WorstYear float64
	// TrackingError is sd(r − b), scaled to a year.
	TrackingError float64
	// UpCapture and DownCapture are the geometric mean of r over that of b, where b is above zero, or below.
	UpCapture, DownCapture float64
	// AlphaT is the t-statistic of the run's alpha.
	AlphaT float64
}

// tail is the share of the periods that are worse than the value at risk.
const tail = 0.05

func unknownRisk() Risk {
	nan := math.NaN()
	return Risk{nan, nan, nan, nan, nan, nan, nan, nan, nan, nan, nan}
}

func (r *Result) measureRisk(b *portfolio.Backtest, run *portfolio.Run, years []portfolio.CalendarReturn) Risk {
	risk, life := unknownRisk(), lifeOf(run)
	risk.measureTail(run.Returns[:life])
	risk.measureShape(run.Returns[:life])
	drawdowns := run.Drawdowns()[:life]
	risk.UlcerIndex = math.Sqrt(floats.Dot(drawdowns, drawdowns) / float64(life))
	risk.measureYears(r.Timeline, years)
	if r.Benchmark != nil {
		compared := timeline.Span{From: r.ComparedFrom, To: min(r.ComparedTo, life, lifeOf(r.Benchmark))}
		risk.measureAgainst(b, run, compared)
	}
	return risk
}

// lifeOf counts a run's periods, up to and with that of any ruin.
func lifeOf(run *portfolio.Run) int {
	if run.Ruined >= 0 && math.IsInf(run.LogWealth, -1) {
		return run.Ruined + 1
	}
	return len(run.Path)
}

// logGrowth is the log wealth that a run gained in some periods. It is NaN if all was lost before them.
func logGrowth(run *portfolio.Run, s timeline.Span) float64 {
	if s.From == 0 {
		return run.Path[s.To-1]
	}
	return run.Path[s.To-1] - run.Path[s.From-1]
}

func (risk *Risk) measureTail(returns []float64) {
	risk.ValueAtRisk = float.Quantile(slices.Clone(returns), tail)
	sum, count := 0.0, 0.0
	for _, r := range returns {
		if r <= risk.ValueAtRisk+rounding {
			sum, count = sum+r, count+1
		}
	}
	risk.ConditionalValueAtRisk = sum / count
}

func (risk *Risk) measureShape(returns []float64) {
	deviations, _ := centred(returns)
	var squares, cubes, fourths float64
	for _, d := range deviations {
		squares, cubes, fourths = squares+d*d, cubes+d*d*d, fourths+d*d*d*d
	}
	// Any two returns have the same skewness, and any three the same kurtosis.
	n := float64(len(returns))
	if varies(squares, n) && n > 2 {
		risk.Skewness = cubes / n / math.Pow(squares/n, 1.5)
	}
	if varies(squares, n) && n > 3 {
		risk.ExcessKurtosis = n*fourths/(squares*squares) - 3
	}
}

func (risk *Risk) measureYears(l *timeline.Timeline, years []portfolio.CalendarReturn) {
	var whole []float64
	for _, year := range years {
		if l.CoversYear(year.Year) && !math.IsNaN(year.Return) {
			whole = append(whole, year.Return)
		}
	}
	if whole != nil {
		risk.BestYear, risk.WorstYear = slices.Max(whole), slices.Min(whole)
	}
}

// measureAgainst sets a run against the benchmark over some periods.
func (risk *Risk) measureAgainst(b *portfolio.Backtest, run *portfolio.Run, s timeline.Span) {
	if s.From >= s.To {
		return
	}
	own, other := run.Returns[s.From:s.To], b.Benchmark.Returns[s.From:s.To]
	differences, _ := centred(floats.SubTo(make([]float64, len(own)), own, other))
	risk.TrackingError = math.Sqrt(floats.Dot(differences, differences) / float64(len(own)-1) * b.Market.PeriodsPerYear)
	risk.UpCapture, risk.DownCapture = capture(run, b.Benchmark, s, 1), capture(run, b.Benchmark, s, -1)
	risk.AlphaT = regress(b.Excess(run)[s.From:s.To], b.Excess(b.Benchmark)[s.From:s.To]).Intercept.T
}

// capture is a run's geometric mean return over the benchmark's, in the periods in which that has a sign.
func capture(run, benchmark *portfolio.Run, s timeline.Span, sign float64) float64 {
	var own, other, count float64
	for t := s.From; t < s.To; t++ {
		if period := (timeline.Span{From: t, To: t + 1}); sign*benchmark.Returns[t] > rounding {
			own, other, count = own+logGrowth(run, period), other+logGrowth(benchmark, period), count+1
		}
	}
	return math.Expm1(own/count) / math.Expm1(other/count)
}
