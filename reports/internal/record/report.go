package record

import (
	"io"
	"slices"

	"github.com/gocarina/gocsv"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/analysis"
	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/portfolio"
	"github.com/bsm-backtest/backtest/reports/internal/view"
)

// reportJSON is the main report. A section about the whole run adds a field here.
type reportJSON struct {
	backtestJSON
	meaningJSON
	Strategies []rowJSON `json:"strategies"`
	// Benchmark may be among the Strategies too. BestFixedRun is there only if they lack it.
	Benchmark    *rowJSON                `json:"benchmark,omitzero"`
	BestFixedRun *rowJSON                `json:"best_fixed_run,omitzero"`
	Luck         luckJSON                `json:"luck"`
	Holdout      *holdoutJSON            `json:"holdout"`
	Correlations *object[object[number]] `json:"correlations"`
	Warnings     []string                `json:"warnings"`
}

// rowJSON is a row of the main report. A section about each row adds a field here.
type rowJSON struct {
	runRecord
	Trailing      []trailingJSON     `json:"trailing_returns"`
	Drawdowns     []drawdownJSON     `json:"drawdowns"`
	Contributions []contributionJSON `json:"contributions"`
	Risk          Risk               `json:"risk"`
	Factors       *factorsJSON       `json:"factors,omitzero"`
	Episodes      []episodeJSON      `json:"episodes"`
	Account       *accountJSON       `json:"account,omitzero"`
}

// Run writes the main report as JSON.
func Run(w io.Writer, v *view.Run) error { return text.WriteJSON(w, newReport(v)) }

func newReport(v *view.Run) reportJSON {
	r := v.Result
	out := reportJSON{
		backtestJSON: newBacktestJSON(v.Head),
		meaningJSON:  newMeaning(v.Market, r.Meaning),
		Strategies:   []rowJSON{},
		Luck:         newLuck(r.Luck),
		Holdout:      newHoldout(v.Market, r.Holdout),
		Correlations: newCorrelations(r.Correlations),
		Warnings:     v.Warnings.Strings(message.Flags),
	}
	for _, run := range r.Runs {
		out.Strategies = append(out.Strategies, newRow(v, run))
	}
	if r.BenchmarkRow != nil {
		out.Benchmark = new(newRow(v, r.BenchmarkRow))
	}
	if r.Net() && !slices.Contains(r.Runs, r.BestFixedRow) {
		out.BestFixedRun = new(newRow(v, r.BestFixedRow))
	}
	return out
}

func newRow(v *view.Run, run *portfolio.Run) rowJSON {
	f := v.Figures(run)
	return rowJSON{
		runRecord:     newRunRecord(v.Head, run, f.History),
		Trailing:      newTrailing(f.Trailing),
		Drawdowns:     newDrawdowns(v.Market, f.Drawdowns),
		Contributions: newContributions(v.Market, f.Contributions),
		Risk:          newRisk(f.Risk),
		Factors:       newFactors(v, f.Factors),
		Episodes:      newEpisodes(v, f.Episodes),
		Account:       newAccount(run.Account),
	}
}

// Summary writes a CSV row for each run.
func Summary(w io.Writer, v *view.Run) error {
	type row struct {
		Figures
		Risk
	}
	type rowWithPlan struct {
		Figures
		PlanColumns
		Risk
	}
	rows, withPlan := []row{}, []rowWithPlan{}
	for _, run := range v.Runs {
		record, risk := newRunRecord(v.Head, run, analysis.History{}), newRisk(v.Figures(run).Risk)
		if record.Plan == nil {
			rows = append(rows, row{record, risk})
		} else {
			withPlan = append(withPlan, rowWithPlan{record, newPlanColumns(record), risk})
		}
	}
	if len(withPlan) > 0 {
		return gocsv.Marshal(withPlan, w)
	}
	return gocsv.Marshal(rows, w)
}

type trailingJSON struct {
	Months int    `json:"months"`
	Return number `json:"return"`
}

func newTrailing(returns []analysis.TrailingReturn) []trailingJSON {
	all := []trailingJSON{}
	for _, r := range returns {
		all = append(all, trailingJSON{r.Months, number(r.Return)})
	}
	return all
}

type drawdownJSON struct {
	Depth    number `json:"depth"`
	Peak     label  `json:"peak"`
	Trough   label  `json:"trough"`
	Recovery label  `json:"recovery"`
}

func newDrawdowns(m *data.Market, falls []portfolio.Drawdown) []drawdownJSON {
	all := []drawdownJSON{}
	for _, d := range falls {
		all = append(all, drawdownJSON{number(d.Depth), moment(m, d.Peak), moment(m, d.Trough), moment(m, d.Recovery)})
	}
	return all
}

type contributionJSON struct {
	Name string `json:"name"`
	// Kind tells the cash and the fees from assets of those names.
	Kind   string `json:"kind"`
	Weight number `json:"weight"`
	Return number `json:"return"`
	Risk   number `json:"risk"`
}

// newContributions is nil if they are not known.
func newContributions(m *data.Market, c *analysis.Contributions) []contributionJSON {
	if c == nil {
		return nil
	}
	all := []contributionJSON{}
	add := func(name, kind string, part portfolio.Contribution) {
		all = append(all, contributionJSON{name, kind, number(part.Weight), number(part.Return), number(part.Risk)})
	}
	for _, held := range c.Assets {
		add(m.Assets[held.Asset], "asset", held.Contribution)
	}
	if c.Cash != nil {
		add("cash", "cash", *c.Cash)
	}
	if c.Fees < 0 {
		add("fees", "fees", portfolio.Contribution{Return: c.Fees})
	}
	return all
}

func newCorrelations(c *analysis.Correlations) *object[object[number]] {
	if c == nil {
		return nil
	}
	var rows object[object[number]]
	for k, name := range c.Assets {
		var row object[number]
		for l, other := range c.Assets {
			row = append(row, field[number]{other, number(c.Values[k][l])})
		}
		rows = append(rows, field[object[number]]{name, row})
	}
	return &rows
}
