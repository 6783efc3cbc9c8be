package main

import (
	"github.com/spf13/pflag"

	"github.com/bsm-backtest/backtest/cmd/internal/cli"
)

const fundsHelp = `These change the market before any strategy sees it: geared funds first, then
expenses, the currency, and backfills. --assets chooses among the results. All
but --currency can be repeated.

Examples:
  backtest SPY.csv --fund SIM=3xSPY --expense SIM=0.91% --risk-free DTB3.csv
  backtest SPY.csv --currency EUR --quoted-in USD --rates eurofxref-hist.csv
  backtest Fund.csv Index.csv --backfill Fund=Index --assets Fund
`

func (f *flags) fundFlags() *pflag.FlagSet {
	set := cli.Flags("Funds and currencies")
	f.declare(set, "fund", "add a geared `FUND` that resets to a multiple of an asset: SIM=3xSPY")
	f.declare(set, "expense", "take a yearly `CHARGE` from one asset, SIM=0.91%, or from all but cash, 0.2%")
	f.declare(set, "currency", "count all money in the currency of this `CODE`: EUR")
	f.declare(set, "quoted-in", "the `CODE` of the prices' currency: USD, or Home=GBP,Away=USD")
	f.declare(set, "rates", "a `FILE` of exchange rates from the ECB, FRED or Yahoo")
	f.declare(set, "backfill", "give a young fund the earlier returns of an index; a `PAIR` is Fund=Index")
	return set
}
