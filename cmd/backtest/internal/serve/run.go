package serve

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"runtime/debug"
	"strings"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/outline"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/job"
	"github.com/bsm-backtest/backtest/reports"
)

// serveRun answers a Spec with a stream of events. The last has the result, or the problem.
func (s *Server) serveRun(w http.ResponseWriter, r *http.Request, asked request, allowed job.Spec) {
	out := newStream(w)
	defer out.close()
	run := &run{Server: s, asked: asked.Spec, allowed: allowed, out: out}
	if err := s.survive(func() error { return run.answer(r.Context()) }); err != nil {
		out.send(event{Problem: s.describe(err, asked.Spec)})
	}
}

// survive turns a panic into an error.
func (s *Server) survive(work func() error) (err error) {
	defer func() {
		if value := recover(); value != nil {
			s.log.Printf("backtest: a run failed: %v\n%s", value, debug.Stack())
			err = errors.New("this run failed through a fault in backtest itself; the terminal has the details")
		}
	}()
	return work()
}

// runJob runs a Spec that was allowed, on the markets that are kept.
func (s *Server) runJob(ctx context.Context, runner job.Runner, spec job.Spec) (result *job.Result, err error) {
	runner.Version = s.options.Version
	if runner.Load == nil {
		runner.Load = s.load
	}
	err = s.survive(func() error {
		result, err = s.options.runJob(runner, ctx, spec)
		return err
	})
	return result, err
}

// load gives a dropped file its own name, before a report shortens its path.
func (s *Server) load(ctx context.Context, files []string, options data.Options) (*data.Market, error) {
	m, err := s.markets.load(ctx, files, options)
	if err != nil {
		return nil, err
	}
	for k := range m.Sources {
		m.Sources[k].Name = s.files.hideFolder(m.Sources[k].Name)
	}
	for k, asset := range m.Assets { // one whose name two files share has its file's too
		m.Assets[k] = s.files.hideFolder(asset)
	}
	return m, nil
}

// run is one request. It was asked for with the files' names, and allowed with their paths.
type run struct {
	*Server
	asked, allowed job.Spec
	out            *stream
}

func (r *run) answer(ctx context.Context) error {
	runner := job.Runner{
		Progress: r.out.progress, CommandLine: commandOf(r.asked),
		Warn: func(warning string) { r.out.send(event{Warning: text.Clean(warning)}) },
	}
	message.Prefer(&runner, labels)
	var report *reports.Run
	runner.BeforeCurves = func(figures *reports.Run) error {
		report = figures
		if r.curves.fill(report, r.allowed) {
			return nil
		}
		return r.sendEarly(report)
	}
	result, err := r.runJob(ctx, runner, r.allowed)
	if err != nil {
		return err
	}
	warnings := message.ListOf(result.Report, result.Report.Warnings())
	finished := &answer{Complete: true, Warnings: r.warningsInPageWords(warnings)}
	switch {
	case report != nil:
		r.curves.keep(report, r.allowed)
		finished.Rows, finished.Best, finished.Readings = rowsOf(report), bestWeights(report), r.sideReadings(result)
		finished.ID, err = r.keepReport(result.Report)
	case r.asked.Command == job.Next:
		finished.Blocks, err = r.blocksOf(result.Report)
		finished.HasOrders = result.Ticket != nil
	default:
		finished.Market = summarise(result.Market)
		finished.Blocks, err = r.blocksOf(result.Report)
	}
	if err == nil {
		r.out.send(event{Answer: finished})
	}
	return err
}

// sendEarly shows the figures, while the curves are still to be solved.
func (r *run) sendEarly(report *reports.Run) error {
	view, err := report.View()
	if err != nil {
		return err
	}
	id, err := r.keepReport(view)
	if err == nil {
		r.out.send(event{Answer: &answer{ID: id, Rows: rowsOf(report), Best: bestWeights(report)}})
	}
	return err
}

// keepReport stores a report for the browser to fetch.
func (r *run) keepReport(view *reports.View) (id string, _ error) {
	var page struct {
		strings.Builder
		message.Audience
	}
	message.Prefer(&page, labels)
	if err := view.WritePage(&page); err != nil {
		return "", err
	}
	return r.results.keep(view, r.files.hideFolder(page.String())), nil
}

// blocksOf gives the sentences and tables that the command prints.
func (s *Server) blocksOf(view *reports.View) ([]outline.Block, error) {
	blocks, err := outline.Of(view.WriteText)
	for k, block := range blocks {
		blocks[k].Text = s.inPageWords(cmp.Or(block.Message, message.Plain(block.Text)), message.Place{})
	}
	return blocks, err
}

// rowsOf leaves out a run whose return is too large, or undefined: the report says what there is to say.
func rowsOf(report *reports.Run) (rows []row) {
	for _, r := range report.Runs {
		if r.CAGR < 10 {
			rows = append(rows, row{r.Name, fmt.Sprintf("%.1f%%", 100*r.CAGR), fmt.Sprintf("%.1f%%", 100*r.MaxDrawdown)})
		}
	}
	return rows
}

func bestWeights(report *reports.Run) (held []holding) {
	b := report.Backtest
	if b.BestFixed == nil {
		return nil
	}
	for i, weight := range b.BestFixed.Weights {
		if weight != 0 {
			held = append(held, holding{b.Market.Assets[i], weight})
		}
	}
	return held
}
