package data

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	iso "golang.org/x/text/currency"

	"github.com/bsm-backtest/backtest/data/internal/parse"
	"github.com/bsm-backtest/backtest/internal/text"
)

// Quotation says in which currency an asset's prices are.
type Quotation struct {
	// Asset is empty for every asset that has no Quotation of its own.
	Asset string
	// Currency is a code such as "USD". London's pence are "GBp" or "GBX".
	Currency string
}

// Conversion is how the assets of one currency were brought into the home currency.
type Conversion struct {
	// From is the code of their own currency.
	From   string
	Assets []string
	// Rates lead from it to the home currency, directly or through others.
	Rates []ExchangeRate
}

// currency is money in which prices are quoted.
type currency struct {
	code string
	// unit is what a price of 1 is worth: 1, or for pence a hundredth.
	unit float64
}

var (
	// hundredths are the units in which London, Johannesburg and Tel Aviv quote shares.
	hundredths = map[string]string{"GBX": "GBP", "ZAC": "ZAR", "ILA": "ILS"}
	// newerCodes came into ISO 4217 after the table that the package currency has.
	newerCodes = []string{"MRU", "SLE", "VED", "VES", "XCG", "ZWG"}
)

// currencyOf reads a code, or a sign that names one currency.
func currencyOf(mark string) (_ currency, known bool) {
	code := parse.CurrencyCode(mark)
	if whole, found := hundredths[code]; found {
		return currency{whole, 0.01}, true
	}
	unit, err := iso.ParseISO(code)
	return currency{code, 1}, err == nil && unit != iso.XXX || slices.Contains(newerCodes, code)
}

// home is the code of the home currency.
func (s Steps) home() string { return parse.CurrencyCode(s.Currency) }

