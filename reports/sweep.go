package reports

import (
	"context"
	"fmt"
	"io"
	"math"

	"github.com/gocarina/gocsv"

	"github.com/bsm-backtest/backtest/internal/atomicdir"
	"github.com/bsm-backtest/backtest/internal/float"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/portfolio"
	"github.com/bsm-backtest/backtest/portfolio/sweep"
)

// shownTrials is how many of a sweep's best settings the terminal gets.
const shownTrials = 10

// Sweep reports a grid of settings, and how much of its best result is luck.
type Sweep struct {
	Backtest *portfolio.Backtest
	Result   *sweep.Result
}

// Warnings implements [Report].
func (s *Sweep) Warnings() []string { return warnings(s.Backtest.Market, s.Backtest.Optimum) }

// WriteText implements [Report].
func (s *Sweep) WriteText(w io.Writer) error {
	b, r := s.Backtest, s.Result
	var out screen
	out.paragraph(describeInput(b.Market))
	out.paragraph(describeTerms(b))
	out.blank()

	var runs []*portfolio.Run
	for _, trial := range r.Trials[:min(shownTrials, len(r.Trials))] {
		runs = append(runs, trial.Run)
	}
	out.paragraph(fmt.Sprintf("The best %d of %s, ranked in hindsight, then the walk-forward test and the benchmark:", len(runs), text.Count(len(r.Trials), "setting")))
	if runs = append(runs, r.WalkForward); b.Benchmark != nil {
		runs = append(runs, b.Benchmark)
	}
	columns := mainColumns(b)
	out.blank()
	out.table(runTable(runs, append(columns[:3:3], columns[5:]...)...))

	if len(r.Folds) > 0 {
		folds := table{Header: []string{"best before the fold", "from", "to", "return"}}
		for _, f := range r.Folds {
			folds.Rows = append(folds.Rows, []string{f.Setting, b.Market.Label(f.From), b.Market.Label(f.To - 1), percent(math.Expm1(f.LogGrowth), 1)})
		}
		out.blank()
		out.paragraph("Walk-forward holds equal weights, then trades in each fold the setting that was best before it:")
		out.blank()
		out.table(folds)
	}
	out.blank()
	for _, verdict := range s.verdicts() {
		out.paragraph(verdict)
	}
	return out.writeTo(w)
}

func (s *Sweep) verdicts() []string {
	deflated, pbo := s.Result.DeflatedSharpe, s.Result.PBO
	significance := "The winner's Sharpe ratio is not significant: that takes 0.95."
	if deflated >= 0.95 {
		significance = "The winner's Sharpe ratio is above zero by more than the search explains."
	} else if !float.Finite(deflated) {
		significance = "The winner has no Sharpe ratio."
	}
	meaning := "That is how often the best setting on half the data is no better than the median on the rest; a random choice gives 0.5."
	if !float.Finite(pbo) {
		meaning = "It takes two settings and four periods."
	}
	return []string{
		fmt.Sprintf("Deflated Sharpe ratio: %s. %s", fixed(deflated, 3), significance),
		fmt.Sprintf("Probability of backtest overfitting: %s. %s", fixed(pbo, 3), meaning),
	}
}

func (s *Sweep) records() []runRecord {
	records := make([]runRecord, len(s.Result.Trials))
	for i, trial := range s.Result.Trials {
		records[i] = newRunRecord(s.Backtest.Market, trial.Run, trial.Yearly)
	}
	return records
}

// WriteJSON implements [Report].
func (s *Sweep) WriteJSON(w io.Writer) error {
	type fold struct {
		First     label  `json:"first"`
		Last      label  `json:"last"`
		Setting   string `json:"setting"`
		LogGrowth number `json:"log_growth"`
	}
	b, r, folds := s.Backtest, s.Result, []fold{}
	for _, f := range r.Folds {
		folds = append(folds, fold{moment(b.Market, f.From), moment(b.Market, f.To-1), f.Setting, number(f.LogGrowth)})
	}
	return text.WriteJSON(w, struct {
		backtestJSON
		Runs           []runRecord `json:"runs"`
		WalkForward    runRecord   `json:"walk_forward"`
		Folds          []fold      `json:"folds"`
		DeflatedSharpe number      `json:"deflated_sharpe"`
		PBO            number      `json:"pbo"`
		Warnings       []string    `json:"warnings"`
	}{newBacktestJSON(b), s.records(), runRecords(b, r.WalkForward)[0], folds, number(r.DeflatedSharpe), number(r.PBO), s.Warnings()})
}

// Save writes sweep.json, sweep.csv and the chart sweep.
func (s *Sweep) Save(ctx context.Context, out Output) error {
	return out.save(ctx, s.Backtest.Market, []atomicdir.File{
		{Name: "sweep.json", Write: s.WriteJSON},
		{Name: "sweep.csv", Write: func(w io.Writer) error { return gocsv.Marshal(s.records(), w) }},
	}, namedChart{"sweep", titled(s.Backtest.Market, s.chart())})
}
