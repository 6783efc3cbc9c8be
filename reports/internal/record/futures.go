package record

import (
	"io"

	"github.com/gocarina/gocsv"

	"github.com/bsm-backtest/backtest/portfolio"
	"github.com/bsm-backtest/backtest/reports/internal/view"
)

// Percentiles sum up the drawn futures. They are exported for the CSV writer to see.
type Percentiles struct {
	P10 number `json:"p10" csv:"p10"`
	P25 number `json:"p25" csv:"p25"`
	P50 number `json:"p50" csv:"p50"`
	P75 number `json:"p75" csv:"p75"`
	P90 number `json:"p90" csv:"p90"`
}

func newPercentiles(p portfolio.Percentiles) Percentiles {
	return Percentiles{number(p.P10), number(p.P25), number(p.P50), number(p.P75), number(p.P90)}
}

type projectionJSON struct {
	Paths         int         `json:"paths"`
	Years         int         `json:"years"`
	History       number      `json:"history_years"`
	Lasted        number      `json:"lasted"`
	Final         Percentiles `json:"final_balance"`
	SafeRate      number      `json:"safe_withdrawal_rate"`
	LeastSpending Percentiles `json:"least_spending"`
}

func newProjection(p *portfolio.Projection) *projectionJSON {
	if p == nil {
		return nil
	}
	return &projectionJSON{p.Paths, len(p.Years), number(p.History), number(p.Lasted), newPercentiles(p.Final), number(p.SafeRate), newPercentiles(p.LeastSpending)}
}

// Futures writes a CSV row for each run that has drawn futures, and each of their years.
func Futures(w io.Writer, v *view.Run) error {
	type yearRecord struct {
		Strategy label  `csv:"strategy"`
		Year     int    `csv:"year"`
		Lasted   number `csv:"lasted"`
		Percentiles
	}
	records := []yearRecord{}
	for _, run := range v.Runs {
		if run.Money.Projection == nil {
			continue
		}
		for k, year := range run.Money.Projection.Years {
			records = append(records, yearRecord{label(run.Name), k + 1, number(year.Lasted), newPercentiles(year.Balance)})
		}
	}
	return gocsv.Marshal(records, w)
}
