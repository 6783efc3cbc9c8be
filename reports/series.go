package reports

import (
	"encoding/csv"
	"io"
	"slices"
	"strconv"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/portfolio"
)

// seriesWriter writes a CSV table with a row a period, whose columns are known only at
// run time. It keeps its first error for close.
type seriesWriter struct {
	out    *csv.Writer
	market *data.Market
	record []string
}

func newSeriesWriter(w io.Writer, m *data.Market, columns []string) *seriesWriter {
	s := &seriesWriter{out: csv.NewWriter(w), market: m, record: []string{"period", "date"}}
	for _, name := range columns {
		s.record = append(s.record, text.Cell(name))
	}
	return s
}

// start ends the row before, and begins one for period t.
func (s *seriesWriter) start(t int) {
	_ = s.out.Write(s.record)
	s.record = append(s.record[:0], strconv.Itoa(t+1), string(date(s.market, t)))
}

func (s *seriesWriter) add(v number) { s.record = append(s.record, v.String()) }

func (s *seriesWriter) close() error {
	_ = s.out.Write(s.record)
	s.out.Flush()
	return s.out.Error()
}

func (r *Run) names() (names []string) {
	for _, run := range r.Runs {
		names = append(names, run.Name)
	}
	return names
}

func (r *Run) writeWealth(w io.Writer) error {
	s := newSeriesWriter(w, r.Backtest.Market, r.names())
	for t := range r.Backtest.Market.Periods() {
		s.start(t)
		for _, run := range r.Runs {
			s.add(exp(run.Path[t]))
		}
	}
	return s.close()
}

func (r *Run) writeRegret(w io.Writer) error {
	s := newSeriesWriter(w, r.Backtest.Market, append([]string{"hindsight_log_wealth"}, r.names()...))
	var regrets [][]float64
	for _, run := range r.Runs {
		regrets = append(regrets, r.Curve.Regret(run))
	}
	for p, t := range r.Curve.Periods {
		s.start(t)
		s.add(number(r.Curve.LogWealth[p]))
		for _, regret := range regrets {
			s.add(number(regret[p]))
		}
	}
	return s.close()
}

func (r *Run) writeWeights(w io.Writer) error {
	m := r.Backtest.Market
	columns, waiting := append([]string{"strategy"}, m.Assets...), slices.ContainsFunc(r.Runs, waits)
	if waiting {
		columns = append(columns, waitingLabel)
	}
	s := newSeriesWriter(w, m, columns)
	for _, run := range r.Runs {
		for _, row := range run.Weights {
			s.start(row.From)
			s.record = append(s.record, text.Cell(run.Name))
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

// waits reports whether a run ever held cash outside the market's assets.
func waits(r *portfolio.Run) bool {
	return slices.ContainsFunc(r.Weights, func(row portfolio.Allocation) bool { return row.Waiting > 0 })
}
