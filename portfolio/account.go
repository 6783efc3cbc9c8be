package portfolio

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"
	"time"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/portfolio/internal/cashflow"
	"github.com/bsm-backtest/backtest/portfolio/internal/engine"
)

// Recorded is a [Strategy] that is the record of a real account. A backtest follows its growth, and
// trades nothing: its run has no weights, turnover or fees, and the terms do not apply to it.
type Recorded interface {
	Account(ctx context.Context, m *data.Market) (*data.Account, error)
}

// Account is how the money in a [Recorded] account went.
type Account struct {
	Record *data.Account
	// Deposited and Withdrawn are sums, without the start.
	Deposited, Withdrawn float64
	// Return is the money-weighted return: the annual rate at which the start and the payments grow to
	// the final balance. A year has 365 days, as in a spreadsheet's XIRR.
	Return float64
	// BenchmarkBalance is what the same start and payments would have come to in the benchmark. Below
	// zero, that would not have met the withdrawals. It is NaN unless the benchmark is listed
	// throughout, and in the run's currency.
	BenchmarkBalance float64
}

// followAccount makes the run of an account. It is not yet measured.
func (s simulator) followAccount(ctx context.Context, entry Entry, recorded Recorded) (*Run, error) {
	if entry.hasOwnTerms() || !entry.isPlain() {
		return nil, unsuited(inEntry(entry, errors.New("an account is a record of what happened, "+
			"so it takes no terms of its own, and no modifier but name")))
	}
	record, err := recorded.Account(ctx, s.market.Market)
	if err == nil {
		err = checkAccount(record, s.market.Periods())
	}
	if err != nil {
		return nil, inEntry(entry, err)
	}
	r := newRun(entry.Name, s.market, engine.Follow(s.market, record.Series.Growth))
	r.Title, r.Role, r.Terms, r.Account = cmp.Or(entry.Title, entry.Name), entry.role(), s.terms, newAccount(record)
	r.Turnover, r.FeesPaid, r.FeeDrag, r.PeakLeverage = math.NaN(), math.NaN(), math.NaN(), math.NaN()
	if s.progress != nil {
		s.progress(s.market.Periods())
	}
	return r, nil
}

func checkAccount(record *data.Account, periods int) error {
	isOutside := func(p data.AccountPayment) bool { return p.Period < 0 || p.Period >= periods }
	if record == nil || record.Series == nil || slices.ContainsFunc(record.Payments, isOutside) {
		return errors.New("the account is not of this market")
	}
	return checkSeries(periods, record.Series)
}

func newAccount(record *data.Account) *Account {
	const daysInYear = 365
	daysUntil := func(date time.Time) float64 { return math.Round(date.Sub(record.Opened).Hours() / 24) }
	money := Money{Final: record.Final}
	for _, p := range record.Payments {
		money.add(cashflow.Payment{Period: int(daysUntil(p.Date)), Deposit: p.Deposit, Withdrawal: p.Withdrawal})
	}
	return &Account{
		Record: record, Deposited: money.Deposited, Withdrawn: money.Withdrawn, BenchmarkBalance: math.NaN(),
		Return: math.Expm1(daysInYear * internalRate(record.Start, &money, daysUntil(record.Closed))),
	}
}

// measureAccount fills in what an account's run has, and lacks, beside the benchmark. A payment within a
// period earns its share of that period's return, as it did in the account.
func (b *Backtest) measureAccount(r *Run) {
	r.BreakEvenFee = math.NaN()
	series := b.used.BenchmarkSeries
	inOtherCurrency := series != nil && !b.Market.SharesCurrency(series)
	if b.Benchmark == nil || b.compared != (span{0, len(r.Path)}) || inOtherCurrency {
		return
	}
	balance, payments := r.Account.Record.Start, r.Account.Record.Payments
	for t, earned := range b.Benchmark.Returns {
		balance *= 1 + earned
		for ; len(payments) > 0 && payments[0].Period <= t; payments = payments[1:] {
			balance += (payments[0].Deposit - payments[0].Withdrawal) * (1 + earned*payments[0].Remaining)
		}
	}
	r.Account.BenchmarkBalance = balance
}
