package side

import (
	"context"
	"slices"
	"strings"

	"github.com/bsm-backtest/backtest/data/internal/input"
	"github.com/bsm-backtest/backtest/data/internal/market"
	"github.com/bsm-backtest/backtest/data/internal/series"
	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/internal/timeline"
)

// Factors are those of package data. The zero value has none.
type Factors struct {
	Names     []string
	Periods   []FactorPeriod
	Frequency string
	PerYear   float64
	HasBill   bool
	Sources   []input.Source
	Readings  []Reading
	Warnings  message.List
}

// FactorPeriod is that of package data.
type FactorPeriod struct {
	From, To int
	Returns  []float64
	Bill     float64
}

// Add reads a file's factors, or one of them, and keeps the periods that it shares with the earlier files.
func (f *Factors) Add(ctx context.Context, m *market.Market, file *Reader, column string) error {
	returns, err := file.wholeMarket(ctx, "")
	if err != nil {
		return err
	}
	line, own := m.Timeline(), returns.Timeline()
	if err := f.checkPace(line, own, file.path); err != nil {
		return err
	}
	factors, bill, err := f.chooseColumns(returns, column)
	if err != nil {
		return err
	}
	periods := factorPeriods(line, returns, factors, bill)
	if len(periods) == 0 {
		return input.Errorf(file.path, "covers %s to %s, and the run, from %s to %s, has none of its periods whole",
			own.LabelAfter(0), own.LabelAfter(own.Periods), line.LabelAfter(0), line.LabelAfter(line.Periods))
	}
	f.warnOf(returns, line, periods)
	if f.Sources == nil {
		f.Periods, f.Frequency, f.PerYear = periods, own.Frequency(), returns.PerYear
	} else {
		f.Periods = sharedPeriods(f.Periods, periods)
	}
	reading := Reading{First: own.Stamp(0), Last: own.Stamp(own.Periods - 1)}
	reading.Meaning = "the " + inWords(returns.Sources[0].Kind) + " of factors"
	for _, i := range factors {
		reading.Columns = append(reading.Columns, returns.Assets[i])
	}
	f.Names = append(f.Names, reading.Columns...)
	if bill >= 0 {
		f.HasBill, reading.Columns = true, append(reading.Columns, returns.Assets[bill])
		reading.Meaning += ", and in RF of the bill"
	}
	f.Sources, f.Readings = append(f.Sources, returns.Sources[0]), append(f.Readings, reading)
	return nil
}

// checkPace refuses a file whose periods cannot be made of the market's, or are not the earlier files'.
func (f *Factors) checkPace(line, own *timeline.Timeline, path string) error {
	switch {
	case !line.Dated() || !own.Dated():
		return input.Errorf(path, "it and the market both need dates")
	case own.Unit() < line.Unit():
		return input.Errorf(path, "is %s, and the market %s; factors do not compound, so give %[2]s ones",
			own.Unit(), line.Unit())
	case f.Sources != nil && own.Frequency() != f.Frequency:
		return input.Errorf(path, "is %s, and %s is %s; factors do not compound, so give files of one frequency",
			own.Frequency(), f.Sources[0].Name, f.Frequency)
	}
	return nil
}

// chooseColumns gives the indices of a file's factors, and that of its bill. That is −1 if it has none,
// or if an earlier file had one.
func (f *Factors) chooseColumns(returns *market.Market, column string) (factors []int, bill int, _ error) {
	bill = text.Index(returns.Assets, frenchRate)
	if column != "" && text.Index(returns.Assets, column) < 0 {
		return nil, 0, input.Errorf(returns.Sources[0].Name, "has no column %s; %s",
			text.Quote(column), text.Suggest(column, returns.Assets))
	}
	for i, name := range returns.Assets {
		if i != bill && (column == "" || strings.EqualFold(name, column)) {
			factors = append(factors, i)
		}
	}
	if f.HasBill {
		bill = -1
	}
	return factors, bill, nil
}

// factorPeriods are those of a file in which the columns have values, and which the market covers whole.
func factorPeriods(line *timeline.Timeline, returns *market.Market, factors []int, bill int) (periods []FactorPeriod) {
	own := returns.Timeline()
	// A row that follows a missing one has its own period's return, and not that since the row before.
	mostDays := max(7, 1.5*own.UsualDays())
	for t := range own.Periods {
		period := own.Period(t)
		if t == 0 {
			period.Start = own.Opening()
		}
		span, whole := line.Between(own.Unit(), period.Start, period.End)
		isUsual := period.End.Sub(period.Start).Hours() <= 24*mostDays && !own.IsCutShort(t)
		lacks := func(i int) bool { return i >= 0 && !hasOwnReturn(returns, i, t) }
		if !whole || !isUsual || lacks(bill) || slices.ContainsFunc(factors, lacks) {
			continue
		}
		p := FactorPeriod{From: span.From, To: span.To}
		for _, i := range factors {
			p.Returns = append(p.Returns, returns.Row(t)[i]-1)
		}
		if bill >= 0 {
			p.Bill = returns.Row(t)[bill] - 1
		}
		periods = append(periods, p)
	}
	return periods
}

// hasOwnReturn reports whether a column has a value for a period. A price that follows a missing one
// gives the return of several periods.
func hasOwnReturn(returns *market.Market, column, t int) bool {
	after := 0
	if returns.Sources[0].Kind == series.Prices {
		after = 1
	}
	isHalted := func(h market.Halt) bool { return h.Asset == column && h.From <= t && t < h.To+after }
	return returns.Listings[column].Listed(t) && !slices.ContainsFunc(returns.Halts, isHalted)
}

// sharedPeriods joins the periods that are in both lists. Only one list has a bill.
func sharedPeriods(earlier, more []FactorPeriod) (shared []FactorPeriod) {
	for _, p := range earlier {
		at, found := slices.BinarySearchFunc(more, p.To, func(other FactorPeriod, to int) int { return other.To - to })
		if found && more[at].From == p.From {
			p.Returns, p.Bill = slices.Concat(p.Returns, more[at].Returns), p.Bill+more[at].Bill
			shared = append(shared, p)
		}
	}
	return shared
}

// warnOf passes on the reader's doubts about a file, and adds those about it as factors.
func (f *Factors) warnOf(returns *market.Market, line *timeline.Timeline, periods []FactorPeriod) {
	path, own := returns.Sources[0].Name, returns.Timeline()
	for _, warning := range returns.Warnings {
		// Those without a file are about buying the columns. French's files end with a table of years.
		if place := message.PlaceOf(warning); place.File != "" && place.Setting != "Table" {
			f.Warnings.AddNew(warning)
		}
	}
	if returns.Sources[0].Kind == series.Prices {
		f.Warnings.AddNew(input.Errorf(path, "was read as prices, and their returns were taken as they are; "+
			"unless each is above the bill's, or one portfolio's less another's, the alpha is too low"))
	}
	early := 0
	for _, p := range periods {
		if end := line.Period(p.To - 1).End.UnixMicro(); own.Unit() > timeline.Day && !own.Unit().Closes(end) {
			early++
		}
	}
	if 10*early > len(periods) {
		f.Warnings.AddNew(input.Errorf(path, "is %s, and the market's periods do not end when its %ss do, which "+
			"blurs the loadings; give daily prices, or those of each %[2]s's end", own.Unit(), own.Unit().Noun()))
	}
}
