// Package job goes from files to a report in one call. It does all that the command backtest
// does, and takes the same settings:
//
//	result, err := job.Run(ctx, job.Spec{Files: []string{"prices.csv"}, Fee: "10bp"})
//
// A [Spec] is plain values, and can be kept as TOML or JSON. A [Result] has the figures, and
// writes its outputs to memory or to a folder. Nothing is printed or saved unless it is asked to.
//
// For a strategy of your own, see [Runner].Strategies. For a market that is already in memory, use
// package portfolio.
package job

import (
	"context"
	"io"
	"path/filepath"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/portfolio/strategy"
	"github.com/bsm-backtest/backtest/reports"
)

// audience says how the warnings for Warn name settings.
type audience = message.Audience

// Runner joins jobs to the program around them. The zero value works.
type Runner struct {
	// Stdin is what the file "-" reads.
	Stdin io.Reader
	// AllowPrograms lets a strategy such as "exec:python3 mine.py" start its program. Set it only
	// for a Spec that is as trusted as a command line.
	AllowPrograms bool
	// ProgramErrors takes the standard error of those programs.
	ProgramErrors io.Writer
	// Strategies are the caller's own. A Spec names them as it does the built-in ones, with parameters and
	// modifiers, in any command.
	Strategies []strategy.Definition
	// Progress, if set, is told what is going on, and how far it has come if total is not zero.
	// It is called from several goroutines.
	Progress func(task string, done, total int)
	// Warn, if set, is told at once that a strategy will take long, while it can still be stopped.
	Warn func(warning string)
	// Inputs are further files that no output may replace, such as the one that the Spec came from.
	Inputs []string
	// CommandLine and Version tell the reader of the page how to repeat the run.
	CommandLine []string
	Version     string

	// Load, if set, takes the place of [data.Load] for the prices, so that a program can keep
	// them between runs. The job changes the market that it gets: hand out a copy.
	Load func(ctx context.Context, files []string, options data.Options) (*data.Market, error)
	// BeforeCurves, if set, is given the report of a [Backtest] once its figures are ready, and
	// before its curves and its frontier are solved, which is most of the work. It may show the
	// report's view, and may fill in those that it has kept from an earlier run.
	BeforeCurves func(report *reports.Run) error

	audience
	// inStudy is set for one run of a [Study], which goes on without a row that fails.
	inStudy bool
}

// Run does what a Spec asks. A value that cannot be used gives a [SpecError], and one that does
// not suit the market a [portfolio.SettingError].
func Run(ctx context.Context, spec Spec) (*Result, error) { return Runner{}.Run(ctx, spec) }

// Run is the function [Run], with the runner's input and progress.
func (r Runner) Run(ctx context.Context, spec Spec) (*Result, error) {
	request, err := parse(spec)
	if err != nil {
		return nil, err
	}
	j := &job{request: request, runner: r, programErrors: forChildren(r.ProgramErrors)}
	j.input.Stdin = r.Stdin
	j.input.Progress = func(file string, done, total int) { j.progress("Reading "+filepath.Base(file), done, total) }
	switch j.Command {
	case Best:
		return j.best(ctx)
	case Inspect:
		return j.inspect(ctx)
	case Next:
		return j.next(ctx)
	case Sweep:
		return j.sweep(ctx)
	case Study:
		return j.study(ctx)
	case ListStrategies:
		return j.listStrategies()
	}
	return j.backtest(ctx)
}

// job is a request that is being run.
type job struct {
	*request
	runner        Runner
	programErrors io.Writer
	read          marketOnce
	// piped is the standard input, if the prices come from it and may have to be read again.
	piped []byte
	// benchmarkIsRow is set if one of the rows was run as the benchmark.
	benchmarkIsRow bool
}

func (j *job) progress(task string, done, total int) {
	if j.runner.Progress != nil {
		j.runner.Progress(task, done, total)
	}
}

func (j *job) listStrategies() (*Result, error) {
	if len(j.Files) > 0 {
		return nil, specErrorf("Files", "strategies takes no arguments")
	}
	return j.result(&Result{}, reports.Strategies(strategy.Parser{Own: j.runner.Strategies}.List()))
}
