package data

import (
	"context"
	"time"

	"github.com/bsm-backtest/backtest/data/internal/input"
	"github.com/bsm-backtest/backtest/data/internal/parse"
	"github.com/bsm-backtest/backtest/data/internal/side"
	"github.com/bsm-backtest/backtest/internal/message"
)

// Account is the record of a real account, within a market's dates.
type Account struct {
	// Series is its growth without the payments, and tells how the file was read.
	Series *Series
	// Start is the balance at the market's start, and Final that at its end. Opened and Closed are their dates.
	Start, Final   float64
	Opened, Closed time.Time
	// Payments are those after Opened, up to and with Closed, in order.
	Payments []AccountPayment
}

// AccountPayment is what went into an account, and what came out, at the end of one date.
type AccountPayment struct {
	Date                time.Time
	Deposit, Withdrawal float64
	// Period is the market's, and Remaining the share of it that follows the payment.
	Period    int
	Remaining float64
}

// LoadAccount reads dates, balances and payments: a signed column, or one for money in and one for money
// out. A payment comes at the end of its date, and is in that date's balance. One on a date without a balance
// is weighted by its days, as in the modified Dietz method. The growth meets the market's dates as in
// [Market.LoadBenchmark]. The options apply as for a [Series].
func (m *Market) LoadAccount(ctx context.Context, path string, options Options) (*Account, error) {
	file, err := side.NewReader(path, options.plain())
	if err != nil {
		return nil, err
	}
	a, err := side.ReadAccount(ctx, m.plain(), file)
	if err != nil {
		return nil, err
	}
	own, isNamed := parse.MoneyOf(a.Currency)
	switch run := m.countedIn(); {
	case isNamed && run != "" && own.Code != run:
		return nil, input.Errorf(path, "is in %s, and the run in %s; an account is not converted, so convert "+
			"the prices, with %s", own.Code, run, message.Setting("Currency").To(own.Code))
	case !isNamed && len(m.Changes.Conversions) > 0:
		a.Warnings = append(a.Warnings, input.Errorf(path, "an account is not converted, so it must be in %s "+
			"already; if it is, head its column Balance (%[1]s)", run))
	}
	return &Account{
		Series: exportSeries(&a.Series), Start: a.Start, Final: a.Final, Opened: a.Opened, Closed: a.Closed,
		Payments: each(a.Payments, func(p side.Payment) AccountPayment { return AccountPayment(p) }),
	}, nil
}
