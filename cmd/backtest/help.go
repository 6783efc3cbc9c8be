package main

const runHelp = `backtest runs portfolio strategies over historical prices, and measures them
against the best constant-rebalanced portfolio in hindsight, which it finds and
proves.

Usage:
  backtest [FILE...]          run, print the table, write the report
  backtest best FILE...       the hindsight optimum alone
  backtest inspect FILE...    how the files were read
  backtest next FILE...       weights for the coming period, and orders
  backtest sweep FILE...      a grid of parameters, and how much is luck
  backtest strategies         names, parameters, defaults and sources
  backtest help plan          deposits, withdrawals, bands and config files

A FILE holds prices, relatives or returns, as CSV, .xlsx or Parquet. A folder
stands for its files, and - for standard input. Without one, the input is a
synthetic sample. Each command has a --help.

Examples:
  backtest prices.csv
  backtest AAPL.csv MSFT.csv KO.csv --from 2015 --fee 10bp --rebalance monthly
  backtest prices.csv -s bsm -s olmar:window=10 -s crp:SPY=0.6,AGG=0.4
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
