package side

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/bsm-backtest/backtest/data/internal/input"
	"github.com/bsm-backtest/backtest/data/internal/join"
	"github.com/bsm-backtest/backtest/data/internal/parse"
	"github.com/bsm-backtest/backtest/data/internal/series"
	"github.com/bsm-backtest/backtest/data/internal/table"
	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/text"
)

// pair is two currencies' codes. Its rate is the units of quote that one unit of base costs.
type pair struct{ base, quote string }

// fredCountries are the two letters by which FRED's DEX series name a currency. They are those of
// the daily rates in the Federal Reserve's release H.10.
var fredCountries = map[string]string{
	"AL": "AUD", "BZ": "BRL", "CA": "CAD", "CH": "CNY", "DN": "DKK", "EU": "EUR", "HK": "HKD", "IN": "INR",
	"JP": "JPY", "KO": "KRW", "MA": "MYR", "MX": "MXN", "NO": "NOK", "NZ": "NZD", "SD": "SEK", "SF": "ZAR",
	"SI": "SGD", "SL": "LKR", "SZ": "CHF", "TA": "TWD", "TH": "THB", "UK": "GBP", "US": "USD", "VZ": "VES",
}

// A name may go on after its pair, as in "EURUSD=X (2)" and "DEXJPUS_20240131".
var (
	fredName    = regexp.MustCompile(`^DEX([A-Z]{2})([A-Z]{2})(?:_\d+)?(?:$|[ (.-])`)
	pairName    = regexp.MustCompile(`^(?:FX_?)?([A-Z]{3})[/_-]?([A-Z]{3})(?:=X|_X|%3DX)?(?:$|[^A-Z])`)
	againstUSD  = regexp.MustCompile(`^([A-Z]{3})(?:=X|_X|%3DX)(?:$|[^A-Z])`)
	ecbFileName = regexp.MustCompile(`(?i)eurofxref|ecb`)
)

// pairNamed reads the name of a series of FRED, Yahoo or the Bank of Canada.
func pairNamed(name string) (p pair, found bool) {
	name = strings.ToUpper(strings.TrimSpace(name))
	if parts := fredName.FindStringSubmatch(name); parts != nil {
		p = pair{base: fredCountries[parts[2]], quote: fredCountries[parts[1]]}
	} else if parts := againstUSD.FindStringSubmatch(name); parts != nil {
		p = pair{base: "USD", quote: parts[1]}
	} else if parts := pairName.FindStringSubmatch(name); parts != nil {
		p = pair{base: parts[1], quote: parts[2]}
	}
	return p, isCode(p.base) && isCode(p.quote) && p.base != p.quote
}

func isCode(word string) bool {
	c, known := parse.MoneyOf(word)
	return known && c.Code == word
}

// rateColumn is one pair's rates, as a file has them.
type rateColumn struct {
	pair
	table  *table.Table
	at     int
	source input.Source
	// assumed is set if the file does not show that its base is the euro.
	assumed bool
}

// ReadRates reads files of exchange rates.
func ReadRates(ctx context.Context, files []input.SideFile, options join.Options) (rates ExchangeRates, _ error) {
	for _, file := range files {
		columns, err := readRateFile(ctx, file, options)
		if err != nil {
			return rates, message.About(message.Setting("Rates"), err)
		}
		rates.files, rates.columns = append(rates.files, columns[0].source.Name), append(rates.columns, columns...)
	}
	return rates, nil
}

// readRateFile looks for pairs among the file's columns, and failing that among its assets, as in
// a download of several pairs with their highs and lows.
func readRateFile(ctx context.Context, file input.SideFile, options join.Options) ([]*rateColumn, error) {
	reader, err := NewReader(file.Path, options)
	if err != nil {
		return nil, err
	}
	var problem error
	for _, plain := range []bool{true, false} {
		var columns []*rateColumn
		err := reader.try(only(file.Column), func(o input.Options) error {
			in := reader.input()
			reading := o.For(in)
			reading.Plain, reading.Wanted = plain, o.Wanted()
			if reading.Wanted == nil { // so that nothing is said of a currency that has no rates
				reading.Wanted = func(string) bool { return true }
			}
			tables, sources, err := in.Read(ctx, o, reading)
			if err != nil {
				return err
			}
			if len(tables[0].Names) == 0 {
				return input.Errorf(in.Name, "has no column %s; %s",
					text.Quote(file.Column), text.Suggest(file.Column, tables[0].Offered))
			}
			columns, err = rateColumns(tables[0], sources[0], cmp.Or(reader.Name(), in.Stem))
			return err
		})
		if err == nil {
			return columns, nil
		}
		problem = cmp.Or(problem, err)
	}
	return nil, problem
}

