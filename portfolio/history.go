package portfolio

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/internal/float"
	"github.com/bsm-backtest/backtest/internal/timeline"
	"github.com/bsm-backtest/backtest/portfolio/internal/engine"
)

// AnnualGrowth is the growth rate of a log wealth reached at the end of period t, in
// log wealth a year.
func (b *Backtest) AnnualGrowth(logWealth float64, t int) float64 {
	if b.Validate() != nil {
		return math.NaN()
	}
	return annualGrowth(logWealth, t+1, b.market)
}

// annualGrowth is that of a log wealth gained in the first so many periods.
func annualGrowth(logWealth float64, periods int, m *engine.Market) float64 {
	return annualGrowthWithin(logWealth, 0, periods, m)
}

// annualGrowthWithin is that of a log wealth gained in the periods from ≤ t < to.
func annualGrowthWithin(logWealth float64, from, to int, m *engine.Market) float64 {
	return logWealth / m.Time.Years(from, to)
}

// CalendarReturn is the return of the periods that end in one year or month. Without
// dates, years count from 1 and have as many periods as the market says.
type CalendarReturn struct {
	Year   int
	Month  int // 1 to 12, or 0 for a whole year
	Return float64
}

// Yearly is a run's return in each year. The first and last may be part years.
func (b *Backtest) Yearly(r *Run) []CalendarReturn {
	if !b.covers(r) {
		return nil
	}
	return r.byCalendar(b.market.Time, timeline.Year)
}

// Monthly is a run's return in each month.
func (b *Backtest) Monthly(r *Run) []CalendarReturn {
	if !b.covers(r) {
		return nil
	}
	return r.byCalendar(b.market.Time, timeline.Month)
}

// byCalendar is the return of each year or month.
func (r *Run) byCalendar(l *timeline.Timeline, unit timeline.Unit) (returns []CalendarReturn) {
	number, start := l.Numbering(timeline.Every{Unit: unit}), 0.0
	for t, logWealth := range r.Path {
		if t+1 < len(r.Path) && number(t+1) == number(t) {
			continue
		}
		now := CalendarReturn{Return: math.Expm1(logWealth - start)}
		now.Year, now.Month = l.YearAndMonth(t)
		if unit == timeline.Year {
			now.Month = 0
		}
		returns, start = append(returns, now), logWealth
	}
	return returns
}

// RollingWindow is the periods in the window of [Backtest.Rolling]: a year, but at
// least 12, and in a short market a third of it.
func (b *Backtest) RollingWindow() int {
	if b.Validate() != nil {
		return 0
	}
	return max(2, int(min(max(12, b.Market.PeriodsPerYear), float64(b.Market.Periods()/3))))
}

// Rolling is a run's volatility and Sharpe ratio over the window that ends in each
// period; NaN until the first is full, and after a ruin.
func (b *Backtest) Rolling(r *Run) (volatility, sharpe []float64) {
	if !b.covers(r) {
		return nil, nil
	}
	m, window := b.market, b.RollingWindow()
	volatility, sharpe = rolling(r.Returns, m.RiskFree.Return, window, m.PeriodsPerYear)
	if m.RiskFree.Growth != nil {
		_, sharpe = rolling(b.Excess(r), 0, window, m.PeriodsPerYear)
	}
	for t := range r.Path[1:] {
		if r.isRuinedIn(t) {
			volatility[t+1], sharpe[t+1] = math.NaN(), math.NaN()
		}
	}
	return volatility, sharpe
}

func rolling(returns []float64, riskFree float64, window int, periodsPerYear float64) (volatility, sharpe []float64) {
	root := math.Sqrt(periodsPerYear)
	volatility, sharpe = make([]float64, len(returns)), make([]float64, len(returns))
	var sum, squares, centre float64
	for t, v := range returns {
		if t < window-1 {
			volatility[t], sharpe[t] = math.NaN(), math.NaN()
			continue
		}
		if (t+1)%window == 0 { // start afresh, so that rounding does not build up
			sum, squares, centre = 0, 0, v
			for _, past := range returns[t+1-window : t+1] {
				sum, squares = sum+past-centre, squares+(past-centre)*(past-centre)
			}
		} else {
			entering, leaving := v-centre, returns[t-window]-centre
			sum, squares = sum+entering-leaving, squares+entering*entering-leaving*leaving
		}
		n := float64(window)
		deviation := math.Sqrt(max(0, squares-sum*sum/n) / (n - 1))
		volatility[t], sharpe[t] = deviation*root, math.NaN()
		if deviation > 1e-8 {
			sharpe[t] = (centre + sum/n - riskFree) / deviation * root
		}
	}
	return volatility, sharpe
}

// RollingReturn sums up the CAGR over every window of some years. A window is a slice of
// the finished run, so it begins with the weights as they then stood.
type RollingReturn struct {
	Years, Windows      int
	Worst, Median, Best float64
}

// RollingReturns has an entry for each of 1, 3, 5 and 10 years that the market holds. A window
// is that many years of periods, rounded, and one starts with each period. A market that is
// less than 1% too short counts as one window. A last period that is short ends none.
func (b *Backtest) RollingReturns(r *Run) (all []RollingReturn) {
	if !b.covers(r) {
		return nil
	}
	m := b.market
	whole := int(m.Time.Elapsed(m.Periods()))
	var growths []float64
	for _, years := range []int{1, 3, 5, 10} {
		exact := float64(years) * m.PeriodsPerYear
		growths = growths[:0]
		switch periods := math.Round(exact); {
		case periods >= 1 && periods <= float64(whole):
			for from, to := 0, int(periods); to <= whole; from, to = from+1, to+1 {
				growths = append(growths, annualGrowthWithin(r.logGrowth(from, to), from, to, m))
			}
		case periods >= 1 && m.Time.Elapsed(m.Periods()) > 0.99*exact:
			growths = append(growths, annualGrowth(r.LogWealth, m.Periods(), m))
		default:
			continue
		}
		low, high := float.Middle(growths)
		median := (math.Expm1(low) + math.Expm1(high)) / 2
		all = append(all, RollingReturn{years, len(growths), math.Expm1(floats.Min(growths)), median, math.Expm1(floats.Max(growths))})
	}
	return all
}
