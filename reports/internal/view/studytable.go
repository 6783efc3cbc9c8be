package view

import (
	"math"
	"slices"
	"strings"

	"github.com/bsm-backtest/backtest/internal/analysis"
	"github.com/bsm-backtest/backtest/portfolio"
)

// StudyTable is one metric on some terms, with a column for each market and one for the mean rank.
type StudyTable struct {
	Title string
	Table
	// Best marks, by row and column, the best of the rows that can be followed.
	Best [][]bool
}

// HasBest reports whether any cell is marked.
func (t StudyTable) HasBest() bool { return slices.Contains(slices.Concat(t.Best...), true) }

// direction is which values of a metric are better.
type direction float64

const (
	neither direction = 0
	higher  direction = 1
	lower   direction = -1
)

// studyMetric is how one of a row's figures is shown.
type studyMetric struct {
	title  string
	better direction
	write  func(float64) string
}

func inPercent(v float64) string { return Percent(v, 1) }

func withDecimals(decimals int) func(float64) string {
	return func(v float64) string { return unbounded(v, decimals).Text }
}

// studyMetrics go by the figures' names. Any other figure is a plain number, of which none is best.
var studyMetrics = map[string]studyMetric{
	"wealth":                {"Final wealth", higher, Wealth}, // from its logarithm
	"log_wealth":            {"Log wealth", higher, withDecimals(3)},
	"delayed_log_wealth":    {"Log wealth if each trade came a period later", higher, withDecimals(3)},
	"growth_rate":           {"Log wealth a period", higher, withDecimals(6)},
	"regret":                {"Regret against the best fixed portfolio without fees or limits", lower, withDecimals(3)},
	"net_regret":            {"Regret against the best fixed portfolio", lower, withDecimals(3)},
	"cagr":                  {"CAGR", higher, inPercent},
	"real_cagr":             {"CAGR after inflation", higher, inPercent},
	"volatility":            {"Volatility", lower, inPercent},
	"sharpe":                {"Sharpe ratio", higher, withDecimals(2)},
	"sortino":               {"Sortino ratio", higher, withDecimals(2)},
	"calmar":                {"Calmar ratio", higher, withDecimals(2)},
	"max_drawdown":          {"Deepest drawdown", higher, inPercent},
	"real_max_drawdown":     {"Deepest drawdown after inflation", higher, inPercent},
	"turnover":              {"Turnover", lower, withDecimals(2)},
	"fees_paid":             {"Fees paid", lower, withDecimals(4)},
	"fee_drag":              {"Log wealth lost to fees", lower, withDecimals(3)},
	"break_even_fee":        {"Break-even fee", higher, Fee},
	"alpha":                 {"Alpha", higher, inPercent},
	"alpha_t":               {"The t-statistic of alpha", higher, withDecimals(2)},
	"beta":                  {"Beta", neither, withDecimals(2)},
	"information_ratio":     {"Information ratio", higher, withDecimals(2)},
	"lead_growth":           {"Lead over the benchmark", higher, inPercent},
	"tracking_error":        {"Tracking error", neither, inPercent},
	"best_year":             {"Best year", higher, inPercent},
	"worst_year":            {"Worst year", higher, inPercent},
	"final_balance":         {"Final balance", higher, Money},
	"real_final_balance":    {"Final balance after inflation", higher, Money},
	"money_weighted_return": {"Money-weighted return", higher, inPercent},
}

// Tables has each metric on each of the terms. For a paper, the rows have the field's names.
func (s *Study) Tables(forPaper bool) (tables []StudyTable) {
	for _, name := range s.Metrics {
		for terms := range s.Terms {
			tables = append(tables, s.table(name, terms, forPaper))
		}
	}
	return tables
}

func (s *Study) table(name string, terms int, forPaper bool) StudyTable {
	metric, known := studyMetrics[name]
	if !known {
		metric = studyMetric{name, neither, withDecimals(4)}
	}
	if name == "wealth" { // which may not fit a float
		name = "log_wealth"
	}
	t := StudyTable{
		Title: metric.title + ". " + describeTrading(s.Terms[terms]) + ".",
		Table: NewTable(append([]string{"strategy"}, s.Markets...)...),
	}
	for k, row := range s.Rows {
		label := *row.Row
		if forPaper {
			label.Label = row.FieldName
		}
		cells := []Cell{Word(label.Marked())}
		for market := range s.Markets {
			value := math.NaN()
			if r := s.At(market, terms); r.Cells[k] != nil {
				value = s.figure(r.Run, r.Cells[k], name)
			}
			cells = append(cells, Cell{metric.write(value), value})
		}
		if s.hasRanks() {
			cells = append(cells, Plain(row.MeanRank, 2))
		}
		t.Rows, t.Best = append(t.Rows, cells), append(t.Best, make([]bool, len(cells)))
	}
	for market := range s.Markets {
		s.markBest(t, 1+market, metric.better)
	}
	if s.hasRanks() {
		t.Columns = append(t.Columns, Column{Title: "mean rank"})
		s.markBest(t, len(t.Columns)-1, lower)
	}
	return t
}

// markBest marks the best of a column, and any that are level with it. If all are, none is marked.
func (s *Study) markBest(t StudyTable, column int, better direction) {
	var rivals []int
	best := math.Inf(-1)
	score := func(row int) float64 { return float64(better) * t.Rows[row][column].Value }
	for k, row := range s.Rows {
		if !row.Hindsight && better != neither && !math.IsNaN(score(k)) {
			rivals, best = append(rivals, k), max(best, score(k))
		}
	}
	isBehind := func(row int) bool { return !analysis.IsLevel(score(row), best) }
	for _, k := range rivals {
		t.Best[k][column] = !isBehind(k) && slices.ContainsFunc(rivals, isBehind)
	}
}

// DescribeBesidesFee says what some terms are, but for their fee.
func DescribeBesidesFee(t portfolio.Terms) string {
	_, rest, _ := strings.Cut(describeTrading(t), ", ")
	return capitalised(rest) + "."
}
