package holdings

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/data/internal/market"
	"github.com/bsm-backtest/backtest/data/internal/parse"
	"github.com/bsm-backtest/backtest/data/internal/positions"
	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/text"
)

// priceTolerance is how far a file's own value of some shares may be from their value at the
// market's last price, as a share of it, before there is a warning.
const priceTolerance = 0.05

// holdingsIn adds up the rows of a file.
func holdingsIn(m *market.Market, list *positions.List, options Options) (Holdings, error) {
	all, err := matchPositions(m, list.Rows)
	if err != nil {
		return Holdings{}, err
	}
	currency, err := currencyOfPositions(m, all)
	if err != nil {
		return Holdings{}, err
	}
	aboutPence, err := checkPence(m, all)
	if err != nil {
		return Holdings{}, err
	}
	h := Holdings{Values: make([]float64, len(m.Assets)), Warnings: append(list.Warnings, aboutPence...)}
	var others []position
	for _, p := range all {
		if p.isForeignCash(currency) {
			p.kind = Other
		}
		row, err := valuePosition(m, p, options.Signed)
		if err != nil {
			return Holdings{}, err
		}
		h.Rows = append(h.Rows, row)
		switch {
		case p.kind == Asset:
			h.Values[p.asset] += row.Value
		case p.kind == Cash:
			h.Uninvested += row.Value
		case p.kind == Other && !p.isEmpty():
			others = append(others, p)
		}
	}
	if len(others) > 0 && !options.IgnoreOthers {
		return Holdings{}, othersError(m, others, currency)
	} else if len(others) > 0 {
		h.Warnings.Addf("%s left alone, and not counted: %s",
			text.Count(len(others), "holding"), text.List(namesOf(others)))
	}
	h.Warnings = append(h.Warnings, priceWarnings(m, all)...)
	if quoted, known := parse.MoneyOf(currency); known && quoted.Unit != 1 {
		h.Warnings.Addf(
			"the prices are in hundredths of %s, so all money is counted in those, the cash too; "+
				"if yours is in %[1]s, add %s", quoted.Code, message.Setting("Currency").To(quoted.Code))
	}
	return settleCash(m, h, options.Signed)
}

