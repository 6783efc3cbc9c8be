package main

import (
	"context"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/portfolio"
	"github.com/bsm-backtest/backtest/portfolio/strategy"
)

var classicSets = []string{"nyse-o", "nyse-n", "tse", "sp500", "msci", "djia"}

func classic(ctx context.Context, dir, set string) (*data.Market, error) {
	return data.Load(ctx, []string{filepath.Join(dir, "classic", set+".csv")}, data.Options{})
}

// strategies gives each strategy's final wealth on each set, without fees and at 10 bp.
func strategies(ctx context.Context, dir string) (string, error) {
	var entries []portfolio.Entry
	var rows []string
	names := strategy.All()
	names = slices.Insert(names, slices.Index(names, "momentum")+1, "trend")
	for _, name := range names {
		entry, err := strategy.Parse(name)
		if err != nil {
			return "", err
		}
		if name = "`" + name + "`"; entry.Hindsight != 0 {
			name += " (hindsight)"
		}
		entries, rows = append(entries, entry), append(rows, "| "+name+" |")
	}
	for _, set := range classicSets {
		m, err := classic(ctx, dir, set)
		if err != nil {
			return "", err
		}
		for k, fee := range []float64{0, 0.001} {
			at := slices.Index(names, "trend")
			runs, err := runAll(ctx, m, fee, slices.Concat(entries[:at], entries[at+1:]))
			if err != nil {
				return "", err
			}
			withCash, err := runAll(ctx, m.WithCash(0), fee, entries[at:at+1])
			if err != nil {
				return "", err
			}
			for i, r := range slices.Insert(runs, at, withCash...) {
				wealth := strings.NewReplacer("e+0", "e", "e+", "e", "e-0", "e-").Replace(fmt.Sprintf("%#.3g", math.Exp(r.LogWealth)))
				rows[i] += " " + strings.TrimSuffix(wealth, ".") + []string{" /", " |"}[k]
			}
		}
	}
	header := "| Strategy | " + strings.Join(classicSets, " | ") + " |\n|---|" + strings.Repeat("--:|", len(classicSets))
	return header + "\n" + strings.Join(rows, "\n") + "\n", nil
}

func runAll(ctx context.Context, m *data.Market, fee float64, entries []portfolio.Entry) ([]*portfolio.Run, error) {
	b, err := portfolio.New(ctx, m, portfolio.Settings{Fee: fee})
	if err != nil {
		return nil, err
	}
	return b.RunAll(ctx, entries)
}
