package job

import (
	"cmp"
	"context"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/text"
)

// This file reads the benchmarks that are not among the market's assets: a file, or an asset that is left out.

// benchmarkFile reads a file, and brings it into the home currency if its own is known.
func (j *job) benchmarkFile(ctx context.Context, m *data.Market, file column) (*data.Series, error) {
	asRead, err := j.loadSeries(ctx, "Benchmark", m.LoadBenchmark, file)
	if err != nil {
		return nil, err
	}
	series, err := j.steps.Convert(ctx, m, asRead, j.input)
	if err != nil {
		return nil, message.About(field("Benchmark"), err)
	}
	if series != asRead && j.Currency != "" {
		keepSharedIdleWarnings(m, series)
	}
	name := text.Short(j.Benchmark, 60)
	switch {
	case m.SharesCurrency(series):
	case j.Currency == "":
		warn(m, message.New("the benchmark %s is in %s, and the prices are not; %s converts them all",
			name, text.Short(series.Currency, 12), field("Currency")))
	default:
		warn(m, message.New("the benchmark %s is not converted, because its currency is not known; give it, as in %s",
			name, field("QuotedIn").To(text.Short(series.Name, 30)+"=USD")))
	}
	return series, nil
}

// nameInBenchmarkFile is that of its asset. It is empty if the benchmark is no file, or cannot be read.
func (j *job) nameInBenchmarkFile(ctx context.Context) string {
	file, found := findColumn(j.Benchmark)
	if !found || file.name != "" {
		return file.name
	}
	own, shared := data.Options{Files: j.input.Files}, j.input
	shared.Assets, shared.Column, shared.Missing, shared.SideFiles = nil, "", "", nil
	for _, options := range []data.Options{own, shared} {
		if m, err := data.Load(ctx, []string{file.path}, options); err == nil {
			return m.Assets[0]
		}
	}
	return ""
}

// leftOutAsset reads an asset that the Spec's Assets leave out, with its expenses, currency and backfill.
// It is read alone, so it moves no date of the market. The series is nil if the input has no such asset.
func (j *job) leftOutAsset(ctx context.Context, m *data.Market, name string) (*data.Series, error) {
	if len(j.Assets) == 0 {
		return nil, nil
	}
	options, line := j.input, m.Timeline()
	options.Assets, options.Missing, options.Held, options.Frequency = []string{name}, "", nil, ""
	if line.Dated() {
		options.From, options.To = line.Period(0).Start, line.Period(m.Periods()-1).End
	}
	alone, err := j.loadAssets(ctx, j.steps, options)
	if isUnknown := err != nil && message.PlaceOf(err).Setting == "Assets"; isUnknown {
		return nil, nil
	}
	var series *data.Series
	if err == nil {
		series, err = m.BenchmarkFrom(alone)
	}
	if err != nil {
		return nil, message.About(field("Benchmark"), err)
	}
	keepSharedIdleWarnings(m, series)
	return series, nil
}

// keepSharedIdleWarnings takes back each warning that a setting has no effect, if it had one on the
// benchmark or on the market.
func keepSharedIdleWarnings(m *data.Market, benchmark *data.Series) {
	isIdle := func(warning string) bool { return strings.Contains(warning, "has no effect, because") }
	m.Warnings = slices.DeleteFunc(slices.Clone(m.Warnings), func(warning string) bool {
		isOfSteps := slices.Contains([]field{"Funds", "Expenses", "Rates", "Backfill"},
			message.PlaceOf(message.Find(m, warning)).Setting)
		return isIdle(warning) && isOfSteps && !slices.Contains(benchmark.Warnings, warning)
	})
	benchmark.Warnings = slices.DeleteFunc(benchmark.Warnings, isIdle)
}

// keepStdinForBenchmark reads the standard input, if it has the prices and the benchmark may need them again.
func (j *job) keepStdinForBenchmark() (err error) {
	if j.Benchmark == "" || len(j.Assets)+len(j.QuotedIn) == 0 || !slices.Contains(j.Files, "-") {
		return nil
	}
	j.piped, err = io.ReadAll(cmp.Or(j.input.Stdin, io.Reader(os.Stdin)))
	return err
}
