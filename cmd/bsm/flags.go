package main

import (
	"errors"
	"path/filepath"
	"strings"
	"time"

	"github.com/spf13/pflag"

	"github.com/bsm-backtest/backtest/bsm"
	"github.com/bsm-backtest/backtest/cmd/internal/cli"
	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/value"
)

const help = `bsm solves the problems of Nesterov's "Barrier subgradient method" to a proved
relative accuracy. It brackets the optimum between two feasible solutions.

Usage:
  bsm cover FILE       the cheapest fractional cover; an OR-Library file
  bsm flow NET TRIPS   the maximal concurrent flow; TNTP files, or two CSV
                       tables of from,to,capacity and from,to,demand
  bsm minimax FILE     the mix of a table's columns whose worst row is largest
  bsm maxcut FILE      a bound on the maximum cut, and a cut; a Gset edge list

A FILE of - is standard input.

Examples:
  bsm cover scp41.txt --delta 0.05
  bsm flow roads.csv trips.csv --plot bracket.png
  bsm minimax relatives.csv --delta 0.001 --json
  bsm maxcut graph.txt --schedule paper --time-limit 30s
`

type flags struct {
	settings   bsm.Settings
	timeLimit  time.Duration
	seed       uint64
	table      data.Options
	plot       string
	plotFormat string

	json, help, version bool

	groups []*pflag.FlagSet
}

func newFlags() *flags {
	f := &flags{settings: bsm.Settings{Tol: 0.01}}
	solver, table, output := cli.Flags("Solver"), cli.Flags("The table of minimax (detected, unless given)"), cli.Flags("Output")
	f.groups = []*pflag.FlagSet{solver, table, output}

	solver.Func("delta", "stop when ln(upper/lower) is at most `GAP` (default 0.01)", value.Positive(&f.settings.Tol, "0.01"))
	solver.Func("schedule", "the `SCHEDULE`: auto (default) restarts cover and flow on faces; adaptive never restarts; paper is (4.5) as written", func(s string) error {
		err := value.Choice(&s, "auto", "adaptive", "paper")(s)
		f.settings.Schedule = nil
		switch s {
		case "adaptive":
			f.settings.Schedule = bsm.Adaptive{}
		case "paper":
			f.settings.Schedule = bsm.Paper{}
		}
		return err
	})
	solver.Func("max-iter", "stop after `N` steps (default 10000000)", value.Count(&f.settings.MaxSteps))
	solver.Func("time-limit", "stop after that `TIME`, such as 30s or 5m", value.Duration(&f.timeLimit, "want a time such as 500ms, 30s or 5m"))
	solver.Func("seed", "the seed `N` of maxcut's rounding (default 0)", value.Seed(&f.seed))

	cli.TableFlags(table, &f.table)

	output.BoolVar(&f.json, "json", false, "print JSON, with both solutions in full")
	output.Func("plot", "draw the bracket closing into `FILE`: .png, .svg or .pdf", func(s string) error {
		f.plot = s
		if value.Choice(&f.plotFormat, "png", "svg", "pdf")(strings.TrimPrefix(filepath.Ext(s), ".")) != nil {
			return errors.New("want a file name that ends in .png, .svg or .pdf")
		}
		return nil
	})
	output.BoolVarP(&f.help, "help", "h", false, "print this help")
	output.BoolVar(&f.version, "version", false, "print the version")
	return f
}
