package serve

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"runtime/debug"
	"slices"
	"strings"
	"sync"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/outline"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/job"
	"github.com/bsm-backtest/backtest/reports"
)

// mostRequestBytes is far above the Spec of the most files that can be dropped.
const mostRequestBytes = 8 << 20

var errSuperseded = errors.New("a newer request took this one's place, perhaps from another tab")

// newestOnly lets one request of each command run.
type newestOnly struct {
	mu     sync.Mutex
	cancel map[job.Command]context.CancelCauseFunc
}

// begin cancels the command's older request.
func (n *newestOnly) begin(ctx context.Context, command job.Command) (context.Context, context.CancelCauseFunc) {
	n.mu.Lock()
	defer n.mu.Unlock()
	if older := n.cancel[command]; older != nil {
		older(errSuperseded)
	}
	if n.cancel == nil {
		n.cancel = map[job.Command]context.CancelCauseFunc{}
	}
	ctx, n.cancel[command] = context.WithCancelCause(ctx)
	return ctx, n.cancel[command]
}

// readSpec decodes a request, and answers it if it cannot be used.
func (s *Server) readSpec(w http.ResponseWriter, r *http.Request) (asked, allowed job.Spec, ok bool) {
	decoder := json.NewDecoder(http.MaxBytesReader(w, r.Body, mostRequestBytes))
	decoder.DisallowUnknownFields()
	err := inSpecWords(decoder.Decode(&asked))
	if err == nil {
		asked = simplest(asked)
		allowed, err = s.allow(r.Context(), asked)
	}
	if err == nil {
		return asked, allowed, true
	}
	status := http.StatusBadRequest
	if errors.Is(err, errNotAllowed) {
		status = http.StatusForbidden
	}
	writeJSON(w, status, event{Problem: s.describe(err, asked)})
	return asked, allowed, false
}

// inSpecWords turns the error of a number that was mistyped into its field's own.
func inSpecWords(err error) error {
	mistyped, ok := errors.AsType[*json.UnmarshalTypeError](err)
	if !ok {
		return err
	}
	if own, ok := errors.AsType[*job.SpecError](new(job.Spec).Set(mistyped.Field, "?")); ok {
		return own
	}
	return fmt.Errorf("%s cannot be a %s", mistyped.Field, mistyped.Value)
}

// simplest lists portfolios as strategies if they are no more than that, so that flags can ask for them.
func simplest(spec job.Spec) job.Spec {
	var strategies []string
	for _, p := range spec.Portfolios {
		if p != (job.Portfolio{Strategy: p.Strategy}) || p.Strategy == "" {
			return spec
		}
		strategies = append(strategies, p.Strategy)
	}
	spec.Strategies, spec.Portfolios = slices.Concat(strategies, spec.Strategies), nil
	return spec
}

// serveRun answers a Spec with a stream of events. The last has the result, or the problem.
func (s *Server) serveRun(w http.ResponseWriter, r *http.Request) {
	asked, allowed, ok := s.readSpec(w, r)
	if !ok {
		return
	}
	ctx, cancel := s.newest.begin(r.Context(), cmp.Or(asked.Command, job.Backtest))
	defer cancel(nil)
	out := newStream(w)
	defer out.close()
	asked.MaxCells = allowed.MaxCells
	run := &run{Server: s, asked: asked, allowed: allowed, out: out}
	if err := s.survive(func() error { return run.answer(ctx) }); err != nil {
		out.send(event{Problem: s.describe(cmp.Or(context.Cause(ctx), err), asked)})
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
	runner.Load, runner.Version = s.load, s.options.Version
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
	recipe, err := newRecipe(r.asked)
	if err != nil {
		return err
	}
	runner := job.Runner{
		Progress: r.out.progress, CommandLine: recipe.words,
		Warn: func(warning string) { r.out.send(event{Warning: text.Clean(warning)}) },
	}
	message.Prefer(&runner, labels)
	var report *reports.Run
	runner.BeforeCurves = func(figures *reports.Run) error {
		report = figures
		if r.curves.fill(report, r.allowed) {
			return nil
		}
		return r.sendEarly(report, recipe)
	}
	result, err := r.runJob(ctx, runner, r.allowed)
	if err != nil {
		return err
	}
	warnings := message.ListOf(result.Report, result.Report.Warnings())
	finished := &answer{Complete: true, recipe: recipe, Warnings: r.warningsInPageWords(warnings)}
	switch {
	case report != nil:
		r.curves.keep(report, r.allowed)
		finished.Rows, finished.Best, finished.Readings = rowsOf(report), bestWeights(report), r.sideReadings(result)
		finished.Folder, err = r.keep(result.Report, recipe, result.Report.WritePage)
	case r.asked.Command == job.Next:
		finished.Blocks, err = r.blocksOf(result.Report)
		if err == nil && result.Ticket != nil {
			finished.Folder, err = r.keep(result.Report, recipe, nil)
		}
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
func (r *run) sendEarly(report *reports.Run, recipe recipe) error {
	view, err := report.View()
	if err != nil {
		return err
	}
	folder, err := r.keep(view, recipe, view.WritePage)
	if err == nil {
		r.out.send(event{Answer: &answer{Folder: folder, recipe: recipe, Rows: rowsOf(report), Best: bestWeights(report)}})
	}
	return err
}

// keep stores a result for the browser to fetch, with its page if it has one.
func (r *run) keep(view *reports.View, recipe recipe, writePage func(io.Writer) error) (folder string, _ error) {
	var page struct {
		strings.Builder
		message.Audience
	}
	message.Prefer(&page, labels)
	if writePage != nil {
		if err := writePage(&page); err != nil {
			return "", err
		}
	}
	return r.results.keep(keptResult{view: view, page: r.files.hideFolder(page.String()), toml: recipe.TOML}), nil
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
