package job

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/kind"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/portfolio"
	"github.com/bsm-backtest/backtest/portfolio/strategy"
)

// defaultBenchmark is buy and hold, even if the user gives its name to another portfolio.
const defaultBenchmark = "bah"

// setBenchmark puts the Spec's benchmark into the settings. If it is one of the rows, it returns
// that row's index, so that the row is run only once. Otherwise it returns −1.
func (j *job) setBenchmark(ctx context.Context, settings *portfolio.Settings, m *data.Market, rows []portfolio.Entry) (row int, _ error) {
	row, err := j.findBenchmark(ctx, settings, m, rows)
	settings.Benchmark.Role = portfolio.BenchmarkRole
	if j.Benchmark == "" {
		settings.Benchmark.Role = portfolio.DefaultRole
	}
	if row < 0 && (j.Command == "" || j.Command == Backtest) {
		settings.Benchmark.KeepWeights = j.weightRows()
	}
	return row, err
}

// findBenchmark takes the benchmark's name for a portfolio, a strategy, an asset or a file.
func (j *job) findBenchmark(
	ctx context.Context, settings *portfolio.Settings, m *data.Market, rows []portfolio.Entry,
) (row int, _ error) {
	name := cmp.Or(j.Benchmark, defaultBenchmark)
	rowNamed := func(name string) int {
		return slices.IndexFunc(rows, func(e portfolio.Entry) bool { return e.Name == name })
	}
	file, isFile := findColumn(name)
	if !isFile && rowNamed(name) < 0 {
		name = j.respelled(ctx, name)
	}
	entry, err := j.entry(ctx, name)
	if isTaken := j.Benchmark == "" && !isBuyAndHold(entry); isTaken {
		settings.Benchmark, err = strategy.Parse(defaultBenchmark)
		settings.Benchmark.Name += " (the strategy)"
		return -1, err
	}
	asset := text.Index(m.Assets, name)
	// EG and UP are tickers as well as strategies, so a name that is both is the strategy only in lower case.
	meansStrategy := name == strings.ToLower(name) || strings.Contains(name, ":") ||
		j.portfolioNamed(name) != nil || rowNamed(name) >= 0
	if mayBeLeftOut := asset < 0 && !isFile && (err != nil || !meansStrategy); mayBeLeftOut {
		series, problem := j.leftOutAsset(ctx, m, name)
		if series != nil && strings.EqualFold(name, excessReturn) {
			series = cmp.Or(j.wholeReturn(ctx, m), series)
		}
		if series != nil || problem != nil {
			settings.BenchmarkSeries = series
			return -1, problem
		}
	}

	if err == nil && (meansStrategy || asset < 0) {
		settings.Benchmark, row = entry, rowNamed(name)
		if row >= 0 {
			settings.Benchmark = rows[row]
		}
		return row, nil
	}
	if asset >= 0 && strings.EqualFold(name, excessReturn) {
		settings.BenchmarkSeries = j.wholeReturn(ctx, m)
	}
	if settings.BenchmarkSeries != nil {
		return -1, nil
	}
	if asset >= 0 {
		settings.Benchmark = strategy.Asset(m.Assets[asset])
		if rowNamed(settings.Benchmark.Name) >= 0 {
			settings.Benchmark.Name += " (the asset)"
		}
		return -1, nil
	}
	if isFile {
		settings.BenchmarkSeries, err = j.benchmarkFile(ctx, m, file)
		return -1, err
	}
	if !strings.Contains(name, ":") {
		err = fmt.Errorf("%s is not an asset, a strategy or a file; %s", text.Quote(name), text.Suggest(name, slices.Concat(m.Assets, strategy.All())))
	}
	return -1, specErrorIn("Benchmark", err)
}

// isBuyAndHold reports whether an entry is that strategy, and holds just what that says.
func isBuyAndHold(e portfolio.Entry) bool {
	return kind.Of(e.Strategy) == kind.BuyAndHold && e.Modifiers == nil && e.Leverage == 0
}

// excessReturn is the column of Kenneth French's files that has the market's return less the bill's.
const excessReturn = "Mkt-RF"

// wholeReturn reads that column again from the input that has it, with the bill's return added
// back. It is nil if no input has both.
func (j *job) wholeReturn(ctx context.Context, m *data.Market) *data.Series {
	paths := slices.Clone(j.Files) // a Runner's Load may have given the sources other names
	for _, source := range m.Sources {
		paths = append(paths, source.Name)
	}
	for _, path := range paths {
		if series, err := m.LoadBenchmark(ctx, path, excessReturn, j.input); err == nil {
			return series
		}
	}
	return nil
}
