package strategy

import (
	"context"
	"errors"
	"path/filepath"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/portfolio"
)

var accountDefinition = definition{
	name: "account", title: "your account",
	summary: "Your own account's balances and payments, as in account:file=mine.csv",
	build: func(p *params) portfolio.Strategy {
		return account{p.file("account", "dates, balances, and payments in and out"), p.parser.Input}
	},
}

// account follows the record of a real account, as [data.Market.LoadAccount] reads it.
type account struct {
	path    string
	options data.Options
}

func (a account) title() string { return "the account in " + filepath.Base(a.path) }

func (a account) Account(ctx context.Context, m *data.Market) (*data.Account, error) {
	return m.LoadAccount(ctx, a.path, a.options)
}

// Start is only reached from inside another strategy: a backtest asks for the Account.
func (account) Start([]float64, portfolio.Setup) error {
	return errors.New("an account has no weights, so it cannot be part of another strategy")
}

func (account) Update(_, _ []float64) {}
