package job

import (
	"bytes"
	"context"
	"errors"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/value"
)

func (r *request) fundParsers() parsers {
	return parsers{
		&r.Funds:    r.parseFund,
		&r.Expenses: r.parseExpenses,
		&r.Currency: value.Text(&r.steps.Currency),
		&r.QuotedIn: r.parseQuotations,
		&r.Rates:    r.parseRates,
		&r.Backfill: r.parseBackfill,
	}
}

var fundPattern = regexp.MustCompile(`^\s*(\S.*?)\s*=\s*([-+]?[\d.]+)\s*[xX×*]\s*(\S.*?)\s*$`)

func (r *request) parseFund(written string) error {
	wanted := errors.New("want a new name, a multiple and an asset, as in SIM=3xSPY or Short=-1xSPY")
	parts := fundPattern.FindStringSubmatch(written)
	if parts == nil {
		return wanted
	}
	multiple, err := strconv.ParseFloat(parts[2], 64)
	if err != nil {
		return wanted
	}
	r.steps.Funds = append(r.steps.Funds, data.GearedFund{Name: parts[1], Source: parts[3], Multiple: multiple})
	return nil
}

// assignment is a value for one asset, or without a name for all.
type assignment struct{ asset, value string }

// assignments reads VALUE, or NAME=VALUE,NAME=VALUE. A name may hold commas and equals signs.
func assignments(written string) (all []assignment, ok bool) {
	if !strings.Contains(written, "=") {
		return []assignment{{value: strings.TrimSpace(written)}}, true
	}
	pending := ""
	for piece := range strings.SplitSeq(written, ",") {
		pending += piece
		at := strings.LastIndex(pending, "=")
		if at < 0 {
			pending += ","
			continue
		}
		name := value.UnquoteName(strings.TrimSpace(pending[:at]))
		if name == "" {
			return nil, false
		}
		all, pending = append(all, assignment{name, strings.TrimSpace(pending[at+1:])}), ""
	}
	return all, pending == ""
}

func (r *request) parseExpenses(written string) error {
	wanted := errors.New("want a yearly rate from 0 to below 100%, as in 0.2% for every asset or SIM=0.91% for one")
	all, ok := assignments(written)
	if !ok {
		return wanted
	}
	for _, a := range all {
		rate := value.ParseRate(a.value)
		if !(rate >= 0 && rate < 1) {
			return wanted
		}
		r.steps.Expenses = append(r.steps.Expenses, data.Expense{Asset: a.asset, Rate: rate})
	}
	return nil
}

func (r *request) parseQuotations(written string) error {
	all, ok := assignments(written)
	if !ok {
		return errors.New("want one currency for all, as in USD, or one for each, as in Home=GBP,Away=USD")
	}
	for _, a := range all {
		r.steps.QuotedIn = append(r.steps.QuotedIn, data.Quotation{Asset: a.asset, Currency: a.value})
	}
	return nil
}

func (r *request) parseRates(written string) error {
	file, found := findColumn(written)
	if !found {
		return errors.New("want a file of exchange rates; there is none of that name")
	}
	r.steps.Rates = append(r.steps.Rates, data.SideFile{Path: file.path, Column: file.name})
	return nil
}

func (r *request) parseBackfill(written string) error {
	fund, index, _ := strings.Cut(written, "=")
	b := data.Backfill{Fund: strings.TrimSpace(fund), Index: strings.TrimSpace(index)}
	if b.Fund == "" || b.Index == "" {
		return errors.New("want a fund and the older asset whose returns it takes, as in Fund=Index")
	}
	r.steps.Backfill = append(r.steps.Backfill, b)
	return nil
}

// loadWithSteps reads the prices, and then adds the funds, expenses, currency and backfills.
func (j *job) loadWithSteps(ctx context.Context) (*data.Market, error) {
	if err := j.keepStdinForBenchmark(); err != nil {
		return nil, err
	}
	m, err := j.loadAssets(ctx, j.steps, j.input)
	if err == nil || message.PlaceOf(err).Setting != "QuotedIn" {
		return m, err
	}
	// The name that the prices lack may be that of the benchmark's file.
	steps, name := j.steps, j.nameInBenchmarkFile(ctx)
	steps.QuotedIn = slices.DeleteFunc(slices.Clone(steps.QuotedIn), func(q data.Quotation) bool {
		return name != "" && strings.EqualFold(q.Asset, name)
	})
	if len(steps.QuotedIn) == len(j.steps.QuotedIn) {
		return nil, err
	}
	return j.loadAssets(ctx, steps, j.input)
}

// loadAssets reads the Spec's files with some steps and options.
func (j *job) loadAssets(ctx context.Context, steps data.Steps, options data.Options) (*data.Market, error) {
	steps.BorrowSpread = j.leverage.borrowSpread
	if j.RiskFree != "" {
		steps.RiskFree = func(m *data.Market) (*data.Series, error) {
			if j.riskFree.file.path == "" {
				return m.Steady(j.riskFree.rate), nil
			}
			return j.riskFreeSeries(ctx, m)
		}
	}
	if j.piped != nil {
		options.Stdin = bytes.NewReader(j.piped)
	}
	return steps.Load(ctx, func(o data.Options) (*data.Market, error) { return j.load(ctx, j.Files, o) }, options)
}
