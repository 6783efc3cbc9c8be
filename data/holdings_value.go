package data

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/data/internal/parse"
	"github.com/bsm-backtest/backtest/data/internal/positions"
	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/text"
)

// priceTolerance is how far a file's own value of some shares may be from their value at the
// market's last price, as a share of it, before there is a warning.
const priceTolerance = 0.05

// holdingsIn adds up the rows of a file.
func (m *Market) holdingsIn(list *positions.List, options HoldingsOptions) (Holdings, error) {
	all, err := m.matchPositions(list.Rows)
	if err != nil {
		return Holdings{}, err
	}
	currency, err := m.currencyOfPositions(all)
	if err != nil {
		return Holdings{}, err
	}
	h := Holdings{Values: make([]float64, len(m.Assets))}
	message.Add(&h, &h.Warnings, list.Warnings...)
	var others []position
	for _, p := range all {
		if p.isForeignCash(currency) {
			p.kind = HoldingOther
		}
		row, err := m.valuePosition(p, options.Signed)
		if err != nil {
			return Holdings{}, err
		}
		h.Rows = append(h.Rows, row)
		switch {
		case p.kind == HoldingAsset:
			h.Values[p.asset] += row.Value
		case p.kind == HoldingCash:
			h.Uninvested += row.Value
		case p.kind == HoldingOther && !p.isEmpty():
			others = append(others, p)
		}
	}
	if len(others) > 0 && !options.IgnoreOthers {
		return Holdings{}, m.othersError(others, currency)
	} else if len(others) > 0 {
		h.Warnings = append(h.Warnings, fmt.Sprintf("%s left alone, and not counted: %s", text.Count(len(others), "holding"), text.List(namesOf(others))))
	}
	h.Warnings = append(h.Warnings, m.priceWarnings(all)...)
	if quoted, known := currencyOf(currency); known && quoted.unit != 1 {
		message.Add(&h, &h.Warnings, message.New(
			"the prices are in hundredths of %s, so all money is counted in those, the cash too; "+
				"if yours is in %[1]s, add %s", quoted.code, message.Setting("Currency").To(quoted.code)))
	}
	return m.settleCash(h, options.Signed)
}

// settleCash checks the sum of the cash, and gives it to the market's asset for cash if there is one.
func (m *Market) settleCash(h Holdings, signed bool) (Holdings, error) {
	const halfCent = 0.005
	if h.Uninvested < -halfCent && !signed {
		return Holdings{}, fmt.Errorf("the cash comes to %.2f, and this strategy never borrows; give cash of zero or more, or allow a debt with `MaxLeverage`", h.Uninvested)
	}
	if !signed {
		h.Uninvested = max(0, h.Uninvested)
	}
	if !(floats.Sum(h.Values)+h.Uninvested > 0) {
		return Holdings{}, errors.New("the holdings are worth nothing; add a row cash with the sum to invest")
	}
	if m.Cash {
		h.Values[len(h.Values)-1], h.Uninvested = h.Uninvested, 0
	}
	return h, nil
}

// isEmpty reports whether the row says that nothing is held.
func (p position) isEmpty() bool {
	return p.Value.Number == 0 && p.Shares.Written == "" || p.Shares.Number == 0 && (p.Value.Written == "" || p.Value.Number == 0)
}

func (p position) isForeignCash(currency string) bool {
	return p.kind == HoldingCash && !p.isEmpty() && p.ValueCurrency != "" && !parse.SameCurrency(p.ValueCurrency, currency)
}

// goesByShares reports whether an asset's row is worth its shares at the market's last price.
// That price is zero if the input has none, or if the asset has lost all its value.
func (m *Market) goesByShares(p position) bool {
	l := m.Listings[p.asset]
	hasPrice := l.Price > 0 || l.To > l.From && m.Row(l.To - 1)[p.asset] == 0
	isBlank := p.Shares.Written == "" || p.Shares.Number == 0 && p.Value.Written != ""
	return hasPrice && !isBlank
}