func (s Steps) validateCurrencies() error {
	const wanted = "is not a currency's code; write one such as USD, EUR or GBP"
	switch home, known := currencyOf(s.Currency); {
	case s.Currency == "" && len(s.Rates) > 0:
		return errors.New("`Currency` is needed to use `Rates`; give your own, such as EUR")
	case s.Currency == "":
	case !known:
		return fmt.Errorf("`Currency`: %s %s", text.Quote(s.Currency), wanted)
	case home.unit != 1:
		return fmt.Errorf("`Currency`: %s is a hundredth of %s; give that", text.Quote(s.Currency), home.code)
	}
	quotations := s.quotationsOfSources()
	for k, q := range quotations {
		own, known := currencyOf(q.Currency)
		if !known {
			return fmt.Errorf("`QuotedIn`: %s %s", text.Quote(q.Currency), wanted)
		}
		for _, earlier := range quotations[:k] {
			if other, _ := currencyOf(earlier.Currency); strings.EqualFold(earlier.Asset, q.Asset) && other != own {
				return fmt.Errorf("`QuotedIn`: %s cannot be in both %s and %s; give each its own, as in Home=GBP,Away=USD. A geared fund has its source's",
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
func (s Steps) withQuotations(m *Market) (*Market, error) {
	if len(s.QuotedIn) == 0 {
		return m, nil
	}
	c, err := m.copyAll()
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
		if _, known := currencyOf(l.Currency); known && !parse.SameCurrency(l.Currency, code) {
			overridden = append(overridden, fmt.Sprintf("%s in %s, not %s", text.Short(c.Assets[i], 30), code, l.Currency))
		}
		c.setCurrency(i, code)
	}
	if overridden != nil {
		c.warnf("--quoted-in overrides what the files say: %s", text.Few(overridden))
	}
	return c, nil
}

// inHomeCurrency multiplies each asset's relatives by the growth of its currency's price, and its
// last price by the last rate.
func (s Steps) inHomeCurrency(ctx context.Context, m *Market, options Options) (*Market, error) {
	if s.Currency == "" {
		return m, nil
	}
	foreign, err := m.foreignCurrencies(s.home())
	if err != nil {
		return nil, err
	}
	rates, err := readRates(ctx, s.Rates, options)
	if err != nil {
		return nil, err
	}
	c, err := m.copyAll()
	if err != nil {
		return nil, err
	}
	c.Changes.Currency, c.quotedPrices = s.home(), map[string][]float64{}
	for i, l := range c.Listings {
		quoted, _ := currencyOf(l.Currency)
		c.Listings[i].Price *= quoted.unit
		c.setCurrency(i, s.home())
		c.quotedPrices[c.Assets[i]] = []float64{l.Price, l.Price * quoted.unit}
	}
	for _, f := range foreign {
		if err := c.convert(f, rates); err != nil {
			return nil, err
		}
	}
	rates.warnOfUnused(c)
	return c, nil
}

// foreignCurrency is one other than the home currency, and the assets that are quoted in it.
type foreignCurrency struct {
	code   string
	assets []int
}

func (m *Market) foreignCurrencies(home string) (all []foreignCurrency, _ error) {
	var unknown []string
	for i, l := range m.Listings {
		quoted, known := currencyOf(l.Currency)
		switch {
		case l.From == l.To || m.Cash && i == len(m.Assets)-1:
		case !known && l.Currency != "":
			unknown = append(unknown, fmt.Sprintf("%s (%s names no one currency)", text.Short(m.Assets[i], 30), text.Short(l.Currency, 12)))
		case !known:
			unknown = append(unknown, text.Short(m.Assets[i], 30))
		case quoted.code != home:
			at := slices.IndexFunc(all, func(f foreignCurrency) bool { return f.code == quoted.code })
			if at < 0 {
				at, all = len(all), append(all, foreignCurrency{code: quoted.code})
			}
			all[at].assets = append(all[at].assets, i)
		}
	}
	if unknown != nil {
		return nil, fmt.Errorf("`QuotedIn` is needed, because the currency of %s is not known; give one for all, as in USD, or one for each, as in Home=GBP,Away=USD", text.Few(unknown))
	}
	return all, nil
}

// convert brings the assets of one currency into the home currency. The rates need to cover only
// the periods in which one of them is listed.
func (m *Market) convert(f foreignCurrency, rates exchangeRates) error {
	if m.Dates == nil {
		return fmt.Errorf("`Currency`: the prices have no dates, so no exchange rate can turn their %s into %s", f.code, m.Changes.Currency)
	}
	conversion, from, to := Conversion{From: f.code}, m.Periods(), 0
	for _, i := range f.assets {
		conversion.Assets = append(conversion.Assets, m.Assets[i])
		from, to = min(from, m.Listings[i].From), max(to, m.Listings[i].To)
	}
	line, start := m.timeline(), -m.firstPeriod()
	path, err := rates.price(f.code, m.Changes.Currency, line.between(from, to))
	if err != nil {
		return err
	}
	atStarts := path
	if len(m.known.Restarts) > 0 {
		atStarts, err = rates.price(f.code, m.Changes.Currency, m.withRestarts(line).between(from, to))
		if err != nil {
			return err
		}
	}
	m.scale(f.assets, func(t int) float64 {
		if t >= to {
			return 1
		}
		return path.prices[start+t+1] / atStarts.prices[start+t]
	})
	for _, i := range f.assets {
		m.Listings[i].Price *= path.prices[start+m.Listings[i].To]
		if m.earlier != nil { // a window looks back only as far as the rates do
			m.earlier.Listings[i].From = min(start, max(m.earlier.Listings[i].From, path.firstCovered))
		}
	}
	for _, warning := range path.warnings {
		m.warnf("%s", warning)
	}
	conversion.Rates = path.rates
	m.Changes.Conversions = append(slices.Clip(m.Changes.Conversions), conversion)
	return nil
}

// between is a timeline on which a series is needed only for the periods from ≤ t < to, but is
// needed at the very start of those, even if that is a guess.
func (l moments) between(from, to int) moments {
	end := l.first + to + 1
	l.cutShort = l.cutShort && end == len(l.real)
	l.written, l.real, l.first, l.startGuessed = l.written[:end], l.real[:end], l.first+from, false
	return l
}