// rateColumns finds the pairs of a table by its columns' names, or else by the file's.
func rateColumns(t *table.Table, source input.Source, stem string) (columns []*rateColumn, _ error) {
	if t.Times == nil {
		return nil, input.Errorf(source.Name, "has no dates, which exchange rates need")
	}
	for at, name := range t.Names {
		if p, found := pairNamed(name); found {
			columns = append(columns, &rateColumn{pair: p, table: t, at: at, source: source})
		}
	}
	if isOneColumnEach := !hasRepeatedPair(columns); len(columns) > 0 && isOneColumnEach {
		return columns, nil
	}
	closing := text.Index(t.Names, "Close")
	if p, found := pairNamed(stem); found && (closing >= 0 || len(t.Names) == 1) {
		return []*rateColumn{{pair: p, table: t, at: max(0, closing), source: source}}, nil
	}
	if columns := euroColumns(t, source, stem); len(columns) > 0 {
		return columns, nil
	}
	return nil, input.Errorf(source.Name, "neither its name nor its columns (%s) say which currencies it joins; "+
		"name the file or a column for its pair, as EURUSD is for the dollars that a euro costs", text.Few(t.Names))
}

// hasRepeatedPair is true of a table with a pair's open, high, low and close.
func hasRepeatedPair(columns []*rateColumn) bool {
	seen := map[pair]bool{}
	for _, column := range columns {
		seen[column.pair] = true
	}
	return len(seen) < len(columns)
}

// euroColumns reads a table as the ECB's: a column for each currency but the euro, in units for one euro.
func euroColumns(t *table.Table, source input.Source, stem string) (columns []*rateColumn) {
	// A column that has the file's own name may have had no header.
	isNamedForFile := len(t.Names) == 1 && strings.EqualFold(t.Names[0], stem) &&
		t.Layout.Field != "" && !isCode(strings.ToUpper(t.Layout.Field))
	if text.Index(t.Offered, "EUR") >= 0 || isNamedForFile {
		return nil
	}
	hasECBsOrder := len(t.Offered) > 2 && strings.EqualFold(strings.Join(t.Offered[:3], " "), "USD JPY BGN")
	for at, name := range t.Names {
		if code := strings.ToUpper(name); isCode(code) {
			columns = append(columns, &rateColumn{
				pair: pair{base: "EUR", quote: code}, table: t, at: at, source: source,
				assumed: !hasECBsOrder && !ecbFileName.MatchString(stem),
			})
		}
	}
	return columns
}

// quotes are the column's rates, without the missing ones.
func (c *rateColumn) quotes() (*quotes, error) {
	t, name := c.table, c.table.Names[c.at]
	if err := t.Columns[c.at].Code; err != nil {
		return nil, err
	}
	q := &quotes{Series: Series{Name: name, Source: c.source}}
	q.Warnings = slices.Clone(t.Warnings)
	for row := range t.Rows() {
		rate := t.Row(row)[c.at]
		if math.IsNaN(rate) {
			continue
		}
		if rate <= 0 || math.IsInf(rate, 0) {
			return nil, t.Errorf(row, c.at, "%v is no exchange rate; correct it, or leave the cell empty", rate)
		}
		q.times, q.values = append(q.times, t.Times[row]), append(q.values, rate)
	}
	if len(q.values) == 0 {
		return nil, input.Errorf(c.source.Name, "has no values in the column %s", text.Quote(name))
	}
	if c.assumed {
		q.warnf("the column %s was read as units for one euro, as in the ECB's file; if it is not, "+
			"name it for its pair, as EURUSD is for the dollars that a euro costs", name)
	}
	q.Source.Kind, q.Source.Evidence = series.Prices, "exchange rates"
	q.Reading.Columns = []string{name}
	q.Reading.Meaning = fmt.Sprintf("%s for one %s; each date has the last rate on or before it", c.quote, c.base)
	q.Reading.cover(q.times)
	return q, nil
}
