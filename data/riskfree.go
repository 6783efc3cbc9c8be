package data

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/bsm-backtest/backtest/data/internal/calendar"
	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/text"
)

// The columns of Kenneth French's files: each period's risk-free return, and the market's less that.
const (
	frenchRate   = "RF"
	frenchMarket = "Mkt-RF"
)

const (
	// mostYield is the highest annual rate, in percent, that a file may usually show. A file
	// above it holds prices, or rates for another span of time.
	mostYield = 60
	// mostBillReturn is a little more than Treasury bills ever made in a year, in percent.
	mostBillReturn = 16
)

// billDays are the days to maturity of the Treasury bills whose rates FRED and Yahoo quote as a discount.
var billDays = map[string]float64{
	"DTB4WK": 28, "WTB4WK": 28, "TB4WK": 28,
	"DTB3": 91, "WTB3MS": 91, "TB3MS": 91, "^IRX": 91,
	"DTB6": 182, "WTB6MS": 182, "TB6MS": 182,
	"DTB1YR": 364, "WTB1YR": 364, "TB1YR": 364,
}

// LoadYields reads annual yields in percent. A period earns (1 + y/100)^(1/P), with the last
// yield that was known at its start. See [Series] for the column and the options.
//
// Two sources are known by their column's name. The rate of a Treasury bill, such as FRED's DTB3,
// is a discount on a year of 360 days, and is turned into a yield. Kenneth French's RF is read as
// by [Market.LoadRiskFreeReturns].
func (m *Market) LoadYields(ctx context.Context, path, column string, options Options) (*Series, error) {
	file, err := newSideReader(path, options)
	if err != nil {
		return nil, err
	}
	q, err := file.quotes(ctx, column)
	if err != nil {
		return nil, err
	}
	if isFrench, surely := q.isFrenchRate(); isFrench {
		s, err := m.riskFreeReturns(ctx, file, q.Name)
		if err == nil && !surely {
			message.Add(s, &s.Warnings, message.InFile(path, message.New(
				"RF was read as each period's return in percent, as in Kenneth French's files; "+
					"if it holds annual yields, give the column another name")))
		}
		return s, err
	}
	if err := m.needDates(q); err != nil {
		return nil, err
	}
	if err := q.checkYields(); err != nil {
		return nil, err
	}
	q.Source.Kind, q.Source.Evidence, q.Reading.Meaning = Percent, "annual yields", "annual yields in percent"
	if days := q.daysOfBill(file.input().stem); days > 0 {
		if err := q.discountsToYields(days); err != nil {
			return nil, err
		}
	}
	q.Reading.Meaning += "; each period earns the last yield that was known at its start"

	growth, err := q.align(m.timeline().starts(), lastKnown)
	if err != nil {
		return nil, err
	}
	for t, y := range growth {
		growth[t] = math.Pow(1+y/100, 1/m.PeriodsPerYear)
	}
	q.setGrowth(m, growth)
	q.shortenLast(m)
	return &q.Series, nil
}

// isFrenchRate reports whether a column is Kenneth French's RF. That is sure beside his Mkt-RF.
// Without it, the name must be his to the letter, and the returns ones that bills could make.
func (q *quotes) isFrenchRate() (is, surely bool) {
	if strings.EqualFold(q.Name, frenchRate) && slices.ContainsFunc(q.beside, isFrenchMarket) {
		return true, true
	}
	if q.Name != frenchRate || len(q.times) < 2 {
		return false, false
	}
	return stat.Mean(q.values, nil)*calendar.Rate(q.times) <= mostBillReturn, false
}

func (q *quotes) checkYields() error {
	const needs = "it needs annual yields in percent, such as 4.25"
	usual, least, most := slices.Sorted(slices.Values(q.values))[len(q.values)/2], floats.Min(q.values), floats.Max(q.values)
	switch {
	case least <= -100:
		return fmt.Errorf("%s: a yield of %v%% loses more than everything; %s", q.Source.Name, least, needs)
	case q.signed:
	case usual > mostYield:
		return fmt.Errorf("%s: its values are about %.4g, which looks like a price; %s, or with a %% sign", q.Source.Name, usual, needs)
	case usual > mostYield/3:
		q.warnf("its values are about %.4g, which was read as %[1]v%% a year; check that they are yields, and not prices", math.Round(usual))
	case most > 0 && most < 0.25:
		q.warnf("no yield is above %v, which was read as %[1]v%% a year; if it means %.4g%%, write the yields in percent", most, 100*most)
	}
	return nil
}

