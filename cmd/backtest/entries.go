package main

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/cmd/internal/cli"
	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/portfolio"
	"github.com/bsm-backtest/backtest/portfolio/strategy"
)

// benchmarkEntry finds a strategy or an asset. EG and UP are tickers as well as
// strategies, so a name that is both is the strategy only in lower case.
func (s *session) benchmarkEntry(ctx context.Context, m *data.Market) (portfolio.Entry, error) {
	name := cmp.Or(s.benchmark, "bah")
	entry, err := s.parse(ctx, name)
	asset := text.Index(m.Assets, name)
	switch {
	case err == nil && (asset < 0 || name == strings.ToLower(name) || s.named(name) != nil):
		return entry, nil
	case asset >= 0:
		if entry = strategy.Asset(m.Assets[asset]); slices.Contains(s.strategies, entry.Name) {
			entry.Name += " (the asset)"
		}
		return entry, nil
	case strings.Contains(name, ":"):
		return entry, err
	}
	return entry, fmt.Errorf("%s is not an asset, a strategy or a file; %s", text.Quote(name), text.Suggest(name, slices.Concat(m.Assets, strategy.All())))
}

// named finds a portfolio of the config file, or gives nil.
func (s *session) named(name string) *named {
	if at := slices.IndexFunc(s.portfolios, func(p named) bool { return p.name == name }); at >= 0 {
		return &s.portfolios[at]
	}
	return nil
}

// parse makes a portfolio by its name, or a strategy by its spec.
func (s *session) parse(ctx context.Context, name string) (entry portfolio.Entry, err error) {
	p := s.named(name)
	line, isProgram := afterName(name, "exec")
	if p == nil {
		p = &named{name: name, spec: name}
	}
	if path, found := weightsFile(p.spec); found {
		options := s.input
		options.Checksums = !s.noReport
		entry = strategy.Weights(path, options)
	} else if isProgram && slices.Contains(s.typed, name) {
		var command []string
		command, err = splitCommand(line)
		entry = strategy.Program(ctx, command, s.execTimeout, s.childErr)
	} else {
		entry, err = strategy.Parse(p.spec)
	}
	entry.Name, entry.Terms = p.name, p.terms
	return entry, err
}

// all names what -s all runs.
func (s *session) all() (names []string) {
	usual := strategy.All()
	for _, info := range strategy.List() {
		if slices.Contains(usual, info.Name) || info.NeedsCash && s.cash {
			names = append(names, info.Name)
		}
	}
	return names
}

// splitStrategies makes -s bsm,ucrp two strategies.
func (s *session) splitStrategies() {
	var specs []string
	for _, spec := range s.strategies {
		if strings.Contains(spec, ":") || s.named(spec) != nil {
			specs = append(specs, spec)
		} else {
			specs = append(specs, strings.Split(strings.ReplaceAll(spec, " ", ""), ",")...)
		}
	}
	s.strategies = specs
}

// entries makes the strategies that were asked for, each once.
func (s *session) entries(ctx context.Context, defaults ...string) (entries []portfolio.Entry, err error) {
	specs := slices.Clone(s.strategies)
	if len(specs) == 0 {
		specs = defaults
	}
	for i := 0; i < len(specs); i++ {
		if strings.EqualFold(specs[i], "all") {
			specs = slices.Replace(specs, i, i+1, s.all()...)
		}
		if slices.Contains(specs[:i], specs[i]) {
			continue
		}
		entry, err := s.parse(ctx, specs[i])
		if err != nil {
			return nil, cli.Usage(fmt.Errorf("--strategy: %w", err))
		}
		entries = append(entries, entry)
	}
	return entries, nil
}

// withBestFixed ends the default list, and that of -s all, with best-fixed where it differs
// from bcrp. People are then shown one benchmark, so bcrp is hidden unless it was asked for.
func (s *session) withBestFixed(b *portfolio.Backtest, entries []portfolio.Entry) (_ []portfolio.Entry, hidden []string) {
	asked := func(name string) bool { return text.Index(s.strategies, name) >= 0 }
	banded := b.Settings.Band != portfolio.Band{}
	if b.Ideal() && !banded || b.BestFixed == nil || len(s.strategies) > 0 && !asked("all") {
		return entries, nil
	}
	if !asked("bcrp") {
		hidden = []string{"bcrp"}
	}
	sameWeights := floats.Distance(b.BestFixed.Weights, b.Optimum.Weights, 1) < 1e-9
	waits := slices.ContainsFunc(b.Market.Listings, func(l data.Listing) bool { return l.To-l.From < b.Market.Periods() })
	if differs := banded || waits || !sameWeights; differs && !asked(portfolio.BestFixedName) {
		entries = append(entries, portfolio.Entry{Name: portfolio.BestFixedName, Hindsight: portfolio.BestFixed})
	}
	return entries, hidden
}
