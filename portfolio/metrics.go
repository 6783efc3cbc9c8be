package portfolio

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/bsm-backtest/backtest/portfolio/internal/engine"
)

// Metrics describe a run. In the formulas r is a period's simple return after fees, e
// is r less the risk-free return, b is the benchmark's r, T is the number of periods,
// P the periods a year, and sd the sample standard deviation. The returns of a run that is ruined end with
// that period. Alpha, Beta and the InformationRatio are of the periods of [Backtest.Compared].
type Metrics struct {
	GrowthRate float64 // log wealth / T
	CAGR       float64 // wealth^(P/T) − 1, where a short last period counts as its fraction
	Volatility float64 // sd(r) · √P
	Sharpe     float64 // mean(e) / sd(e) · √P
	Sortino    float64 // mean(e) / √mean(min(e, 0)²) · √P
	// MaxDrawdown is min(wealth / its running peak − 1); the starting 1 is a peak.
	MaxDrawdown float64
	// Peak, Trough and Recovery are the periods at whose end that drawdown began,
	// was deepest, and was made good. Peak is −1 for the start, Recovery is −1 if it
	// never came, and all are −1 if there was no drawdown.
	Peak, Trough, Recovery int
	Calmar                 float64 // CAGR / |MaxDrawdown|
	// Turnover is half the share of wealth traded, a year, without the first purchase.
	Turnover float64
	// FeesPaid is the sum of the fees, in units of the starting wealth.
	FeesPaid float64
	// FeeDrag is the log wealth lost to fees.
	FeeDrag float64

	// PeakLeverage is the largest Σ|holding in an asset| / wealth at a period's end, before any ruin.
	PeakLeverage float64
	// MarginCall is the first period that ended past [MarginLeverage], and Ruined the one at whose
	// end all was lost. Each is −1 if there is none.
	MarginCall, Ruined int
	// Borrowed and SoldShort are set if the run ever held a debt, and a short position.
	Borrowed, SoldShort bool

	Alpha            float64 // (mean(e) − Beta · mean of the benchmark's e) · P
	Beta             float64 // cov(r, b) / var(b)
	InformationRatio float64 // mean(r − b) / sd(r − b) · √P
	// BreakEvenFee is the fee at which final wealth falls to the benchmark's, both
	// paying it. It is NaN for a run that is not ahead without fees, and +Inf for one
	// that is still ahead at [MaxBreakEvenFee]. It is NaN too if only some periods are compared.
	BreakEvenFee float64
}

// ratio is a/b, or NaN if b is no more than rounding.
func ratio(a, b float64) float64 {
	if !(b > engine.Rounding) {
		return math.NaN()
	}
	return a / b
}

// excess gives returns above the risk-free ones as some values less a constant, which takes
// no room at a steady rate.
func excess(returns []float64, riskFree engine.Rate) (values []float64, less float64) {
	if riskFree.Growth == nil {
		return returns, riskFree.Return
	}
	values = make([]float64, len(returns))
	for t, growth := range riskFree.Growth {
		values[t] = returns[t] - (growth - 1)
	}
	return values, 0
}

// Excess is a run's return in each period, less the risk-free return.
func (b *Backtest) Excess(r *Run) []float64 {
	if !b.covers(r) {
		return nil
	}
	values, less := excess(r.Returns, b.market.RiskFree)
	values = slices.Clone(values)
	floats.AddConst(-less, values)
	return values
}

func volatility(returns []float64, periodsPerYear float64) float64 {
	return stat.StdDev(returns, nil) * math.Sqrt(periodsPerYear)
}

// measureAlone fills in the metrics that need no benchmark.
func (r *Run) measureAlone(m *engine.Market) {
	periods, perYear := float64(len(r.Returns)), m.PeriodsPerYear
	lived := r.untilRuin(span{0, len(r.Returns)}).to
	returns, riskFree := excess(r.Returns, m.RiskFree)
	returns = returns[:lived]
	mean, deviation := stat.MeanStdDev(returns, nil)
	downside := 0.0
	for _, v := range returns {
		loss := min(v-riskFree, 0)
		downside += loss * loss
	}
	r.GrowthRate = r.LogWealth / periods
	r.CAGR = math.Expm1(annualGrowth(r.LogWealth, len(r.Returns), m))
	r.Volatility = volatility(r.Returns[:lived], perYear)
	r.Sharpe = ratio(mean-riskFree, deviation) * math.Sqrt(perYear)
	r.Sortino = ratio(mean-riskFree, math.Sqrt(downside/float64(lived))) * math.Sqrt(perYear)
	fall := deepestFall(r.Path)
	r.MaxDrawdown, r.Peak, r.Trough, r.Recovery = fall.Depth, fall.Peak, fall.Trough, fall.Recovery
	r.Calmar = ratio(r.CAGR, -r.MaxDrawdown)
}

// measureAgainst fills in the metrics that need a benchmark. They are NaN if it is nil.
func (r *Run) measureAgainst(benchmark *Run, m *engine.Market, compared span) {
	r.Alpha, r.Beta, r.InformationRatio, r.BreakEvenFee = math.NaN(), math.NaN(), math.NaN(), math.NaN()
	if benchmark == nil {
		return
	}
	r.IsBenchmark = r.Name == benchmark.Name && slices.Equal(r.Path, benchmark.Path)
	if compared == (span{0, m.Periods()}) {
		r.BreakEvenFee = breakEven(r, benchmark)
	}
	s := r.untilRuin(benchmark.untilRuin(compared))
	if s.to-s.from < 2 {
		return
	}
	own, other, perYear := r.Returns[s.from:s.to], benchmark.Returns[s.from:s.to], m.PeriodsPerYear
	mean, deviation := stat.MeanStdDev(other, nil)
	r.Beta = ratio(stat.Covariance(own, other, nil), deviation) / deviation
	riskFree := m.RiskFree.Return
	if m.RiskFree.Growth != nil {
		riskFree = stat.Mean(m.RiskFree.Growth[s.from:s.to], nil) - 1
	}
	r.Alpha = (stat.Mean(own, nil) - riskFree - r.Beta*(mean-riskFree)) * perYear
	r.InformationRatio = ratio(meanAndDeviationOfDifference(own, other)) * math.Sqrt(perYear)
}

// meanAndDeviationOfDifference is [stat.MeanStdDev] of a − b, without room for that.
func meanAndDeviationOfDifference(a, b []float64) (mean, deviation float64) {
	n, squares := float64(len(a)), 0.0
	for t := range a {
		mean += (a[t] - b[t]) / n
	}
	for t := range a {
		squares += (a[t] - b[t] - mean) * (a[t] - b[t] - mean)
	}
	return mean, math.Sqrt(squares / (n - 1))
}
