// Package identify guesses what a file holds. The contents mean what those of package data do.
package identify

import (
	"context"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/bsm-backtest/backtest/data/internal/input"
	"github.com/bsm-backtest/backtest/data/internal/layout"
	"github.com/bsm-backtest/backtest/data/internal/ledger"
	"github.com/bsm-backtest/backtest/data/internal/positions"
	"github.com/bsm-backtest/backtest/data/internal/table"
)

// Content is what a file holds.
type Content string

// The contents.
const (
	Assets     Content = "assets"
	Yields     Content = "yields"
	PriceIndex Content = "price-index"
	Exchange   Content = "exchange-rates"
	Factors    Content = "factors"
	Holdings   Content = "holdings"
	Account    Content = "account"
)

// mostHoldingsValues is the size past which a table is not read again as a list of holdings.
const mostHoldingsValues = 100_000

// File returns a file's content, and the names of its series.
func File(ctx context.Context, in input.File, o input.Options) (_ Content, names []string, _ error) {
	options, isAccount := o.For(in), false
	options.OnHeader = func(headers []string) { isAccount = isAccount || ledger.IsRecord(headers) }
	tables, _, err := in.Read(ctx, o, options)
	for _, t := range tables {
		names = append(names, t.Offered...)
	}
	mayBeHoldings := err != nil || len(tables[0].Values) <= mostHoldingsValues
	switch {
	case mayBeHoldings && listsHoldings(ctx, in, o, err == nil && isHistory(tables[0])):
		return Holdings, nil, nil
	case isAccount:
		return Account, names, nil
	case err != nil:
		return "", nil, err
	}
	return contentOf(tables[0], in.Stem), names, nil
}

// isHistory reports whether a table has each of its series on several dates.
func isHistory(t *table.Table) bool {
	quotes := 0
	for _, value := range t.Values {
		if !math.IsNaN(value) {
			quotes++
		}
	}
	isFilled := quotes >= 2*len(t.Names) && 2*quotes > len(t.Values) || quotes >= 20*len(t.Names)
	return t.Times != nil && quotes > 0 && isFilled
}

// listsHoldings takes a file that also reads as a history only if it names most things once. Its dates are then
// those of the purchases.
func listsHoldings(ctx context.Context, in input.File, o input.Options, isHistory bool) bool {
	file, err := in.Open(ctx, o.EncodingOf(in))
	if err != nil {
		return false
	}
	defer file.Close()
	list, err := positions.Read(file, positions.Options{Mark: o.For(in).Mark})
	if err != nil {
		return false
	}
	rows, names := 0, map[string]bool{}
	for _, row := range list.Rows {
		if row.Kind == positions.Security || row.Kind == positions.Cash {
			rows, names[row.Name] = rows+1, true
		}
	}
	return rows > 0 && (!isHistory || rows < 2*len(names))
}

// Each of these matches a whole name, so that a fund of inflation-linked bonds is no price index. A code
// may end in the date of its vintage, or in the number that a browser gives a second download.
var (
	priceIndexName = regexp.MustCompile(
		`(?i)^(CPI(AUCSL|AUCNS|LFESL|H|-U)?|PCEPI|HICP|inflation|consumer price index)$`)
	pairName    = regexp.MustCompile(`^(DEX[A-Z]{4}|[A-Z]{3}([A-Z]{3})?(=|%3D)X)$`)
	codeName    = regexp.MustCompile(`^[A-Z]{3}$`)
	factorName  = regexp.MustCompile(`(?i)^(SMB|HML|RMW|CMA)$`)
	copyOrIssue = regexp.MustCompile(`(_\d{8}| ?\(\d+\))$`)
)

// contentOf goes by the names of a table's series. One that has no header is named for its file.
func contentOf(t *table.Table, stem string) Content {
	all := func(is func(name string) bool) bool {
		isNot := func(name string) bool { return !is(copyOrIssue.ReplaceAllString(name, "")) }
		return len(t.Names) > 0 && !slices.ContainsFunc(t.Names, isNot)
	}
	switch {
	case t.Times == nil:
		return Assets
	case all(isYield):
		return Yields
	case all(priceIndexName.MatchString):
		return PriceIndex
	case all(pairName.MatchString), all(codeName.MatchString) && isFromECB(t, stem):
		return Exchange
	case slices.Contains(t.Offered, "Mkt-RF") && slices.ContainsFunc(t.Offered, factorName.MatchString):
		return Factors
	}
	return Assets
}

func isYield(name string) bool {
	return layout.IsInterestRate(name) || slices.Contains([]string{"DTB4WK", "DTB1YR", "TB1YR", "TB4WK"}, name)
}

// isFromECB tells its columns from those of funds that have the codes of currencies as their tickers.
func isFromECB(t *table.Table, stem string) bool {
	hasMain := slices.Contains(t.Names, "USD") && slices.Contains(t.Names, "JPY")
	return hasMain || strings.Contains(strings.ToLower(stem), "eurofxref")
}
