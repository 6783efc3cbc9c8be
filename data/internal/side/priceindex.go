package side

import (
	"context"
	"math"
	"slices"
	"strings"
	"unicode"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/data/internal/input"
	"github.com/bsm-backtest/backtest/data/internal/market"
	"github.com/bsm-backtest/backtest/data/internal/series"
	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/timeline"
)

// PriceIndex reads the levels of a price index.
func PriceIndex(ctx context.Context, m *market.Market, file *Reader, column string) (*Series, error) {
	q, err := file.quotes(ctx, column)
	if err != nil {
		return nil, err
	}
	if err := needDates(m, q); err != nil {
		return nil, err
	}
	if q.looksLikeRates() {
		return nil, input.Errorf(file.path, "looks like rates of inflation; it needs the levels of a price index, "+
			"such as FRED's CPIAUCSL, or give one rate: 2.5%%. If these are levels, scale them to start at 100")
	}
	line := momentsOf(m)
	q.Source.Kind, q.Source.Evidence = series.Prices, "a price index"
	q.Reading.Meaning = "the levels of a price index; each date has the last level on or before it"
	unit := q.paceWithin(line).Unit
	if unit >= timeline.Month {
		q.Reading.Meaning = "the levels of a price index; each date has the level of its own " + unit.Noun()
	}
	if unit == timeline.Year && line.Unit < timeline.Year {
		q.warnf("is yearly, so each year's inflation comes all at once as the year begins; give a monthly index, "+
			"or add %s", message.Setting("Frequency").To("yearly"))
	}
	levels, err := q.align(line, sameUnit)
	if err != nil {
		return nil, err
	}
	q.Growth = m.Split(line.ratios(levels))
	return &q.Series, nil
}

// Rates of inflation in percent seldom pass highRate, and in calm times stay below lowRate.
const (
	highRate = 30
	lowRate  = 9
)

// wordsForRates are those of a header such as FRED's CPIAUCSL_PC1, or "Inflation, annual %".
var wordsForRates = []string{
	"rate", "rates", "inflation", "change", "yoy", "mom", "pc1", "pch", "pca", "percent", "pct",
}

// looksLikeRates tells rates from levels. A level is positive, and seldom falls. One that is as
// small as a rate also moves by only a small part of itself.
// So values are rates if one is zero or less or has a percent sign, or if they often fall by a tenth. Values under
// [highRate] are also rates if they jump about, or if their header says so.
func (q *quotes) looksLikeRates() bool {
	most, steps := floats.Max(q.values), ratios(q.values)
	if q.signed || floats.Min(q.values) <= 0 {
		return true
	}
	often := func(share float64, counts func(ratio float64) bool) bool {
		count := len(slices.DeleteFunc(slices.Clone(steps), func(ratio float64) bool { return !counts(ratio) }))
		return count > 1 && float64(count) > share*float64(len(steps))
	}
	if often(0.05, func(ratio float64) bool { return ratio < 0.9 }) {
		return true
	}
	if most > highRate || len(steps) == 0 {
		return false
	}
	isBetweenWords := func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) }
	words := strings.FieldsFunc(strings.ToLower(q.Name), isBetweenWords)
	namesRates := strings.Contains(q.Name, "%") ||
		slices.ContainsFunc(words, func(word string) bool { return slices.Contains(wordsForRates, word) })
	// A jump is 12% in a year, and about 2.5% in a month.
	jump := 0.12 * math.Pow(timeline.Rate(q.times), -0.63)
	jumpsOften := often(0.25, func(ratio float64) bool { return math.Abs(math.Log(ratio)) > jump })
	dipsOften := most < lowRate && often(0.2, func(ratio float64) bool { return ratio < 0.985 })
	return namesRates && q.values[0] != 1 || jumpsOften || dipsOften
}

func ratios(levels []float64) (growth []float64) {
	for k := 1; k < len(levels); k++ {
		growth = append(growth, levels[k]/levels[k-1])
	}
	return growth
}
