package side

import (
	"context"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/bsm-backtest/backtest/data/internal/input"
	"github.com/bsm-backtest/backtest/data/internal/market"
	"github.com/bsm-backtest/backtest/data/internal/series"
	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/internal/timeline"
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

// overnightRate matches the names of SOFR and of the federal funds rate, which are simple interest on 360 days.
var overnightRate = regexp.MustCompile(`^(SOFR|EFFR|DFF|SECURED OVERNIGHT FINANCING|` +
	`(EFFECTIVE )?FED(ERAL)?[ _]?FUNDS( EFFECTIVE)?)([ _]RATE)?( \(%\))?$`)

// Yields reads annual yields in percent, or Kenneth French's RF.
func Yields(ctx context.Context, m *market.Market, file *Reader, column string) (*Series, error) {
	q, err := file.quotes(ctx, column)
	if err != nil {
		return nil, err
	}
	if isFrench, surely := q.isFrenchRate(); isFrench {
		s, err := RiskFreeReturns(ctx, m, file, q.Name)
		if err == nil && !surely {
			s.Warnings = append(s.Warnings, input.Errorf(file.path, "RF was read as each period's return in percent, "+
				"as in Kenneth French's files; if it holds annual yields, give the column another name"))
		}
		return s, err
	}
	if err := needDates(m, q); err != nil {
		return nil, err
	}
	if err := q.checkYields(); err != nil {
		return nil, err
	}
	q.Source.Kind, q.Source.Evidence, q.Reading.Meaning = series.Percent, "annual yields", "annual yields in percent"
	if code := q.codeOfRate(file.input().Stem); overnightRate.MatchString(code) {
		q.overnightToYields()
	} else if days := billDays[code]; days > 0 {
		if err := q.discountsToYields(days); err != nil {
			return nil, err
		}
	}
	q.Reading.Meaning += "; each period earns the last yield that was known at its start"

	growth, err := q.align(momentsOf(m).starts(), lastKnown)
	if err != nil {
		return nil, err
	}
	for t, y := range growth {
		growth[t] = math.Pow(1+y/100, 1/m.PerYear)
	}
	q.Growth = m.Split(growth)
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
	return stat.Mean(q.values, nil)*timeline.Rate(q.times) <= mostBillReturn, false
}

func (q *quotes) checkYields() error {
	const needs = "it needs annual yields in percent, such as 4.25"
	usual := slices.Sorted(slices.Values(q.values))[len(q.values)/2]
	least, most := floats.Min(q.values), floats.Max(q.values)
	switch {
	case least <= -100:
		return input.Errorf(q.Source.Name, "a yield of %v%% loses more than everything; %s", least, needs)
	case q.signed:
	case usual > mostYield:
		return input.Errorf(q.Source.Name, "its values are about %.4g, which looks like a price; %s, or with a %% sign",
			usual, needs)
	case usual > mostYield/3:
		q.warnf("its values are about %.4g, which was read as %[1]v%% a year; check that they are yields, "+
			"and not prices", math.Round(usual))
	case most > 0 && most < 0.25:
		q.warnf("no yield is above %v, which was read as %[1]v%% a year; if it means %.4g%%, "+
			"write the yields in percent", most, 100*most)
	}
	return nil
}

// vintage is the date that FRED may put after a code, as in DTB3_20240131, or the number of a second download.
var vintage = regexp.MustCompile(`(_\d*| ?\(\d+\))$`)

// codeOfRate is the column's name in capitals, or the file's if the column names nothing.
func (q *quotes) codeOfRate(stem string) string {
	name := strings.ToUpper(q.Name)
	if slices.Contains([]string{"VALUE", "CLOSE", "ADJ CLOSE", "RATE", "RATE (%)"}, name) {
		name = strings.ToUpper(stem)
	}
	return vintage.ReplaceAllString(name, "")
}

// overnightToYields converts rates of which each night earns a 360th.
func (q *quotes) overnightToYields() {
	for k, rate := range q.values {
		q.values[k] = 100 * (math.Pow(1+rate/100/360, 365) - 1)
	}
	q.Source.Evidence = "overnight rates"
	q.Reading.Meaning = "overnight rates on a year of 360 days, turned into annual yields"
}

// discountsToYields converts the rates of a bill that costs 1 − d·days/360, and pays 1 after those days.
func (q *quotes) discountsToYields(days float64) error {
	for k, discount := range q.values {
		price := 1 - discount/100*days/360
		if price <= 0 {
			return input.Errorf(q.Source.Name, "a discount of %v%% on %s leaves the bill no price; correct it",
				discount, dayOf(q.times[k]))
		}
		q.values[k] = 100 * (math.Pow(price, -365/days) - 1)
	}
	q.Source.Evidence = "a bill's discount rates"
	q.Reading.Meaning = fmt.Sprintf("the discount rates of a Treasury bill of %v days, turned into annual yields", days)
	return nil
}

// RiskFreeReturns reads each period's risk-free return in percent.
func RiskFreeReturns(ctx context.Context, m *market.Market, file *Reader, column string) (*Series, error) {
	other, err := file.market(ctx, series.Percent, only(column)...)
	if err != nil {
		return nil, err
	}
	if err := checkRiskFreeReturns(other); err != nil {
		return nil, err
	}
	q := levelsOf(other)
	q.Source.Evidence, q.Reading.Meaning = "each period's return", "each period's risk-free return in percent"
	if !m.Dated() || !other.Dated() {
		return rowByRow(m, q, other)
	}
	line := momentsOf(m)
	unit := q.paceWithin(line).Unit
	if unit > line.Unit {
		q.Reading.Meaning += ", spread evenly over the market's shorter periods"
		return spreadEvenly(m, q, other)
	}
	if unit < line.Unit {
		q.Reading.Meaning += ", compounded into the market's longer periods"
	}
	s, err := growthOfLevels(m, q, line)
	if err == nil && unit == line.Unit {
		s.shortenLast(m)
	}
	return s, err
}

// checkRiskFreeReturns refuses annual yields, and mends fractions that were read as percentages.
func checkRiskFreeReturns(returns *market.Market) error {
	path, column := returns.Sources[0].Name, returns.Assets[0]
	yearly := 100 * (stat.Mean(returns.Relatives, nil) - 1) * returns.PerYear
	if yearly > mostYield/2 {
		return input.Errorf(path, "as each period's return in percent, %s comes to %.0f%% a year; "+
			"if it holds annual yields, write %s",
			text.Quote(column), yearly, message.Setting("RiskFree").To(path+":"+column))
	}
	hasFineDigits := func(c float64) bool { return math.Abs(1e5*c-math.Round(1e5*c)) > 1e-4 }
	if yearly < 0.15 && slices.ContainsFunc(returns.Relatives, hasFineDigits) {
		said := message.New("%s is too small for percentages, so 0.001 was read as 0.1%%", text.Quote(column))
		returns.Warnings = append(returns.Warnings, message.InFile(path, said))
		for t, c := range returns.Relatives {
			returns.Relatives[t] = 1 + 100*(c-1)
		}
	}
	return nil
}

// spreadEvenly gives each period its share of the return of the longer one in which it ends.
func spreadEvenly(m *market.Market, q *quotes, longer *market.Market) (*Series, error) {
	q.times, q.values, q.startGuessed = q.times[1:], longer.Relatives, false
	growth, err := q.align(momentsOf(m).ends(), sameUnit)
	if err != nil {
		return nil, err
	}
	for t, whole := range growth {
		growth[t] = math.Pow(whole, longer.PerYear/m.PerYear)
	}
	q.Growth = m.Split(growth)
	q.shortenLast(m)
	return &q.Series, nil
}
