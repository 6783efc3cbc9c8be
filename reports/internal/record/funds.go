package record

import "github.com/bsm-backtest/backtest/data"

// changesJSON is what was simulated, charged, converted and backfilled.
type changesJSON struct {
	Simulated   []simulatedJSON  `json:"simulated,omitzero"`
	Expenses    []expenseJSON    `json:"expenses,omitzero"`
	Currency    string           `json:"currency,omitzero"`
	Conversions []conversionJSON `json:"conversions,omitzero"`
	Backfilled  []backfilledJSON `json:"backfilled,omitzero"`
}

type simulatedJSON struct {
	Name     string  `json:"name"`
	Source   string  `json:"source"`
	Multiple float64 `json:"multiple"`
	Reset    string  `json:"reset"`
}

type expenseJSON struct {
	Asset label   `json:"asset"`
	Rate  float64 `json:"rate"`
}

type conversionJSON struct {
	From   string     `json:"from"`
	Assets []string   `json:"assets"`
	Rates  []rateJSON `json:"rates"`
}

type rateJSON struct {
	Base   string     `json:"base"`
	Quote  string     `json:"quote"`
	First  number     `json:"first"`
	Last   number     `json:"last"`
	Source sourceJSON `json:"source"`
}

type backfilledJSON struct {
	Fund  string `json:"fund"`
	Index string `json:"index"`
	Until label  `json:"until"`
}

func newChanges(m *data.Market) changesJSON {
	out := changesJSON{Currency: m.Changes.Currency}
	for _, fund := range m.Changes.Simulated {
		out.Simulated = append(out.Simulated, simulatedJSON{fund.Name, fund.Source, fund.Multiple, fund.Reset})
	}
	for _, e := range m.Changes.Expenses {
		out.Expenses = append(out.Expenses, expenseJSON{label(e.Asset), e.Rate})
	}
	for _, conversion := range m.Changes.Conversions {
		var rates []rateJSON
		for _, rate := range conversion.Rates {
			rates = append(rates, rateJSON{rate.Base, rate.Quote, number(rate.First), number(rate.Last), newSource(rate.Source)})
		}
		out.Conversions = append(out.Conversions, conversionJSON{conversion.From, conversion.Assets, rates})
	}
	for _, b := range m.Changes.Backfilled {
		done := backfilledJSON{Fund: b.Fund, Index: b.Index}
		if b.Until > 0 {
			done.Until = moment(m, b.Until-1)
		}
		out.Backfilled = append(out.Backfilled, done)
	}
	return out
}
