package reports

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/gocarina/gocsv"

	"github.com/bsm-backtest/backtest/internal/atomicdir"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/portfolio"
)

// ChartWeights is the KeepWeights that the weights chart needs of the first strategy.
const ChartWeights = 256

// Run is the main report: some strategies on one market.
type Run struct {
	Backtest *portfolio.Backtest
	// Runs has at least one run. The page and the charts lead with the first that is not
	// in hindsight.
	Runs []*portfolio.Run

	// The rest is for Save alone.

	// Curve is the optimum of each prefix.
	Curve *portfolio.Curve
	// Weights asks for weights.csv, with the weights that each run has kept.
	Weights bool
	// Command and Version tell how to repeat the run.
	Command []string
	Version string
}

func (r *Run) lead() *portfolio.Run {
	return r.Runs[max(0, slices.IndexFunc(r.Runs, func(run *portfolio.Run) bool { return !run.Hindsight }))]
}

// Warnings implements [Report].
func (r *Run) Warnings() []string { return warnings(r.Backtest.Market, r.Backtest.Optimum) }

// notes explain the table.
func (r *Run) notes() []string {
	notes := []string{regretNote}
	if slices.ContainsFunc(r.Runs, func(run *portfolio.Run) bool { return run.Hindsight }) {
		notes = slices.Insert(notes, 0, hindsightNote)
	}
	if slices.ContainsFunc(r.Runs, func(run *portfolio.Run) bool { return run.Name == "bsm" }) {
		notes = append(notes, bsmNote)
	}
	return notes
}

// answer is the result in a few sentences.
func (r *Run) answer() string {
	lead := r.lead()
	made := fmt.Sprintf("%s turned 1 into %s", text.Short(lead.Name, 60), wealth(lead.LogWealth))
	if b := r.Backtest; float64(b.Market.Periods()) >= b.Market.PeriodsPerYear {
		made += ", or " + percent(lead.CAGR, 1) + " a year"
	}
	return made + ". " + describeOptimum(r.Backtest.Market, r.Backtest.Optimum)
}

// WriteText implements [Report].
func (r *Run) WriteText(w io.Writer) error {
	b := r.Backtest
	var s screen
	s.paragraph(describeInput(b.Market))
	s.paragraph(describeTerms(b))
	s.blank()
	s.table(runTable(r.Runs, mainColumns(b)...))
	s.blank()
	s.paragraph(describeOptimum(b.Market, b.Optimum))
	s.blank()
	s.table(weightTable(b.Market, b.Optimum.Weights, 10))
	s.blank()
	for _, note := range r.notes() {
		s.paragraph(note)
	}
	return s.writeTo(w)
}

// WriteJSON implements [Report].
func (r *Run) WriteJSON(w io.Writer) error {
	return text.WriteJSON(w, struct {
		backtestJSON
		Strategies []runRecord `json:"strategies"`
		Warnings   []string    `json:"warnings"`
	}{newBacktestJSON(r.Backtest), runRecords(r.Backtest, r.Runs...), r.Warnings()})
}

// Save writes index.html, result.json, summary.csv, wealth.csv, regret.csv and the charts.
func (r *Run) Save(ctx context.Context, out Output) error {
	if r.Curve == nil || len(r.Runs) == 0 {
		return errors.New("reports: saving needs a Curve and at least one run")
	}
	charts := newRunCharts(r).all()
	files := []atomicdir.File{
		{Name: "index.html", Write: func(w io.Writer) error { return r.writePage(w, charts) }},
		{Name: "result.json", Write: r.WriteJSON},
		{Name: "summary.csv", Write: func(w io.Writer) error { return gocsv.Marshal(runRecords(r.Backtest, r.Runs...), w) }},
		{Name: "wealth.csv", Write: r.writeWealth},
		{Name: "regret.csv", Write: r.writeRegret},
	}
	if r.Weights {
		files = append(files, atomicdir.File{Name: "weights.csv", Write: r.writeWeights})
	}
	return out.save(ctx, r.Backtest.Market, files, charts...)
}
