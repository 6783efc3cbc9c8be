package job

import (
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/internal/value"
	"github.com/bsm-backtest/backtest/portfolio"
	"github.com/bsm-backtest/backtest/portfolio/strategy"
)

func (r *request) strategyParsers() parsers {
	return parsers{
		&r.Seed:        value.Seed(&r.Seed),
		&r.ExecTimeout: value.Duration(&r.execTimeout, "want a time above zero, such as 30s or 5m"),
	}
}

// asked names the rows that the Spec asks for, "all" too. "bsm,ucrp" is two of them.
func (r *request) asked() (names []string) {
	for _, p := range r.portfolios {
		if !p.onlyByName {
			names = append(names, p.name)
		}
	}
	for _, spec := range r.Strategies {
		if strings.Contains(spec, ":") || r.portfolioNamed(spec) != nil {
			names = append(names, spec)
		} else {
			names = append(names, strings.Split(strings.ReplaceAll(spec, " ", ""), ",")...)
		}
	}
	return names
}

func (r *request) asksFor(name string) bool { return text.Index(r.asked(), name) >= 0 }

// askedOnlyByAll reports whether an entry is run only because "all" was asked for.
func (r *request) askedOnlyByAll(entry portfolio.Entry) bool {
	return r.asksFor("all") && entry.Role == portfolio.DefaultRole
}

// entries makes the rows that were asked for, or else the defaults, each once.
func (j *job) entries(ctx context.Context, defaults ...string) (entries []portfolio.Entry, _ error) {
	names := j.asked()
	if len(names) == 0 {
		names = slices.Clone(defaults)
	}
	for i := 0; i < len(names); i++ {
		if strings.EqualFold(names[i], "all") {
			names = slices.Replace(names, i, i+1, strategy.All()...)
		}
		if slices.Contains(names[:i], names[i]) {
			continue
		}
		entry, err := j.entry(ctx, names[i])
		if err != nil {
			return nil, specErrorIn("Strategies", j.inRow(names[i], err))
		}
		if !slices.Contains(j.asked(), names[i]) {
			entry.Role = portfolio.DefaultRole
		}
		entries = append(entries, entry)
	}
	return entries, nil
}

// entry makes a portfolio by its name, or a strategy by its spec.
func (j *job) entry(ctx context.Context, name string) (portfolio.Entry, error) {
	p := j.portfolioNamed(name)
	if p == nil {
		p = &namedPortfolio{name: name, strategy: name}
	}
	entry, err := j.strategyEntry(ctx, p.strategy)
	entry.Name, entry.Terms = p.name, p.terms
	if hasOwnName := p.name != p.strategy; hasOwnName {
		entry.Title = p.name
	}
	return entry, err
}

func (j *job) strategyEntry(ctx context.Context, spec string) (portfolio.Entry, error) {
	_, isFile := weightsFile(spec)
	if _, isProgram := afterName(spec, "exec"); !isFile && !isProgram {
		return strategy.Parse(spec)
	}
	spec, leverage, err := value.CutLeverage(spec)
	if err != nil {
		return portfolio.Entry{}, err
	}
	entry, err := j.outsideEntry(ctx, spec)
	if leverage != 0 {
		entry = strategy.Levered(entry, leverage)
	}
	return entry, err
}

// outsideEntry makes a strategy that is a file of weights, or else a program.
func (j *job) outsideEntry(ctx context.Context, spec string) (portfolio.Entry, error) {
	if path, found := weightsFile(spec); found {
		options := j.input
		options.Checksums = !j.NoReport
		return strategy.Weights(path, options), nil
	}
	line, _ := afterName(spec, "exec")
	if !j.runner.AllowPrograms {
		return portfolio.Entry{}, errors.New("exec: starts a program, which needs a Runner with AllowPrograms")
	}
	command, err := splitCommand(line)
	return strategy.Program(ctx, command, j.execTimeout, j.programErrors), err
}