// daysOfBill is zero unless the column names a bill, or the file does and the column names nothing.
func (q *quotes) daysOfBill(stem string) float64 {
	name := strings.ToUpper(q.Name)
	if name == "VALUE" || name == "CLOSE" || name == "ADJ CLOSE" {
		name = strings.ToUpper(stem)
	}
	series, vintage, _ := strings.Cut(name, "_") // as in DTB3_20240131
	if strings.Trim(vintage, "0123456789") != "" {
		return 0
	}
	return billDays[series]
}

// discountsToYields converts the rates of a bill that costs 1 − d·days/360, and pays 1 after those days.
func (q *quotes) discountsToYields(days float64) error {
	for k, discount := range q.values {
		price := 1 - discount/100*days/360
		if price <= 0 {
			return fmt.Errorf("%s: a discount of %v%% on %s leaves the bill no price; correct it", q.Source.Name, discount, dayOf(q.times[k]))
		}
		q.values[k] = 100 * (math.Pow(price, -365/days) - 1)
	}
	q.Source.Evidence = "a bill's discount rates"
	q.Reading.Meaning = fmt.Sprintf("the discount rates of a Treasury bill of %v days, turned into annual yields", days)
	return nil
}

// LoadRiskFreeReturns reads each period's risk-free return in percent, as in the column RF
// of Kenneth French's files. Returns for shorter periods than the market's are compounded,
// and those for longer ones are spread evenly. See [Series] for the column and the options.
func (m *Market) LoadRiskFreeReturns(ctx context.Context, path, column string, options Options) (*Series, error) {
	file, err := newSideReader(path, options)
	if err != nil {
		return nil, err
	}
	return m.riskFreeReturns(ctx, file, column)
}

func (m *Market) riskFreeReturns(ctx context.Context, file *sideReader, column string) (*Series, error) {
	other, err := file.market(ctx, Percent, only(column)...)
	if err != nil {
		return nil, err
	}
	if err := checkRiskFreeReturns(other); err != nil {
		return nil, err
	}
	q := levelsOf(other)
	q.Source.Evidence, q.Reading.Meaning = "each period's return", "each period's risk-free return in percent"
	if m.Dates == nil || other.Dates == nil {
		return m.rowByRow(q, other)
	}
	line := m.timeline()
	unit := q.paceWithin(line).Unit
	if unit > line.Unit {
		q.Reading.Meaning += ", spread evenly over the market's shorter periods"
		return m.spreadEvenly(q, other)
	}
	if unit < line.Unit {
		q.Reading.Meaning += ", compounded into the market's longer periods"
	}
	s, err := m.growthOfLevels(q)
	if err == nil && unit == line.Unit {
		s.shortenLast(m)
	}
	return s, err
}

// checkRiskFreeReturns refuses annual yields, and mends fractions that were read as percentages.
func checkRiskFreeReturns(returns *Market) error {
	path, column := returns.Sources[0].Name, returns.Assets[0]
	yearly := 100 * (stat.Mean(returns.Relatives, nil) - 1) * returns.PeriodsPerYear
	if yearly > mostYield/2 {
		return fmt.Errorf("%s: as each period's return in percent, %s comes to %.0f%% a year; if it holds annual yields, write `RiskFree` %[1]s:%[4]s",
			path, text.Quote(column), yearly, column)
	}
	hasFineDigits := func(c float64) bool { return math.Abs(1e5*c-math.Round(1e5*c)) > 1e-4 }
	if yearly < 0.15 && slices.ContainsFunc(returns.Relatives, hasFineDigits) {
		said := message.New("%s is too small for percentages, so 0.001 was read as 0.1%%", text.Quote(column))
		message.Add(returns, &returns.Warnings, message.InFile(path, said))
		for t, c := range returns.Relatives {
			returns.Relatives[t] = 1 + 100*(c-1)
		}
	}
	return nil
}

// spreadEvenly gives each period its share of the return of the longer one in which it ends.
func (m *Market) spreadEvenly(q *quotes, longer *Market) (*Series, error) {
	q.times, q.values, q.startGuessed = q.times[1:], longer.Relatives, false
	growth, err := q.align(m.timeline().ends(), sameUnit)
	if err != nil {
		return nil, err
	}
	for t, whole := range growth {
		growth[t] = math.Pow(whole, longer.PeriodsPerYear/m.PeriodsPerYear)
	}
	q.setGrowth(m, growth)
	q.shortenLast(m)
	return &q.Series, nil
}
