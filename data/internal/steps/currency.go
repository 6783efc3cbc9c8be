package steps

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/bsm-backtest/backtest/data/internal/join"
	"github.com/bsm-backtest/backtest/data/internal/market"
	"github.com/bsm-backtest/backtest/data/internal/parse"
	"github.com/bsm-backtest/backtest/data/internal/side"
	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/text"
)

// Quotation says in which currency an asset's prices are, or without a name those of all others.
type Quotation struct{ Asset, Currency string }

// Conversion is how the assets of one currency were brought into the home currency.
type Conversion struct {
	From   string
	Assets []string
	Rates  []side.ExchangeRate
}

// home is the code of the home currency.
func (s Steps) home() string { return parse.CurrencyCode(s.Currency) }

func (s Steps) validateCurrencies() error {
	const wanted = "is not a currency's code; write one such as USD, EUR or GBP"
	switch home, known := parse.MoneyOf(s.Currency); {
	case s.Currency == "" && len(s.Rates) > 0:
		return message.Errorf("%s is needed to use %s; give your own, such as EUR",
			message.Setting("Currency"), message.Setting("Rates"))
	case s.Currency == "":
	case !known:
		return message.Setting("Currency").Errorf("%s %s", text.Quote(s.Currency), wanted)
	case home.Unit != 1:
		return message.Setting("Currency").Errorf("%s is a hundredth of %s; give that",
			text.Quote(s.Currency), home.Code)
	}
	quotations := s.quotationsOfSources()
	for k, q := range quotations {
		own, known := parse.MoneyOf(q.Currency)
		if !known {
			return message.Setting("QuotedIn").Errorf("%s %s", text.Quote(q.Currency), wanted)
		}
		for _, earlier := range quotations[:k] {
			if other, _ := parse.MoneyOf(earlier.Currency); strings.EqualFold(earlier.Asset, q.Asset) && other != own {
				return message.Setting("QuotedIn").Errorf("%s cannot be in both %s and %s; give each its own, "+
					"as in Home=GBP,Away=USD. A geared fund has its source's",
					text.Short(cmp.Or(q.Asset, "every asset"), 60), earlier.Currency, q.Currency)
			}
		}
	}
	return nil
}

// quotationsOfSources takes what is said of a geared fund to be said of its source.
func (s Steps) quotationsOfSources() []Quotation {
	all := slices.Clone(s.QuotedIn)
	for k := range all {
		for _, fund := range slices.Backward(s.Funds) {
			if strings.EqualFold(fund.Name, all[k].Asset) {
				all[k].Asset = fund.Source
			}
		}
	}
	return all
}

// withQuotations marks the assets with the currencies that were given for them.
func (s Steps) withQuotations(m *market.Market) (*market.Market, error) {
	if len(s.QuotedIn) == 0 {
		return m, nil
	}
	c, err := m.CopyAll()
	if err != nil {
		return nil, err
	}
	given, usual := make([]string, len(c.Assets)), ""
	for _, q := range s.quotationsOfSources() {
		if q.Asset == "" {
			usual = q.Currency
		} else if asset := text.Index(c.Assets, q.Asset); asset >= 0 {
			given[asset] = q.Currency
		}
	}
	var overridden []string
	for i, l := range c.Listings {
		code := parse.CurrencyCode(cmp.Or(given[i], usual))
		if code == "" {
			continue
		}
		if _, known := parse.MoneyOf(l.Currency); known && !parse.SameCurrency(l.Currency, code) {
			overridden = append(overridden,
				fmt.Sprintf("%s in %s, not %s", text.Short(c.Assets[i], 30), code, l.Currency))
		}
		c.SetCurrency(i, code)
	}
	if overridden != nil {
		c.Warnf("%s overrides what the files say: %s", message.Setting("QuotedIn"), text.Few(overridden))
	}
	return c, nil
}

