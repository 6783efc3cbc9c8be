package main

const runHelp = `backtest shows how a portfolio would have done on past prices, and how far that
is from the best fixed portfolio that anyone could have held.

Usage:
  backtest [FILE...]          run, print the table, and write the report
  backtest serve [FILE...]    do it all in a browser
  backtest get SOURCE NAME... download real data; get alone lists the sources
  backtest inspect FILE...    show how the files were read
  backtest best FILE...       find the best fixed portfolio alone
  backtest next FILE...       give the weights to hold now, and the orders
  backtest sweep FILE...      try many parameters, and see how much is luck
  backtest study FILE...      make one table of many markets and fees
  backtest strategies         list the strategies

A FILE holds prices or returns, and may be a folder of such files. Without one,
backtest runs on a made-up sample.

Examples:
  backtest prices.csv
  backtest SPY.csv AGG.csv -s crp:SPY=60%,AGG=40% --rebalance yearly
`

const bestHelp = `Usage: backtest best [FILE...]

Finds the best fixed weights in hindsight on your schedule, fee and limits, and
proves how close to the best they are. Writes no files.

Examples:
  backtest best prices.csv --rebalance monthly --fee 10bp --max-weight 25%
  backtest best prices.csv --cash --risk-free 3%
  backtest best prices.csv --solver paper --max-iter 1000
`

const inspectHelp = `Usage: backtest inspect [FILE...]

Shows how the files were read: layout, column, kind and its evidence, frequency,
and each asset's dates, gaps and largest moves.

Examples:
  backtest inspect downloads/
  backtest inspect AAPL.csv MSFT.csv --export relatives.csv
`

const sweepHelp = `Usage: backtest sweep [FILE...] -s NAME:key=VALUES,...

Runs a strategy with every combination of the values, up to 10,000, and ranks
them. VALUES are a..b, a..b..step or a/b/c. It tests whether the best beat the
benchmark by more than luck. A walk-forward test, the deflated Sharpe ratio and
the probability of backtest overfitting describe the search. Writes sweep.csv,
sweep.json and a chart.

Examples:
  backtest sweep prices.csv -s olmar:window=3..30,epsilon=5/10/20
  backtest sweep prices.csv -s eg:eta=0.05..1..0.05 --fee 10bp
`

const strategiesHelp = `Usage: backtest strategies

Lists the strategies, with their parameters, defaults and sources.
`

const nextHelp = `Usage: backtest next [FILE...]

Prints one strategy's weights for the coming period (default bsm). With
--holdings it prints what to buy and sell, fees allowed for, and writes
orders.csv. If a rebalance is due, everything goes to its target. Otherwise
nothing is sold, and spare cash buys what is furthest below target.

Examples:
  backtest next prices.csv -s olmar
  backtest next prices.csv -s crp:SPY=0.6,AGG=0.4 --holdings mine.csv
  backtest next downloads/ -s ucrp --holdings Positions.csv --buy-only
`

const planHelp = `Usage: backtest [FILE...] [flags]

These flags follow an investor's money through a run. They work with next and
sweep too. A UNIT is day, week, month, quarter, year, or a number of periods.
--risk-free, --inflation and --benchmark take a FILE, or FILE:COLUMN for one
column of several.

A payment may say when: "6000/year until 2002", "15000/year from 2003",
"50000 in 1999", or, counting from the start, "12000/year from year 11".

Examples:
  backtest prices.csv -s crp:SPY=60%,AGG=40% --deposit 500/month
  backtest prices.csv --start 1m --withdraw 4%/year --inflation 3% --horizon 30
  backtest prices.csv --deposit "500/month until year 20" \
      --withdraw "4%/year from year 21" --horizon 50 --paths 10000
  backtest prices.csv --band 5% --risk-free DTB3.csv --benchmark index.csv
  backtest --config plan.toml

In a config file the keys are the flags' names, and a flag overrides them:
  files = ["prices.csv"]
  deposit = "500/month"

  [[portfolio]]
  name = "60/40, yearly"
  strategy = "crp:SPY=60%,AGG=40%"
  rebalance = "yearly"            # or its own band, delay or fee
`

const leverageHelp = `Any portfolio may borrow or sell short. Its weights sum to 100%, with cash.

Examples:
  backtest prices.csv -s crp:SPY=150%,cash=-50% --borrow-spread 4%
  backtest prices.csv -s crp:SPY=130%,AGG=-30% --short-fee 0.5%
  backtest prices.csv -s ucrp:leverage=1.5 --risk-free 3%
  backtest best prices.csv --max-leverage 2 --risk-free 3% --borrow-spread 1%
`

const fundsHelp = `These change the market before any strategy sees it: geared funds first, then
expenses, the currency, and backfills. --assets chooses among the results. All
but --currency can be repeated.

Examples:
  backtest SPY.csv --fund SIM=3xSPY --expense SIM=0.91% --risk-free DTB3.csv
  backtest SPY.csv --currency EUR --quoted-in USD --rates eurofxref-hist.csv
  backtest Fund.csv Index.csv --backfill Fund=Index --assets Fund
`
