package record

import (
	"bytes"
	"encoding/csv"
	"io"
	"slices"
	"strconv"

	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/portfolio"
	"github.com/bsm-backtest/backtest/reports/internal/view"
)

// studyRunJSON is a run's own JSON, with its market. One that could not be made has only an error.
type studyRunJSON struct {
	Market string `json:"market"`
	Error  string `json:"error,omitzero"`
	*reportJSON
}

type rankJSON struct {
	Name     string `json:"name"`
	MeanRank number `json:"mean_rank"`
}

// Study writes a study as JSON.
func Study(w io.Writer, v *view.Study) error {
	out := struct {
		Schema     int            `json:"schema"`
		Metrics    []string       `json:"metrics"`
		Runs       []studyRunJSON `json:"runs"`
		Ranks      []rankJSON     `json:"ranks"`
		RankedRuns int            `json:"ranked_runs"`
		Warnings   []string       `json:"warnings"`
	}{schema, v.Metrics, nil, []rankJSON{}, v.RankedRuns(), v.Warnings.Strings(message.Flags)}
	for _, r := range v.Runs {
		out.Runs = append(out.Runs, newStudyRun(v, r))
	}
	for _, row := range v.Rows {
		if !row.Hindsight {
			out.Ranks = append(out.Ranks, rankJSON{row.Name, number(row.MeanRank)})
		}
	}
	return text.WriteJSON(w, out)
}

func newStudyRun(v *view.Study, r view.StudyRun) studyRunJSON {
	if r.Run == nil {
		return studyRunJSON{Market: r.Market, Error: message.Flags.Sprintf("%w", r.Err)}
	}
	report := newReport(r.Run)
	// The row of the best fixed portfolio goes where a run has it that did not ask for it.
	at := slices.IndexFunc(r.Run.Runs, func(run *portfolio.Run) bool { return run.Name == portfolio.BestFixedName })
	isAsked := func(row view.StudyRow) bool { return row.IsAsked && row.Name == portfolio.BestFixedName }
	if at >= 0 && !slices.ContainsFunc(v.Rows, isAsked) {
		report.BestFixedRun = new(report.Strategies[at])
		report.Strategies = slices.Delete(report.Strategies, at, at+1)
	}
	return studyRunJSON{Market: r.Market, reportJSON: &report}
}

// StudyRows writes a CSV line for each run and row: its market, terms and rank, and then the row's summary.
func StudyRows(w io.Writer, v *view.Study) error {
	var lines [][]string
	for _, r := range v.Runs {
		summary, err := summaryOf(r)
		if err != nil {
			return err
		}
		if lines == nil && summary != nil {
			lines = append(lines, append([]string{"market", "fee", "rebalance", "delay", "rank"}, summary[0]...))
		}
		for k, cell := range r.Cells {
			if cell != nil {
				t := r.Terms
				run := []string{text.Cell(r.Market), Number(t.Fee), t.Rebalance.String(), strconv.Itoa(t.Delay)}
				lines = append(lines, slices.Concat(run, []string{Number(r.Ranks[k])},
					summary[1+slices.Index(r.Run.Runs, cell)]))
			}
		}
	}
	return csv.NewWriter(w).WriteAll(lines)
}

// summaryOf has the cells of a run's [Summary], or nil if it has no rows.
func summaryOf(r view.StudyRun) ([][]string, error) {
	if r.Run == nil || len(r.Run.Runs) == 0 {
		return nil, nil
	}
	var written bytes.Buffer
	if err := Summary(&written, r.Run); err != nil {
		return nil, err
	}
	return csv.NewReader(&written).ReadAll()
}
