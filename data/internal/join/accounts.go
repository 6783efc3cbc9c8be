package join

import (
	"github.com/bsm-backtest/backtest/data/internal/input"
	"github.com/bsm-backtest/backtest/data/internal/ledger"
	"github.com/bsm-backtest/backtest/data/internal/market"
	"github.com/bsm-backtest/backtest/internal/message"
)

// watchForAccount gives a function that is told a file's headers, and notes if they are an account's.
func (j *joiner) watchForAccount(in input.File) func(headers []string) {
	return func(headers []string) {
		if ledger.IsRecord(headers) {
			j.accounts.AddNew(input.Errorf(in.Name, "looks like an account's record, with a balance and payments. "+
				"As prices, each deposit would count as a gain; give the prices of a market, and this file as %s",
				message.Setting("Strategies").To("account:file="+in.Name)))
		}
	}
}

// adviseOfAccounts adds what was noted of accounts to the outcome of a reading.
func (j *joiner) adviseOfAccounts(m *market.Market, err error) (*market.Market, error) {
	switch {
	case err == nil:
		m.Warnings = append(m.Warnings, j.accounts...)
	case len(j.accounts) > 0:
		err = message.New("%w. %v", err, j.accounts[0])
	}
	return m, err
}
