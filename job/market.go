package job

import (
	"cmp"
	"context"
	"errors"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/memory"
	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/timeline"
	"github.com/bsm-backtest/backtest/internal/value"
	"github.com/bsm-backtest/backtest/portfolio"
)

func (r *request) inputParsers() parsers {
	o := &r.input
	frequencies := []data.Frequency{data.Daily, data.Weekly, data.Monthly, data.Quarterly, data.Yearly}
	return parsers{
		&r.Kind:           kindParser(&o.Kind),
		&r.From:           value.Bound(&o.From, &o.FirstPeriod, false),
		&r.To:             value.Bound(&o.To, &o.LastPeriod, true),
		&r.Column:         value.Text(&o.Column),
		&r.DateColumn:     value.Text(&o.DateColumn),
		&r.IDColumn:       value.Text(&o.IDColumn),
		&r.HeaderRow:      value.HeaderRow(&o.HeaderRow),
		&r.DateFormat:     value.DateFormat(&o.DateFormat),
		&r.Encoding:       value.Encoding(&o.Encoding),
		&r.Table:          value.Text(&o.Table),
		&r.Sheet:          value.Text(&o.Sheet),
		&r.DateOrder:      value.DateOrder(&o.DateOrder),
		&r.Decimal:        value.Decimal(&o.Decimal),
		&r.Missing:        value.Choice(&o.Missing, data.Wait, data.Spread, data.Common, data.Held, data.Refuse),
		&r.Calendar:       value.Choice(&o.Calendar, data.CommonDates, data.AllDates),
		&r.Frequency:      value.Choice(&o.Frequency, frequencies...),
		&r.UnitCosts:      value.Text(&o.UnitCosts),
		&r.Assets:         value.Names(&r.Assets),
		&r.PeriodsPerYear: value.Positive(&r.PeriodsPerYear, "252"),
	}
}

func kindParser(kind *data.Kind) func(string) error {
	return value.Choice(kind, data.Prices, data.Relatives, data.Returns, data.Percent, data.Log)
}

// endsBeforeItStarts reports whether From is after To, as dates or as the numbers of periods.
func endsBeforeItStarts(o data.Options) bool {
	if !o.From.IsZero() && !o.To.IsZero() {
		return !o.From.Before(o.To.AddDate(0, 0, 1))
	}
	return o.LastPeriod > 0 && o.FirstPeriod > o.LastPeriod
}

// completeInput adds the options that needed no parsing.
func (r *request) completeInput() {
	r.input.Assets, r.input.MaxCells, r.input.PeriodsPerYear = r.Assets, r.MaxCells, r.PeriodsPerYear
}

// readFiles reads the Spec's files, but for those that go beside the prices.
func (j *job) readFiles(ctx context.Context) (*data.Market, error) {
	unread := j.placeFileSettings()
	j.input.SideFiles = j.sideFiles()
	j.protect(j.input.SideFiles)
	j.input.Held = j.typedAssets(ctx)
	m, err := j.loadWithSteps(ctx)
	if errors.Is(err, timeline.ErrNoDate) {
		return nil, specError(message.PlaceOf(err).Setting, err)
	} else if err != nil {
		return nil, err
	}
	j.warnIfNothingIsHeld(m)
	j.warnOfRealPrices(m)
	warn(m, j.terms.warnings...)
	warn(m, unread...)
	return m, nil
}

// withCash adds the asset for cash, if that was asked for. What only a limit on leverage added is reserved.
func (j *job) withCash(m *data.Market, settings portfolio.Settings) (*data.Market, error) {
	if !j.hasCash() {
		return m, nil
	}
	if err := memory.Check(len(m.Relatives) + m.Periods()); err != nil {
		return nil, message.About(field("Cash"), err)
	}
	m = m.WithCashSeries(cmp.Or(settings.RiskFreeSeries, m.Steady(settings.RiskFree)))
	m.CashIsReserved = !j.Cash
	return m, nil
}
