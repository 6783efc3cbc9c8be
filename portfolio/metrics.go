package portfolio

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
)

// Metrics describe a run. In the formulas r is a period's simple return after fees, e
// is r less the risk-free return, b is the benchmark's r, T is the number of periods,
// P the periods a year, and sd the sample standard deviation.
type Metrics struct {
	GrowthRate float64 // log wealth / T
	CAGR       float64 // wealth^(P/T) − 1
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

	Alpha            float64 // (mean(e) − Beta · mean of the benchmark's e) · P
	Beta             float64 // cov(r, b) / var(b)
	InformationRatio float64 // mean(r − b) / sd(r − b) · √P
	// BreakEvenFee is the fee at which final wealth falls to the benchmark's, both
	// paying it. It is NaN for a run that is not ahead without fees, and +Inf for one
	// that is still ahead at [MaxBreakEvenFee].
	BreakEvenFee float64
}

// noise is the spread of returns that rounding alone can cause.
const noise = 1e-13

// ratio is a/b, or NaN if b is no more than rounding.
func ratio(a, b float64) float64 {
	if !(b > noise) {
		return math.NaN()
	}
	return a / b
}

// excess gives a run's returns above the risk-free ones as some values less a constant,
// which takes no room at a steady rate.
func (b *Backtest) excess(r *Run) (values []float64, less float64) {
	if b.Settings.RiskFreeSeries == nil {
		return r.Returns, b.riskFree
	}
	return b.Excess(r), 0
}

// Excess is a run's return in each period, less the risk-free return.
func (b *Backtest) Excess(r *Run) []float64 {
	excess := slices.Clone(r.Returns)
	for t := range excess {
		if rate := b.Settings.RiskFreeSeries; rate != nil {
			excess[t] -= rate.Growth[t] - 1
		} else {
			excess[t] -= b.riskFree
		}
	}
	return excess
}

func (b *Backtest) measure(r *Run) {
	periods, perYear := float64(len(r.Returns)), b.Market.PeriodsPerYear
	returns, riskFree := b.excess(r)
	mean, deviation := stat.MeanStdDev(returns, nil)
	downside := 0.0
	for _, v := range returns {
		loss := min(v-riskFree, 0)
		downside += loss * loss
	}
	r.GrowthRate = r.LogWealth / periods
	r.CAGR = math.Expm1(r.GrowthRate * perYear)
	r.Volatility = b.volatility(r.Returns)
	r.Sharpe = ratio(mean-riskFree, deviation) * math.Sqrt(perYear)
	r.Sortino = ratio(mean-riskFree, math.Sqrt(downside/periods)) * math.Sqrt(perYear)
	r.findDrawdown()
	r.Calmar = ratio(r.CAGR, -r.MaxDrawdown)
}

// compare fills in the metrics that need a benchmark.
func (b *Backtest) compare(r *Run) {
	r.Alpha, r.Beta, r.InformationRatio, r.BreakEvenFee = math.NaN(), math.NaN(), math.NaN(), math.NaN()
	if b.measureLead(r); b.Benchmark == nil {
		return
	}
	other, perYear := b.Benchmark.Returns, b.Market.PeriodsPerYear
	mean, deviation := stat.MeanStdDev(other, nil)
	r.Beta = ratio(stat.Covariance(r.Returns, other, nil), deviation) / deviation
	riskFree := b.riskFree
	if rate := b.Settings.RiskFreeSeries; rate != nil {
		riskFree = stat.Mean(rate.Growth, nil) - 1
	}
	r.Alpha = (stat.Mean(r.Returns, nil) - riskFree - r.Beta*(mean-riskFree)) * perYear
	r.InformationRatio = ratio(meanAndDeviationOfDifference(r.Returns, other)) * math.Sqrt(perYear)
	r.BreakEvenFee = breakEven(r, b.Benchmark)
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
