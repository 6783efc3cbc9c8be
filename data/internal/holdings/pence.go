package holdings

import (
	"slices"
	"strings"

	"github.com/bsm-backtest/backtest/data/internal/market"
	"github.com/bsm-backtest/backtest/data/internal/parse"
	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/text"
)

// ownPrice is that of a share by the file's own value, or else its price. It is NaN if the file has neither.
func (p position) ownPrice() float64 {
	if p.Value.IsNumber() {
		return p.Value.Number / p.Shares.Number
	}
	return p.Price.Number
}

// checkPence refuses prices that are a hundred times the account's own, unless they are marked as hundredths.
// Where the account shows no price, it warns of the shares that London is likely to quote so.
func checkPence(m *market.Market, all []position) (warnings message.List, _ error) {
	const least, most = 70, 140 // the data may be some weeks old
	var inLondon []string
	for _, p := range all {
		if p.kind != Asset || !goesByShares(m, p) || p.isEmpty() {
			continue
		}
		name, l := m.Assets[p.asset], m.Listings[p.asset]
		if quoted, known := parse.MoneyOf(l.Currency); known && quoted.Unit != 1 {
			continue
		}
		if ratio := l.Price / p.ownPrice(); ratio > least && ratio < most {
			return nil, message.New("line %d: %s is worth %.2f a share here and %.2f in the data, "+
				"so its prices seem to be in pence or other hundredths; %s",
				p.Line, text.Quote(p.Name), p.ownPrice(), l.Price, penceAdvice(name)).OnLine(p.Line)
		}
		showsNoPrice := !p.Value.IsNumber() && !p.Price.IsNumber()
		if showsNoPrice && l.Currency == "" && strings.HasSuffix(strings.ToUpper(name), ".L") {
			inLondon = append(inLondon, name)
		}
	}
	hasCash := slices.ContainsFunc(all, func(p position) bool { return p.kind == Cash && !p.isEmpty() })
	if hasCash && len(inLondon) > 0 {
		warnings.Addf("London quotes most shares in pence, and the cash was taken to be in the unit of the prices "+
			"of %s; if they are pence, %s", text.Few(inLondon), penceAdvice(inLondon[0]))
	}
	return warnings, nil
}

func penceAdvice(asset string) *message.Message {
	const quotedIn message.Setting = "QuotedIn"
	return message.New("say so with %s, the other assets' currency with %s, and your own with %s",
		quotedIn.To(asset+"=GBX"), quotedIn.To("GBP"), message.Setting("Currency").To("GBP"))
}
