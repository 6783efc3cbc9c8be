package record

import (
	"bufio"
	"encoding/csv"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/internal/timeline"
	"github.com/bsm-backtest/backtest/portfolio"
	"github.com/bsm-backtest/backtest/reports/internal/view"
)

// seriesWriter writes a CSV table with a row a period, whose columns are known only at
// run time. It keeps its first error for close.
type seriesWriter struct {
	out     *bufio.Writer
	periods *timeline.Timeline
	line    []byte
}

func newSeriesWriter(w io.Writer, periods *timeline.Timeline, columns []string) *seriesWriter {
	s := &seriesWriter{out: bufio.NewWriter(w), periods: periods, line: []byte("period,date")}
	for _, name := range columns {
		s.addCell(quoted(name))
	}
	return s
}

// quoted is a user's text as a cell. Only that needs the CSV writer, which takes long over many numbers.
func quoted(name string) string {
	var cell strings.Builder
	_ = csv.NewWriter(&cell).WriteAll([][]string{{text.Cell(name)}}) // a builder takes all
	return strings.TrimSuffix(cell.String(), "\n")
}

// start ends the row before, and begins one for period t. It reports false once writing has failed.
func (s *seriesWriter) start(t int) bool {
	err := s.endRow()
	s.line = strconv.AppendInt(s.line[:0], int64(s.periods.Number(t)), 10)
	s.addCell(string(date(s.periods, t)))
	return err == nil
}

// addCell takes text that is quoted already, or needs no quotes.
func (s *seriesWriter) addCell(cell string) { s.line = append(append(s.line, ','), cell...) }

func (s *seriesWriter) add(v number) { s.line = v.appendTo(append(s.line, ',')) }

func (s *seriesWriter) endRow() error {
	s.line = append(s.line, '\n')
	_, err := s.out.Write(s.line)
	return err
}

func (s *seriesWriter) close() error {
	_ = s.endRow()
	return s.out.Flush()
}

func names(runs []*portfolio.Run) (names []string) {
	for _, run := range runs {
		names = append(names, run.Name)
	}
	return names
}

// Paths writes each run's wealth in each period.
func Paths(w io.Writer, v *view.Run) error {
	s := newSeriesWriter(w, v.Timeline, names(v.Runs))
	for t := range v.Market.Periods() {
		if !s.start(t) {
			break
		}
		for _, run := range v.Runs {
			s.add(exp(run.Path[t]))
		}
	}
	return s.close()
}

// Regret writes each run's regret against the paper's optimum of each prefix.
func Regret(w io.Writer, v *view.Run) error {
	return regret(w, v, v.Result.Curves.Ideal, "hindsight_log_wealth")
}

// NetRegret is [Regret] against the optimum on the run's own terms.
func NetRegret(w io.Writer, v *view.Run) error {
	return regret(w, v, v.Result.NetCurve(), "best_fixed_log_wealth")
}

func regret(w io.Writer, v *view.Run, curve *portfolio.Curve, best string) error {
	s := newSeriesWriter(w, v.Timeline, append([]string{best}, names(v.Runs)...))
	for p, t := range curve.Periods {
		s.start(t)
		s.add(number(curve.LogWealth[p]))
		for _, run := range v.Runs {
			s.add(number(curve.LogWealth[p] - run.Path[t]))
		}
	}
	return s.close()
}

// Weights writes the weights that each run has kept.
func Weights(w io.Writer, v *view.Run) error {
	m := v.Market
	columns, waiting := append([]string{"strategy"}, m.Assets...), slices.ContainsFunc(v.Runs, view.Waits)
	if waiting {
		columns = append(columns, view.WaitingLabel)
	}
	s := newSeriesWriter(w, v.Timeline, columns)
	for _, run := range v.Runs {
		name := quoted(run.Name)
		for _, row := range run.Weights {
			if !s.start(row.From) {
				break
			}
			s.addCell(name)
			for _, weight := range row.Weights {
				s.add(number(weight))
			}
			if waiting {
				s.add(number(row.Waiting))
			}
		}
	}
	return s.close()
}
