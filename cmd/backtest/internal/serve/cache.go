package serve

import (
	"context"
	"fmt"
	"io/fs"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"sync"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/marketcopy"
	"github.com/bsm-backtest/backtest/internal/memory"
	"github.com/bsm-backtest/backtest/job"
	"github.com/bsm-backtest/backtest/portfolio"
	"github.com/bsm-backtest/backtest/reports"
)

// The markets that are kept are the newest, and as many before it as stay within both limits.
const (
	mostKeptMarkets = 16
	mostKeptValues  = 1 << 24
)

// marketCache keeps parsed files between runs.
type marketCache struct {
	mu   sync.Mutex
	kept []keptMarket // the newest first
}

type keptMarket struct {
	stamps  string
	options data.Options
	market  *data.Market
}

// load is [data.Load]. It reads a file again if its size or its time has changed.
func (c *marketCache) load(ctx context.Context, files []string, options data.Options) (*data.Market, error) {
	options.Checksums = true // so that one reading serves every command
	read := append(slices.Clip(files), options.UnitCosts)
	for _, f := range options.Files {
		read = append(read, f.UnitCosts)
	}
	entry := keptMarket{stamps: stamps(read), options: options}
	entry.options.Progress, entry.options.Stdin = nil, nil
	if m := c.find(entry); m != nil {
		return cloneMarket(m)
	}
	m, err := data.Load(ctx, files, options)
	if err != nil {
		return nil, err
	}
	entry.market = m
	c.keep(entry)
	return cloneMarket(m)
}

func (c *marketCache) find(wanted keptMarket) *data.Market {
	c.mu.Lock()
	defer c.mu.Unlock()
	for at, k := range c.kept {
		if k.stamps == wanted.stamps && reflect.DeepEqual(k.options, wanted.options) {
			c.kept = slices.Insert(slices.Delete(c.kept, at, at+1), 0, k)
			return k.market
		}
	}
	return nil
}

func (c *marketCache) keep(entry keptMarket) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.kept = slices.Insert(c.kept, 0, entry)
	count, values := 1, len(entry.market.Relatives)
	for ; count < min(len(c.kept), mostKeptMarkets); count++ {
		values += len(c.kept[count].market.Relatives)
		if values > mostKeptValues {
			break
		}
	}
	c.kept = slices.Delete(c.kept, count, len(c.kept))
}

// stamps tells files, and those in folders, from their earlier versions.
func stamps(paths []string) string {
	var out strings.Builder
	for _, path := range paths {
		fmt.Fprintf(&out, "%q\n", path)
		if target, err := filepath.EvalSymlinks(path); err == nil && path != "" {
			_ = filepath.Walk(target, func(path string, info fs.FileInfo, err error) error { // the reader reports errors
				if err == nil {
					fmt.Fprintf(&out, "%q %d %d\n", path, info.Size(), info.ModTime().UnixNano())
				}
				return nil
			})
		}
	}
	return out.String()
}

func cloneMarket(m *data.Market) (*data.Market, error) {
	if err := memory.Check(len(m.Relatives)); err != nil {
		return nil, err
	}
	return marketcopy.Of(m), nil
}

// curveCache keeps the last run's curves of regret and its frontier. They are most of a run's work,
// and they depend on the market and the terms, but not on the portfolios.
type curveCache struct {
	mu       sync.Mutex
	terms    job.Spec
	market   *data.Market
	riskFree []float64

	curve, netCurve *portfolio.Curve
	frontier        *portfolio.Frontier
	chance          *portfolio.Chance
	nearBest        *portfolio.NearBest
}

func withoutRows(spec job.Spec) job.Spec {
	spec.Strategies, spec.Portfolios, spec.Benchmark, spec.HideBest = nil, nil, "", false
	spec.Start, spec.Deposit, spec.Withdraw, spec.WithdrawShare = "", nil, nil, nil
	return spec
}

func riskFreeOf(report *reports.Run) []float64 {
	if series := report.Backtest.Settings.RiskFreeSeries; series != nil {
		return series.Growth
	}
	return nil
}

// fill gives a report the kept curves, and reports whether they were its own.
func (c *curveCache) fill(report *reports.Run, spec job.Spec) bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	sameTerms := reflect.DeepEqual(c.terms, withoutRows(spec)) && slices.Equal(c.riskFree, riskFreeOf(report))
	if c.market == nil || !sameTerms || !sameMarket(c.market, report.Backtest.Market) {
		return false
	}
	report.Curve, report.NetCurve, report.Frontier = c.curve, c.netCurve, c.frontier
	report.Chance, report.NearBest = c.chance, c.nearBest
	return true
}

func (c *curveCache) keep(report *reports.Run, spec job.Spec) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.terms, c.market, c.riskFree = withoutRows(spec), report.Backtest.Market, riskFreeOf(report)
	c.curve, c.netCurve, c.frontier = report.Curve, report.NetCurve, report.Frontier
	c.chance, c.nearBest = report.Chance, report.NearBest
}

// sameMarket compares what can be traded in two markets, and when. It leaves out what is only said of them.
func sameMarket(a, b *data.Market) bool {
	rest := func(m *data.Market) data.Market {
		return data.Market{
			Assets: m.Assets, Start: m.Start, PeriodsPerYear: m.PeriodsPerYear, LastFraction: m.LastFraction,
			Listings: m.Listings, Halts: m.Halts, Missing: m.Missing, Cash: m.Cash, CashIsReserved: m.CashIsReserved,
		}
	}
	return slices.Equal(a.Relatives, b.Relatives) && slices.Equal(a.Dates, b.Dates) &&
		reflect.DeepEqual(rest(a), rest(b))
}
