package main

import (
	"context"
	"fmt"
	"math"
	"path/filepath"
	"strings"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/portfolio"
)

var classicSets = []string{"nyse-o", "nyse-n", "tse", "sp500", "msci", "djia"}

func classic(ctx context.Context, dir, set string) (*data.Market, error) {
	return data.Load(ctx, []string{filepath.Join(dir, "classic", set+".csv")}, data.Options{})
}

// column gives a figure for each row of a table, on one market and some terms.
type column func(m *data.Market, settings portfolio.Settings) ([]string, error)

// classicTable has a column for each set. A cell has the figure without fees, and then at 10 bp.
func classicTable(ctx context.Context, dir, heading string, labels []string, figures column) (string, error) {
	rows := make([]string, len(labels))
	for i, label := range labels {
		rows[i] = "| " + label + " |"
	}
	for _, set := range classicSets {
		m, err := classic(ctx, dir, set)
		if err != nil {
			return "", err
		}
		free, err := figures(m, portfolio.Settings{})
		if err != nil {
			return "", err
		}
		charged, err := figures(m, portfolio.Settings{Fee: 0.001})
		if err != nil {
			return "", err
		}
		for i := range rows {
			rows[i] += " " + free[i] + " / " + charged[i] + " |"
		}
	}
	header := "| " + heading + " | " + strings.Join(classicSets, " | ") + " |\n|---|" + strings.Repeat("--:|", len(classicSets))
	return header + "\n" + strings.Join(rows, "\n") + "\n", nil
}

// wealth has three digits.
func wealth(logWealth float64) string {
	written := fmt.Sprintf("%#.3g", math.Exp(logWealth))
	return strings.TrimSuffix(strings.NewReplacer("e+0", "e", "e+", "e", "e-0", "e-").Replace(written), ".")
}