// inHomeCurrency multiplies each asset's relatives by the growth of its currency's price, and its
// last price by the last rate.
func (s Steps) inHomeCurrency(ctx context.Context, m *market.Market, options join.Options) (*market.Market, error) {
	if s.Currency == "" {
		return m, nil
	}
	foreign, err := foreignCurrencies(m, s.home())
	if err != nil {
		return nil, err
	}
	rates, err := side.ReadRates(ctx, s.Rates, options)
	if err != nil {
		return nil, err
	}
	c, err := m.CopyAll()
	if err != nil {
		return nil, err
	}
	s.Changes.Currency, c.QuotedPrices = s.home(), map[string][]float64{}
	for i, l := range c.Listings {
		quoted, _ := parse.MoneyOf(l.Currency)
		c.Listings[i].Price *= quoted.Unit
		c.SetCurrency(i, s.home())
		c.QuotedPrices[c.Assets[i]] = []float64{l.Price, l.Price * quoted.Unit}
	}
	for _, f := range foreign {
		if err := s.convert(c, f, rates); err != nil {
			return nil, err
		}
	}
	s.warnOfUnusedRates(c, rates.Files())
	return c, nil
}

// foreignCurrency is one other than the home currency, and the assets that are quoted in it.
type foreignCurrency struct {
	code   string
	assets []int
}

func foreignCurrencies(m *market.Market, home string) (all []foreignCurrency, _ error) {
	var unknown []string
	for i, l := range m.Listings {
		quoted, known := parse.MoneyOf(l.Currency)
		switch {
		case l.From == l.To || m.Cash && i == len(m.Assets)-1:
		case !known && l.Currency != "":
			unknown = append(unknown, fmt.Sprintf("%s (%s names no one currency)",
				text.Short(m.Assets[i], 30), text.Short(l.Currency, 12)))
		case !known:
			unknown = append(unknown, text.Short(m.Assets[i], 30))
		case quoted.Code != home:
			at := slices.IndexFunc(all, func(f foreignCurrency) bool { return f.code == quoted.Code })
			if at < 0 {
				at, all = len(all), append(all, foreignCurrency{code: quoted.Code})
			}
			all[at].assets = append(all[at].assets, i)
		}
	}
	if unknown != nil {
		return nil, message.Errorf("%s is needed, because the currency of %s is not known; give one for all, "+
			"as in USD, or one for each, as in Home=GBP,Away=USD", message.Setting("QuotedIn"), text.Few(unknown))
	}
	return all, nil
}

// convert brings the assets of one currency into the home currency. The rates need to cover only
// the periods in which one of them is listed.
func (s Steps) convert(m *market.Market, f foreignCurrency, rates side.ExchangeRates) error {
	if !m.Dated() {
		return message.Setting("Currency").Errorf("the prices have no dates, so no exchange rate can turn their %s "+
			"into %s", f.code, s.Changes.Currency)
	}
	conversion, from, to := Conversion{From: f.code}, m.Periods, 0
	for _, i := range f.assets {
		conversion.Assets = append(conversion.Assets, m.Assets[i])
		from, to = min(from, m.Listings[i].From), max(to, m.Listings[i].To)
	}
	price, err := rates.Price(f.code, s.home(), m, from, to)
	if err != nil {
		return err
	}
	m.Scale(f.assets, func(t int) float64 {
		if t >= to {
			return 1
		}
		return price.Growth(t)
	})
	for _, i := range f.assets {
		m.Listings[i].Price *= price.After(m.Listings[i].To - 1)
		if e := m.Earlier; e != nil { // a window looks back only as far as the rates do
			e.Listings[i].From = min(e.Periods, max(e.Listings[i].From, e.Periods+price.FirstCovered))
		}
	}
	m.Warnings.AddNew(price.Warnings...)
	conversion.Rates = price.Rates
	s.Changes.Conversions = append(s.Changes.Conversions, conversion)
	return nil
}

// warnOfUnusedRates tells of the files that no conversion needed.
func (s Steps) warnOfUnusedRates(m *market.Market, files []string) {
	for _, conversion := range s.Changes.Conversions {
		for _, rate := range conversion.Rates {
			files = slices.DeleteFunc(files, func(file string) bool { return file == rate.Source.Name })
		}
	}
	if len(files) > 0 {
		m.Warnf("%s has no effect, because no asset needs its rates", message.Setting("Rates").To(text.Few(files)))
	}
}
