package reports

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"sync"

	"github.com/bsm-backtest/backtest/internal/analysis"
	"github.com/bsm-backtest/backtest/internal/outdir"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/portfolio"
	"github.com/bsm-backtest/backtest/reports/internal/figure"
	"github.com/bsm-backtest/backtest/reports/internal/page"
	"github.com/bsm-backtest/backtest/reports/internal/record"
	"github.com/bsm-backtest/backtest/reports/internal/section"
	"github.com/bsm-backtest/backtest/reports/internal/view"
)

// runFiles are the page and the files of a [Run].
type runFiles struct {
	*view.Run
	// drawn gives the view with its details, and the charts. The text and the JSON need neither.
	drawn func() (figure.Run, []section.Chart)
}

func newRunFiles(v *view.Run, details func() *analysis.Details) *runFiles {
	return &runFiles{v, sync.OnceValues(func() (figure.Run, []section.Chart) {
		detailed := *v
		detailed.Details = details()
		run := figure.NewRun(&detailed)
		return run, section.Charts(run)
	})}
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
	for _, curve := range []*portfolio.Curve{f.Result.Curves.Ideal, f.Result.NetCurve()} {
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
	run, charts := f.drawn()
	return page.Write(w, run, charts)
}

func (f *runFiles) list(out Output) (outdir.Report, error) {
	if err := f.check(); err != nil {
		return outdir.Report{}, err
	}
	run, charts := f.drawn()
	v := run.Run
	result, identity := recorded("result.json", record.Run, v)
	files := []outdir.File{{Name: "index.html", Write: f.writePage}, result}
	for _, s := range section.All {
		if s.CSV != nil {
			for _, table := range s.CSV(v) {
				files = append(files, file(table.Name, table.Write, v))
			}
		}
		if s.Documents != nil {
			for _, d := range s.Documents(v) {
				files = append(files, tableFiles(out.Formats, d.Name, d.Document)...)
			}
		}
	}
	pictures, err := chartFiles(out, charts...)
	return outdir.Report{Kind: outdir.Run, Identity: f.withPoints(identity), Files: append(files, pictures...)}, err
}

// withPoints adds the number of points on the curves to the identity of the result.
func (f *runFiles) withPoints(identity string) string {
	points := 0
	if curve := f.Result.Curves.Ideal; curve != nil {
		points = len(curve.Periods)
	}
	return fmt.Sprintf("%s-%d", identity, points)
}