// settleCash checks the sum of the cash, and gives it to the market's asset for cash if there is one.
func settleCash(m *market.Market, h Holdings, signed bool) (Holdings, error) {
	const halfCent = 0.005
	if h.Uninvested < -halfCent && !signed {
		return Holdings{}, message.Errorf("the cash comes to %.2f, and this strategy never borrows; "+
			"give cash of zero or more, or allow a debt with %s", h.Uninvested, message.Setting("MaxLeverage"))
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
	return p.Value.Number == 0 && p.Shares.Written == "" ||
		p.Shares.Number == 0 && (p.Value.Written == "" || p.Value.Number == 0)
}

func (p position) isForeignCash(currency string) bool {
	return p.kind == Cash && !p.isEmpty() && p.ValueCurrency != "" && !parse.SameCurrency(p.ValueCurrency, currency)
}

// goesByShares reports whether an asset's row is worth its shares at the market's last price.
// That price is zero if the input has none, or if the asset has lost all its value.
func goesByShares(m *market.Market, p position) bool {
	l := m.Listings[p.asset]
	hasPrice := l.Price > 0 || l.To > l.From && m.Row(l.To - 1)[p.asset] == 0
	isBlank := p.Shares.Written == "" || p.Shares.Number == 0 && p.Value.Written != ""
	return hasPrice && !isBlank
}

func valuePosition(m *market.Market, p position, signed bool) (Row, error) {
	row := Row{Line: p.Line, Name: p.Name, Kind: p.kind, Shares: math.NaN(), Value: math.NaN()}
	if p.kind == Note {
		return row, nil
	}
	if p.Kind != positions.Cash && p.kind != Total || p.kind == Asset {
		row.Shares = p.Shares.Number
	}
	if p.kind != Asset && p.kind != Cash {
		row.Value = p.Value.Number
		return row, nil
	}

	amount, price := p.Value, 1.0
	switch {
	case p.Overflows:
		return row, message.New("line %d has more cells than the header; put quotes around a number with a comma",
			p.Line).OnLine(p.Line)
	case p.Value.Written+p.Shares.Written == "":
		return row, message.New("line %d: %s has neither shares nor a value; write 0 if you own none",
			p.Line, text.Quote(p.Name)).OnLine(p.Line)
	case p.kind == Asset && goesByShares(m, p):
		amount, price = p.Shares, m.Listings[p.asset].Price
	case p.Value.Written == "" && p.kind == Asset && p.Shares.Number != 0:
		return row, message.New("line %d: the input has no price for %s, so give its value, not its shares",
			p.Line, text.Quote(p.Name)).OnLine(p.Line)
	case p.Value.Written == "":
		amount = p.Shares
	}
	// A row of cash may be negative, as a purchase that has not settled is.
	if isShort := amount.Number < 0 && p.kind == Asset; !amount.IsNumber() || isShort && !signed {
		return row, message.New("line %d: column %s: %s for %s is not an amount of zero or more",
			p.Line, text.Short(amount.Column, 40), text.Quote(amount.Written), text.Quote(p.Name)).OnLine(p.Line)
	}
	row.Value = amount.Number * price
	if p.kind == Asset {
		row.Asset = m.Assets[p.asset]
	}
	return row, nil
}

// currencyOfPositions is the currency that the holdings are added up in, or empty if nothing marks
// one. It is that of the assets held, or else that of the market's prices, or else that of the cash.
func currencyOfPositions(m *market.Market, all []position) (string, error) {
	var currency, example, ofCash string
	for _, p := range all {
		if p.kind == Cash && !p.isEmpty() {
			ofCash = parse.Clearest(ofCash, p.ValueCurrency)
		}
		if p.kind != Asset || p.isEmpty() {
			continue
		}
		ofPrices, own := m.Listings[p.asset].Currency, p.ValueCurrency
		if goesByShares(m, p) {
			own = parse.Clearest(ofPrices, p.QuoteCurrency)
		}
		for _, mark := range []string{own, ofPrices} {
			described := fmt.Sprintf("%s in %s", text.Short(p.Name, 30), mark)
			if parse.Clearest(currency, mark) != currency {
				currency, example = mark, described
			} else if mark != "" && !parse.SameCurrency(mark, currency) {
				return "", message.New("line %d: the holdings and their prices are in different currencies (%s, %s), "+
					"so they cannot be added up; convert the prices with %s and give shares or values in that, "+
					"or choose some with %s and %s",
					p.Line, example, described, message.Setting("Currency"), message.Setting("Assets"),
					message.Setting("IgnoreOthers")).OnLine(p.Line)
			}
		}
	}
	if m.OneCurrency(func(int) bool { return true }) == nil {
		for _, l := range m.Listings {
			currency = parse.Clearest(currency, l.Currency)
		}
	}
	return parse.Clearest(currency, ofCash), nil
}

// othersError names the holdings that the orders cannot count.
func othersError(m *market.Market, others []position, currency string) error {
	first := others[0]
	problem := message.New("the holding %s is not in the data; %s. Add its prices",
		text.Quote(first.Name), text.Suggest(first.Name, m.Assets))
	if first.Kind == positions.Cash {
		problem = message.New("%s is in the currency %s, and the other holdings in %s. Convert it, "+
			"or the prices with %s", text.Quote(first.Name), first.ValueCurrency, currency, message.Setting("Currency"))
	}
	rest := ""
	if len(others) > 1 {
		rest = ". The same goes for " + text.List(namesOf(others[1:]))
	}
	return message.New("line %d: %v, or leave it alone with %s%s",
		first.Line, problem, message.Setting("IgnoreOthers"), rest).OnLine(first.Line)
}

func namesOf(some []position) (names []string) {
	for _, p := range some {
		names = append(names, p.Name)
	}
	return names
}

// priceWarnings tell of shares that the file values far from the market's last price.
func priceWarnings(m *market.Market, all []position) message.List {
	var examples []string
	named := make([]bool, len(m.Assets))
	for _, p := range all {
		if p.kind != Asset || named[p.asset] || !goesByShares(m, p) || !(p.Shares.Number > 0) {
			continue
		}
		own, last := p.ownPrice(), m.Listings[p.asset].Price
		// A broker may give the price in the asset's own currency, and not in the home one.
		isNear := func(price float64) bool { return math.Abs(own-price) <= priceTolerance*price }
		if !math.IsNaN(own) && !isNear(last) && !slices.ContainsFunc(m.QuotedPrices[m.Assets[p.asset]], isNear) {
			named[p.asset] = true
			examples = append(examples, fmt.Sprintf("%s %.2f against %.2f", text.Short(p.Name, 20), own, last))
		}
	}
	if examples == nil {
		return nil
	}
	return message.List{message.New("its prices are far from the last in the data, which the orders use (%s); "+
		"before you trade, check that the data are up to date and in the account's currency", text.Few(examples))}
}