func (m *Market) valuePosition(p position, signed bool) (HoldingRow, error) {
	row := HoldingRow{Line: p.Line, Name: p.Name, Kind: p.kind, Shares: math.NaN(), Value: math.NaN()}
	if p.kind == HoldingNote {
		return row, nil
	}
	if p.Kind != positions.Cash && p.kind != HoldingTotal || p.kind == HoldingAsset {
		row.Shares = p.Shares.Number
	}
	if p.kind != HoldingAsset && p.kind != HoldingCash {
		row.Value = p.Value.Number
		return row, nil
	}

	amount, price := p.Value, 1.0
	switch {
	case p.Overflows:
		return row, fmt.Errorf("line %d has more cells than the header; put quotes around a number with a comma", p.Line)
	case p.Value.Written+p.Shares.Written == "":
		return row, fmt.Errorf("line %d: %s has neither shares nor a value; write 0 if you own none", p.Line, text.Quote(p.Name))
	case p.kind == HoldingAsset && m.goesByShares(p):
		amount, price = p.Shares, m.Listings[p.asset].Price
	case p.Value.Written == "" && p.kind == HoldingAsset && p.Shares.Number != 0:
		return row, fmt.Errorf("line %d: the input has no price for %s, so give its value, not its shares", p.Line, text.Quote(p.Name))
	case p.Value.Written == "":
		amount = p.Shares
	}
	// A row of cash may be negative, as a purchase that has not settled is.
	if isShort := amount.Number < 0 && p.kind == HoldingAsset; !amount.IsNumber() || isShort && !signed {
		return row, fmt.Errorf("line %d: column %s: %s for %s is not an amount of zero or more",
			p.Line, text.Short(amount.Column, 40), text.Quote(amount.Written), text.Quote(p.Name))
	}
	row.Value = amount.Number * price
	if p.kind == HoldingAsset {
		row.Asset = m.Assets[p.asset]
	}
	return row, nil
}

// currencyOfPositions is the currency that the holdings are added up in, or empty if nothing marks
// one. It is that of the assets held, or else that of the market's prices, or else that of the cash.
func (m *Market) currencyOfPositions(all []position) (string, error) {
	var currency, example, ofCash string
	for _, p := range all {
		if p.kind == HoldingCash && !p.isEmpty() {
			ofCash = cmp.Or(ofCash, p.ValueCurrency)
		}
		if p.kind != HoldingAsset || p.isEmpty() {
			continue
		}
		ofPrices, own := m.Listings[p.asset].Currency, p.ValueCurrency
		if m.goesByShares(p) {
			own = cmp.Or(ofPrices, p.QuoteCurrency)
		}
		for _, mark := range []string{own, ofPrices} {
			described := fmt.Sprintf("%s in %s", text.Short(p.Name, 30), mark)
			if currency == "" {
				currency, example = mark, described
			} else if mark != "" && !parse.SameCurrency(mark, currency) {
				return "", fmt.Errorf("line %d: the holdings and their prices are in different currencies (%s, %s), so they cannot be added up; "+
					"convert the prices with `Currency` and give shares or values in that, or choose some with `Assets` and `IgnoreOthers`", p.Line, example, described)
			}
		}
	}
	if m.OneCurrency(func(int) bool { return true }) == nil {
		for _, l := range m.Listings {
			currency = cmp.Or(currency, l.Currency)
		}
	}
	return cmp.Or(currency, ofCash), nil
}

// othersError names the holdings that the orders cannot count.
func (m *Market) othersError(others []position, currency string) error {
	first := others[0]
	problem := fmt.Sprintf("the holding %s is not in the data; %s. Add its prices", text.Quote(first.Name), text.Suggest(first.Name, m.Assets))
	if first.Kind == positions.Cash {
		problem = fmt.Sprintf("%s is in the currency %s, and the other holdings in %s. Convert it, or the prices with `Currency`", text.Quote(first.Name), first.ValueCurrency, currency)
	}
	rest := ""
	if len(others) > 1 {
		rest = ". The same goes for " + text.List(namesOf(others[1:]))
	}
	return fmt.Errorf("line %d: %s, or leave it alone with `IgnoreOthers`%s", first.Line, problem, rest)
}

func namesOf(some []position) (names []string) {
	for _, p := range some {
		names = append(names, p.Name)
	}
	return names
}

// priceWarnings tell of shares that the file values far from the market's last price.
func (m *Market) priceWarnings(all []position) []string {
	var examples []string
	named := make([]bool, len(m.Assets))
	for _, p := range all {
		if p.kind != HoldingAsset || named[p.asset] || !m.goesByShares(p) || !(p.Shares.Number > 0) {
			continue
		}
		own, last := p.Value.Number/p.Shares.Number, m.Listings[p.asset].Price
		if !p.Value.IsNumber() {
			own = p.Price.Number
		}
		// A broker may give the price in the asset's own currency, and not in the home one.
		isNear := func(price float64) bool { return math.Abs(own-price) <= priceTolerance*price }
		if !math.IsNaN(own) && !isNear(last) && !slices.ContainsFunc(m.quotedPrices[m.Assets[p.asset]], isNear) {
			named[p.asset] = true
			examples = append(examples, fmt.Sprintf("%s %.2f against %.2f", text.Short(p.Name, 20), own, last))
		}
	}
	if examples == nil {
		return nil
	}
	return []string{fmt.Sprintf("its prices are far from the last in the data, which the orders use (%s); "+
		"before you trade, check that the data are up to date and in the account's currency", text.Few(examples))}
}
