// Command bsm solves covering, concurrent flow, minimax and max-cut problems with the
// barrier subgradient method, to a proved relative accuracy. See bsm --help.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"runtime"
	"slices"

	"github.com/bsm-backtest/backtest/bsm"
	"github.com/bsm-backtest/backtest/cmd/internal/cli"
	"github.com/bsm-backtest/backtest/internal/convergence"
	"github.com/bsm-backtest/backtest/internal/text"
)

func main() { cli.Main("bsm", run) }

// session is one invocation.
type session struct {
	*flags
	cli.Streams
	files    []string
	warnings []string // from reading them
	progress *cli.Progress
}

func run(ctx context.Context, args []string, streams cli.Streams) error {
	s := &session{flags: newFlags(), Streams: streams, progress: cli.NewProgress(streams.Err)}
	defer s.progress.Clear()
	words, err := cli.Parse(args, s.groups...)
	switch {
	case err != nil:
		return err
	case s.help || len(words) > 0 && words[0] == "help":
		_, err = io.WriteString(s.Out, help+cli.Help(s.groups...))
		return err
	case s.version:
		_, err = fmt.Fprintln(s.Out, "bsm", cli.Build())
		return err
	case len(words) == 0:
		return cli.Usage(errors.New("name a problem: cover, flow, minimax or maxcut"))
	}
	var names []string
	for _, p := range problems {
		names = append(names, p.name)
	}
	i := slices.Index(names, words[0])
	if i < 0 {
		return cli.Usage(fmt.Errorf("%s is not a problem; %s", text.Quote(words[0]), text.Suggest(words[0], names)))
	}
	if s.files, err = cli.ExpandPatterns(words[1:], runtime.GOOS); err != nil {
		return err
	}
	if len(s.files) != problems[i].files {
		return cli.Usage(fmt.Errorf("%s takes %s, not %d", words[0], text.Count(problems[i].files, "file"), len(s.files)))
	}
	return s.solve(ctx, problems[i])
}

func (s *session) solve(ctx context.Context, p problem) error {
	solve, err := p.read(s, ctx)
	if err != nil {
		return err
	}
	plot := convergence.Chart{Title: p.title, Value: p.value}
	s.settings.Progress = func(b bsm.Bracket) {
		plot.Brackets = append(plot.Brackets, b)
		s.progress.Show(fmt.Sprintf("Step %s: gap %.2g, aiming at %g", text.Grouped(b.Steps), gap(b), s.settings.Tol), 0, 0)
	}
	solving := ctx
	if s.timeLimit > 0 {
		var cancel context.CancelFunc
		solving, cancel = context.WithTimeout(ctx, s.timeLimit)
		defer cancel()
	}
	result, err := solve(solving)
	s.progress.Clear()

	head, cause := result.head(), "the step limit (--max-iter)"
	switch {
	case errors.Is(err, context.DeadlineExceeded):
		cause = "the time limit (--time-limit)"
	case errors.Is(err, context.Canceled):
		cause = "an interrupt"
	case err != nil:
		return fmt.Errorf("%s: %w", s.files[len(s.files)-1], err)
	}
	head.Warnings = append(head.Warnings, s.warnings...)
	if !head.Converged {
		head.Warnings = append(head.Warnings, fmt.Sprintf("stopped by %s after %s, at a gap of %.3g where %g was asked; the bracket still holds",
			cause, text.Count(head.Iterations, "step"), head.Gap, s.settings.Tol))
	}
	s.Warn(head.Warnings...)
	if s.json {
		err = text.WriteJSON(s.Out, result)
	} else {
		err = writeText(s.Out, p, result)
	}
	if err != nil || s.plot == "" {
		return err
	}
	if head.Upper == 0 {
		s.Warn("the optimum is exactly 0, so there is no bracket to plot")
		return nil
	}
	return plot.Save(context.WithoutCancel(ctx), s.plot, s.plotFormat, s.files...)
}

// gap is ln(upper/lower).
func gap(b bsm.Bracket) float64 {
	if b.Upper == b.Lower {
		return 0
	}
	return math.Log(b.Upper / b.Lower)
}
