package main

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/bsm-backtest/backtest/cmd/backtest/internal/config"
	"github.com/bsm-backtest/backtest/cmd/internal/cli"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/portfolio"
	"github.com/bsm-backtest/backtest/portfolio/strategy"
)

// named is a portfolio of a config file.
type named struct {
	name, spec string
	// terms is nil if it has none of its own.
	terms *portfolio.Terms
}

// readConfig sets the flags that the command line left alone, and finds the portfolios.
func (s *session) readConfig() error {
	if s.config == "" {
		return nil
	}
	file, err := config.Read(s.config)
	if err == nil {
		err = s.applyConfig(file)
	}
	if err != nil {
		return cli.Usage(fmt.Errorf("%s: %w", s.config, err))
	}
	s.output.Inputs = append(s.output.Inputs, s.config)
	return nil
}

func (s *session) applyConfig(file *config.File) error {
	top, chosen := cli.Flags(""), len(s.strategies) > 0
	for _, group := range s.groups() {
		group.VisitAll(func(f *pflag.Flag) {
			if !slices.Contains([]string{"config", "help", "version"}, f.Name) {
				top.AddFlag(f)
			}
		})
	}
	top.Func("files", "", func(path string) error {
		s.files = append(s.files, path)
		return nil
	})
	top.Lookup("files").Changed = len(s.files) > 0
	if err := s.setKeys(top, file.Keys); err != nil {
		return err
	}
	var names []string
	for _, table := range file.Portfolios {
		p, err := s.readPortfolio(table)
		if err != nil {
			return err
		}
		if slices.Contains(names, p.name) || p.name == "all" || p.name == portfolio.BestFixedName && p.spec != p.name {
			return fmt.Errorf("line %d: the name %s is taken; give this portfolio another, as in name = \"60/40, yearly\"", table.Line, text.Quote(p.name))
		}
		s.portfolios, names = append(s.portfolios, p), append(names, p.name)
	}
	if !chosen {
		s.strategies = append(names, s.strategies...)
	}
	return nil
}

func (s *session) readPortfolio(table config.Table) (p named, _ error) {
	set, terms := cli.Flags(""), s.terms
	set.Func("name", "", cli.Text(&p.name))
	set.Func("strategy", "", func(spec string) error {
		if p.spec != "" {
			return errors.New("want one strategy; give each a [[portfolio]] of its own")
		}
		_, err := strategy.Parse(spec)
		p.spec = spec
		return err
	})
	s.declareTerms(set, set, &terms)
	if err := s.setKeys(set, table.Keys); err != nil {
		return p, err
	}
	if p.name = cmp.Or(p.name, p.spec); p.spec == "" {
		return p, fmt.Errorf(`line %d: the portfolio has no strategy; add one, as in strategy = "crp:SPY=60%%,AGG=40%%"`, table.Line)
	}
	if terms != s.terms {
		p.terms = &terms
	}
	return p, nil
}

// setKeys gives each key's values to the flag of its name, unless that was set already.
func (s *session) setKeys(set *pflag.FlagSet, keys []config.Key) error {
	for _, key := range keys {
		flag := set.Lookup(key.Name)
		if flag == nil {
			return s.unknownKey(set, key)
		}
		for _, value := range asTyped(key) {
			value, err := s.fromConfig(key.Name, value)
			if err == nil && !flag.Changed {
				err = flag.Value.Set(value)
			}
			if err != nil && flag.Value.Type() == "bool" {
				err = errors.New("want true or false")
			}
			if err != nil {
				return fmt.Errorf("line %d: %s = %s: %w", key.Line, key.Name, text.Quote(value), err)
			}
		}
	}
	return nil
}

func (s *session) unknownKey(set *pflag.FlagSet, key config.Key) error {
	var known []string
	set.VisitAll(func(f *pflag.Flag) { known = append(known, f.Name) })
	isFlag := slices.ContainsFunc(s.groups(), func(group *pflag.FlagSet) bool { return group.Lookup(key.Name) != nil })
	if inPortfolio := set.Lookup("name") != nil; inPortfolio && (isFlag || key.Name == "files") {
		return fmt.Errorf("line %d: %s is for the whole run, so it goes above the first [[portfolio]]", key.Line, key.Name)
	} else if nearest, ok := text.Nearest(key.Name, known); ok {
		return fmt.Errorf("line %d: unknown key %s; did you mean %s?", key.Line, text.Quote(key.Name), nearest)
	}
	return fmt.Errorf("line %d: unknown key %s; the keys are %s", key.Line, text.Quote(key.Name), text.List(known))
}

// asTyped makes a list one value, as on the command line, unless its flag can be repeated.
func asTyped(key config.Key) []string {
	if key.Name == "files" || key.Name == "strategy" || len(key.Values) < 2 {
		return key.Values
	} else if key.Name != "assets" {
		return []string{strings.Join(key.Values, ",")}
	}
	var quoted []string
	for _, name := range key.Values {
		quoted = append(quoted, `"`+strings.ReplaceAll(name, `"`, `""`)+`"`)
	}
	return []string{strings.Join(quoted, ",")}
}

// fromConfig takes a path to be relative to the config file, and refuses a program.
func (s *session) fromConfig(key, value string) (string, error) {
	beside := s.besideConfig(value)
	switch key {
	case "files", "out", "holdings", "export", "unit-costs":
		return beside, nil
	case "strategy", "benchmark":
		if path, found := weightsFile(value); found && filepath.Dir(s.config) != "." {
			return "weights:file=" + s.besideConfig(path), nil
		}
		if _, isProgram := afterName(value, "exec"); isProgram {
			return value, errors.New("a config file cannot start a program; give exec: on the command line, with -s")
		}
	}
	if _, isFile := findColumn(beside); isFile && slices.Contains([]string{"risk-free", "inflation", "benchmark"}, key) {
		return beside, nil
	}
	return value, nil
}

func (s *session) besideConfig(path string) string {
	if filepath.IsAbs(path) || path == "-" || path == "" {
		return path
	}
	return filepath.Join(filepath.Dir(s.config), path)
}
