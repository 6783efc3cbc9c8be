package reports

import (
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/bsm-backtest/backtest/internal/outdir"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/portfolio"
	"github.com/bsm-backtest/backtest/reports/internal/figure"
	"github.com/bsm-backtest/backtest/reports/internal/markup"
	"github.com/bsm-backtest/backtest/reports/internal/page"
	"github.com/bsm-backtest/backtest/reports/internal/record"
	"github.com/bsm-backtest/backtest/reports/internal/view"
)

// runFiles are the page and the files of a [Run].
type runFiles struct {
	*view.Run
	charts  func() figure.Charts
	weights bool
	command []string
	version string
}

// check returns an error unless there is something to draw, and it is all of one market.
func (f *runFiles) check() error {
	if len(f.Runs) == 0 {
		return errors.New("reports: the page and the files need at least one run")
	}
	periods := f.Market.Periods()
	for _, r := range f.Runs {
		if len(r.Path) != periods {
			return fmt.Errorf("reports: the run %s has no series on this market; to draw a sweep's trial, run its setting again", text.Quote(r.Name))
		}
	}
	for _, curve := range []*portfolio.Curve{f.Ideal, f.Net} {
		if curve != nil && slices.Index(curve.Periods, periods-1) != max(0, len(curve.Periods)-1) {
			return errors.New("reports: a curve does not end with this market's last period")
		}
	}
	return nil
}

func (f *runFiles) writePage(w io.Writer) error {
	if err := f.check(); err != nil {
		return err
	}
	return page.Write(w, f.Run, f.charts(), f.command, f.version)
}

func (f *runFiles) list(formats []Format) (outdir.Report, error) {
	if err := f.check(); err != nil {
		return outdir.Report{}, err
	}
	v, points := f.Run, 0
	files := []outdir.File{
		{Name: "index.html", Write: f.writePage},
		file("result.json", record.Run, v), file("summary.csv", record.Summary, v), file("wealth.csv", record.Wealth, v),
	}
	if v.Ideal != nil {
		files, points = append(files, file("regret.csv", record.Regret, v)), len(v.Ideal.Periods)
	}
	table := markup.Document{Table: v.Results(), Notes: slices.Concat([]string{v.Input, v.Terms, v.Verdict}, v.Notes)}
	files = append(files, tableFiles(formats, "results", table)...)
	if v.Net != nil {
		files = append(files, file("net-regret.csv", record.NetRegret, v))
	}
	files = append(files, planFiles(v)...)
	if f.weights {
		files = append(files, file("weights.csv", record.Weights, v))
	}
	files = append(files, chartFiles(formats, f.charts().Files...)...)
	return outdir.Report{Kind: outdir.Run, Identity: fmt.Sprintf("%s-%d", identity(record.Run, v), points), Files: files}, nil
}

// planFiles are the tables of an investor's plan, if there is one.
func planFiles(v *view.Run) []outdir.File {
	if v.Plan == nil {
		return nil
	}
	files := []outdir.File{file("balance.csv", record.Balance, v)}
	if v.Plan.Spending != nil {
		files = append(files, file("spending.csv", record.Spending, v))
	}
	if v.Plan.Replays != nil {
		files = append(files, file("starts.csv", record.Starts, v))
	}
	if v.Plan.Futures != nil {
		files = append(files, file("futures.csv", record.Futures, v))
	}
	return files
}
