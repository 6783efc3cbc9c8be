package data

import (
	"context"

	"github.com/bsm-backtest/backtest/data/internal/parse"
	"github.com/bsm-backtest/backtest/data/internal/side"
	"github.com/bsm-backtest/backtest/internal/message"
)

// Factors are the returns that a market's runs are regressed on, such as Kenneth French's.
type Factors struct {
	Names []string
	// Periods are those of the files that the market covers whole, in order.
	Periods []FactorPeriod
	// Frequency is that of the files, such as "monthly".
	Frequency      string
	PeriodsPerYear float64
	// HasBill is set if a file has the column RF.
	HasBill bool
	// Sources and Readings have an entry for each file.
	Sources  []Source
	Readings []Reading
	Warnings []string
	messages
}

// FactorPeriod is a period of the factors, which is the market's periods From ≤ t < To.
type FactorPeriod struct {
	From, To int
	// Returns has one for each factor, and Bill is that of the column RF, or zero. 0.01 is 1%.
	Returns []float64
	Bill    float64
}

// LoadFactors reads files of factors' returns, as [Load] reads returns. A column RF is the bill, and no
// factor. Of a file that is given with a column, only that and any RF are read. The files must be of
// one frequency, and no finer than the market. The options apply as for a [Series].
func (m *Market) LoadFactors(ctx context.Context, files []SideFile, options Options) (*Factors, error) {
	var all side.Factors
	for _, f := range files {
		file, err := side.NewReader(f.Path, options.plain())
		if err != nil {
			return nil, err
		}
		if err := all.Add(ctx, m.plain(), file, f.Column); err != nil {
			return nil, err
		}
	}
	if len(all.Names) == 0 {
		return nil, message.Errorf("there is no factor; a column RF is the bill, so give a file with others")
	}
	out := &Factors{
		Names: all.Names, Frequency: all.Frequency, PeriodsPerYear: all.PerYear, HasBill: all.HasBill,
		Periods:  each(all.Periods, func(p side.FactorPeriod) FactorPeriod { return FactorPeriod(p) }),
		Sources:  each(all.Sources, exportSource),
		Readings: each(all.Readings, func(r side.Reading) Reading { return Reading(r) }),
	}
	if currency := m.countedIn(); currency != "" && currency != "USD" {
		all.Warnings.Addf("the run is in %s, and factors are not converted; if they are in dollars, as Kenneth "+
			"French's are, the alpha and the loadings are mixed with the exchange rate", currency)
	}
	message.Add(out, &out.Warnings, all.Warnings...)
	return out, nil
}

// countedIn is the code of the home currency, or else of the one that the prices name. It may be empty.
func (m *Market) countedIn() string {
	if m.Changes.Currency != "" {
		return m.Changes.Currency
	}
	for _, l := range m.Listings {
		if money, known := parse.MoneyOf(l.Currency); known {
			return money.Code
		}
	}
	return ""
}
