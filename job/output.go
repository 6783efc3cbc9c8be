package job

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"strings"

	"gonum.org/v1/plot/vg"

	"github.com/bsm-backtest/backtest/internal/chart"
	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/value"
	"github.com/bsm-backtest/backtest/reports"
)

func (r *request) outputParsers() parsers {
	return parsers{
		&r.Formats:      r.parseFormats,
		&r.Style:        value.Choice(&r.output.Style, reports.ReportStyle, reports.PaperStyle),
		&r.Size:         r.parseSize,
		&r.Charts:       r.parseCharts,
		&r.RegretPoints: r.parseRegretPoints,
	}
}

func (r *request) parseFormats(list string) error {
	var format reports.Format
	parse := value.Choice(&format, reports.PNG, reports.SVG, reports.PDF, reports.CSV, reports.Markdown, reports.TeX)
	for name := range strings.SplitSeq(list, ",") {
		if err := parse(strings.TrimSpace(name)); err != nil {
			return fmt.Errorf("%w, or several separated by commas", err)
		}
		r.output.Formats = append(r.output.Formats, format)
	}
	return nil
}

func (r *request) parseSize(written string) error {
	size, err := chart.ParseSize(written)
	r.output.Size = reports.Size{Width: float64(size.X / vg.Inch), Height: float64(size.Y / vg.Inch)}
	return err
}

func (r *request) parseCharts(list string) error {
	for name := range strings.SplitSeq(strings.ToLower(list), ",") {
		if name = strings.TrimSpace(name); name == "" {
			return errors.New("want the names of charts, as in regret,growth-rate")
		}
		r.output.Charts = append(r.output.Charts, name)
	}
	return nil
}

func (r *request) parseRegretPoints(written string) error {
	if written == "all" {
		r.regretPoints = math.MaxInt
	} else if value.Count(&r.regretPoints)(written) != nil {
		return errors.New("want all, or a whole number such as 256")
	}
	return nil
}

// completeOutput adds what needed no parsing.
func (r *request) completeOutput() reports.Output {
	out := r.output
	out.Dir, out.Force = cmp.Or(r.Out, defaultOut), r.Force
	return out
}

// Output is what the Spec asks of a report's files. With [reports.View.FilesFor] or [reports.View.Save],
// a finished result can be written in another style, size or format.
func (s *Spec) Output() (reports.Output, error) {
	r, err := parse(*s)
	if err != nil {
		return reports.Output{}, err
	}
	return r.completeOutput(), nil
}

// checkCharts refuses a chart that the result lacks, or a size that one does not fit, before any file is written.
func (j *job) checkCharts(r *Result) error {
	if asksNothing := j.Size == "" && len(j.Charts) == 0; asksNothing || r.save == nil {
		return nil
	}
	_, err := r.Report.FilesFor(j.output)
	if setting := message.PlaceOf(err).Setting; err != nil && setting != "" {
		return specError(setting, err)
	}
	return err
}
