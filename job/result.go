package job

import (
	"context"
	"errors"
	"io"
	"path/filepath"
	"slices"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/portfolio"
	"github.com/bsm-backtest/backtest/portfolio/sweep"
	"github.com/bsm-backtest/backtest/reports"
)

// defaultOut is the folder that a report is saved in, unless the Spec names another.
const defaultOut = "backtest-report"

// Result is a finished job. The fields that its command has no use for are nil.
type Result struct {
	// Report writes the text, the JSON, the page or any file to any writer, and has the warnings.
	Report *reports.View

	Market   *data.Market
	Backtest *portfolio.Backtest
	// Runs are the rows of [Backtest], or the one of [Next].
	Runs  []*portfolio.Run
	Sweep *sweep.Result
	// Ticket is the orders of [Next], if the Spec has Holdings.
	Ticket *portfolio.Ticket
	// Parts are the runs of a [Study], by market, fee, schedule and delay. One that could not be made is nil.
	Parts []*Result

	print func(io.Writer) error
	// save is nil if there are no files. Path is the main one.
	save func(context.Context) error
	path string
}

// Print writes what the command prints: the text, or the JSON if the Spec asks for that. If the
// Spec exports to "-", it writes the export.
func (r *Result) Print(w io.Writer) error {
	if r == nil || r.print == nil {
		return errors.New("job: the result was not made by Run")
	}
	return r.print(w)
}

// Save writes the files that the command writes, all of them or none, and returns the path of the
// main one. The path is empty if the Spec asks for no files.
func (r *Result) Save(ctx context.Context) (path string, _ error) {
	if r == nil || r.save == nil {
		return "", nil
	}
	if err := r.save(ctx); err != nil {
		return "", err
	}
	return r.path, nil
}

// result finishes a result with the view of its report.
func (j *job) result(r *Result, report interface{ View() (*reports.View, error) }) (*Result, error) {
	view, err := report.View()
	if err != nil {
		return nil, err
	}
	r.Report = view
	if err := j.checkCharts(r); err != nil {
		return nil, err
	}
	if r.print == nil && j.JSON {
		r.print = view.WriteJSON
	} else if r.print == nil {
		r.print = view.WriteText
	}
	return r, nil
}

// savesReport makes Save write the report's files, and over none of some further inputs.
func (j *job) savesReport(r *Result, mainFile string, inputs ...string) {
	if j.NoReport {
		return
	}
	out := j.completeOutput()
	out.Inputs = slices.Concat(j.runner.Inputs, inputs)
	out.Waiting = func() { j.progress("Waiting for another run in that folder", 0, 0) }
	r.path = filepath.Join(out.Dir, mainFile)
	r.save = func(ctx context.Context) error {
		j.progress("Writing the report", 0, 0)
		return r.Report.Save(ctx, out)
	}
}
