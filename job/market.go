package job

import (
	"cmp"
	"context"
	"fmt"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/memory"
	"github.com/bsm-backtest/backtest/internal/value"
	"github.com/bsm-backtest/backtest/portfolio"
)

func (r *request) inputSettings() []setting {
	o := &r.input
	return []setting{
		textSetting("Kind", &r.Kind, value.Choice(&o.Kind, data.Prices, data.Relatives, data.Returns, data.Percent, data.Log)),
		textSetting("From", &r.From, value.Date(&o.From, false)),
		textSetting("To", &r.To, value.Date(&o.To, true)),
		namesSetting("Assets", &r.Assets),
		textSetting("Column", &r.Column, value.Text(&o.Column)),
		textSetting("DateColumn", &r.DateColumn, value.Text(&o.DateColumn)),
		textSetting("IDColumn", &r.IDColumn, value.Text(&o.IDColumn)),
		textSetting("HeaderRow", &r.HeaderRow, value.HeaderRow(&o.HeaderRow)),
		textSetting("DateFormat", &r.DateFormat, value.DateFormat(&o.DateFormat)),
		textSetting("Encoding", &r.Encoding, value.Encoding(&o.Encoding)),
		textSetting("Table", &r.Table, value.Text(&o.Table)),
		textSetting("Sheet", &r.Sheet, value.Text(&o.Sheet)),
		textSetting("DateOrder", &r.DateOrder, value.DateOrder(&o.DateOrder)),
		textSetting("Decimal", &r.Decimal, value.Decimal(&o.Decimal)),
		valueSetting("MaxCells", &r.MaxCells, value.Count),
		textSetting("Missing", &r.Missing, value.Choice(&o.Missing, data.Wait, data.Spread, data.Common, data.Refuse)),
		textSetting("Calendar", &r.Calendar, value.Choice(&o.Calendar, data.CommonDates, data.AllDates)),
		textSetting("Frequency", &r.Frequency, value.Choice(&o.Frequency, data.Daily, data.Weekly, data.Monthly, data.Quarterly, data.Yearly)),
		valueSetting("PeriodsPerYear", &r.PeriodsPerYear, func(dst *float64) func(string) error { return value.Positive(dst, "252") }),
		textSetting("UnitCosts", &r.UnitCosts, value.Text(&o.UnitCosts)),
		listSetting("Files", &r.Files, anyText),
	}
}

// namesSetting keeps a name in each entry, and takes several at once if commas separate them.
func namesSetting(name string, dst *[]string) setting {
	take := func() (quoted []string) {
		for _, name := range *dst {
			quoted = append(quoted, value.QuoteName(name))
		}
		*dst = nil
		return quoted
	}
	return setting{field: name, set: value.Names(dst), take: take, isList: true}
}

// completeInput adds the options that needed no parsing.
func (r *request) completeInput() {
	r.input.Assets, r.input.MaxCells, r.input.PeriodsPerYear = r.Assets, r.MaxCells, r.PeriodsPerYear
}

// readMarket reads the Spec's files, but for those that go beside the prices.
func (j *job) readMarket(ctx context.Context) (*data.Market, error) {
	j.input.SideFiles = j.sideFiles()
	j.protect(j.input.SideFiles)
	m, err := j.loadWithSteps(ctx)
	if err != nil {
		return nil, err
	}
	m.Warnings = append(m.Warnings, j.terms.warnings...)
	return m, nil
}

// withCash adds the asset for cash, if that was asked for.
func (j *job) withCash(m *data.Market, settings portfolio.Settings) (*data.Market, error) {
	if !j.hasCash() {
		return m, nil
	}
	if err := memory.Check(len(m.Relatives) + m.Periods()); err != nil {
		return nil, fmt.Errorf("`Cash`: %w", err)
	}
	return m.WithCashSeries(cmp.Or(settings.RiskFreeSeries, m.Steady(settings.RiskFree))), nil
}
