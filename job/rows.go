package job

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/rowspec"
	"github.com/bsm-backtest/backtest/portfolio"
	"github.com/bsm-backtest/backtest/portfolio/strategy"
)

// marketOnce is a job's market, which is read when it is first needed. That is early if a row can be
// understood only by the names of the assets.
type marketOnce struct {
	begun  bool
	market *data.Market
	assets []string
	err    error
}

// readMarket reads the Spec's files, the first time that it is called.
func (j *job) readMarket(ctx context.Context) (*data.Market, error) {
	if !j.read.begun {
		j.read.begun = true
		for _, row := range j.rows() {
			j.warnOfTerms(row.Spec)
		}
		j.read.market, j.read.err = j.readFiles(ctx)
		if j.read.err == nil {
			j.read.assets = j.read.market.Assets
		}
	}
	return j.read.market, j.read.err
}

// isReading reports whether the market has been asked for, and has not come.
func (j *job) isReading() bool { return j.read.begun && j.read.market == nil }

// assetNames are the market's. There are none if it cannot be read: that error is the one to report.
func (j *job) assetNames(ctx context.Context) []string {
	_, _ = j.readMarket(ctx)
	return j.read.assets
}

// parser makes the job's strategies.
func (j *job) parser(ctx context.Context) strategy.Parser {
	p := strategy.Parser{Own: j.runner.Strategies, Input: j.input, Rows: j.rows()}
	p.Input.Checksums = !j.NoReport
	if !j.isReading() {
		p.Assets = func() []string { return j.assetNames(ctx) }
	}
	p.Program = func(command []string) (portfolio.Entry, error) {
		if !j.runner.AllowPrograms {
			return portfolio.Entry{}, errors.New("exec: starts a program, which needs a Runner with AllowPrograms")
		}
		return strategy.Program(ctx, command, j.execTimeout, j.programErrors), nil
	}
	return p
}

// rows are all that have a name: the portfolios, and the strategies that were asked for.
func (j *job) rows() (rows []strategy.Row) {
	asked := j.asked()
	for _, p := range j.portfolios {
		rows = append(rows, strategy.Row{
			Name: p.name, Spec: p.strategy, Terms: p.terms, IsRun: slices.Contains(asked, p.name),
		})
	}
	for _, spec := range j.listed() {
		if j.portfolioNamed(spec) == nil && !strings.EqualFold(spec, "all") {
			rows = append(rows, strategy.Row{
				Name: cmp.Or(nameIn(spec), spec), Spec: spec, IsRun: slices.Contains(asked, spec),
			})
		}
	}
	return rows
}

// parse makes a strategy. While the market is being read, any word that could be an asset counts as one.
func (j *job) parse(ctx context.Context, spec string) (portfolio.Entry, error) {
	p := j.parser(ctx)
	entry, err := p.Parse(spec)
	if err != nil && j.isReading() {
		words := strings.FieldsFunc(spec, func(r rune) bool { return strings.ContainsRune(":,=", r) })
		words = slices.DeleteFunc(words, rowspec.IsModifier)
		p.Assets = func() []string { return words }
		return p.Parse(spec)
	}
	return entry, err
}

// nameIn is the name that a spec gives its row, or empty. A weight for an asset called "name" is none.
func nameIn(spec string) string {
	s, _ := rowspec.Split(spec, nil) // an error comes when the row is made
	name, _ := s.Modifier("name")
	return name
}

// fileOfRow returns the path of a spec such as weights:file=mine.csv or account:file=mine.csv.
func fileOfRow(spec string) (path string, found bool) {
	s, _ := rowspec.Split(spec, nil) // an error comes when the row is made
	key, path, _ := strings.Cut(s.Arguments, "=")
	path = strings.TrimSpace(path)
	readsFile := s.Is("weights") || s.Is("account")
	return path, readsFile && path != "" && strings.EqualFold(strings.TrimSpace(key), "file")
}

// warnOfTerms gives the terms among a row's modifiers the warnings that the same settings would get.
func (r *request) warnOfTerms(spec string) {
	s, _ := rowspec.Split(spec, nil)
	var own termsRequest
	for _, m := range s.Modifiers {
		switch m.Key { // an error comes when the row is made
		case "fee":
			_ = own.parseFee(m.Value)
		case "band":
			_ = own.parseBand(m.Value)
		case "charge":
			own.warnOfCharge(m.Value)
		}
	}
	r.terms.warnings.AddNew(own.warnings...)
}
