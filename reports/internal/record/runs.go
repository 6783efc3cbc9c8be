package record

import (
	"io"
	"math"

	"github.com/gocarina/gocsv"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/analysis"
	"github.com/bsm-backtest/backtest/portfolio"
	"github.com/bsm-backtest/backtest/reports/internal/view"
)

// runRecord is a run's figures, as an item of the JSON and as a row of a CSV file.
type runRecord struct {
	Name             label  `json:"name" csv:"name"`
	Hindsight        bool   `json:"hindsight" csv:"hindsight"`
	LogWealth        number `json:"log_wealth" csv:"log_wealth"`
	Wealth           number `json:"wealth" csv:"wealth"`
	GrowthRate       number `json:"growth_rate" csv:"growth_rate"`
	Regret           number `json:"regret" csv:"regret"`
	RegretBound      number `json:"regret_bound" csv:"regret_bound"`
	TheoremBound     number `json:"theorem_bound" csv:"theorem_bound"`
	CAGR             number `json:"cagr" csv:"cagr"`
	Volatility       number `json:"volatility" csv:"volatility"`
	Sharpe           number `json:"sharpe" csv:"sharpe"`
	Sortino          number `json:"sortino" csv:"sortino"`
	MaxDrawdown      number `json:"max_drawdown" csv:"max_drawdown"`
	DrawdownPeak     label  `json:"drawdown_peak" csv:"drawdown_peak"`
	DrawdownTrough   label  `json:"drawdown_trough" csv:"drawdown_trough"`
	DrawdownRecovery label  `json:"drawdown_recovery" csv:"drawdown_recovery"`
	Calmar           number `json:"calmar" csv:"calmar"`
	Turnover         number `json:"turnover" csv:"turnover"`
	FeesPaid         number `json:"fees_paid" csv:"fees_paid"`
	FeeDrag          number `json:"fee_drag" csv:"fee_drag"`
	Alpha            number `json:"alpha" csv:"alpha"`
	Beta             number `json:"beta" csv:"beta"`
	InformationRatio number `json:"information_ratio" csv:"information_ratio"`
	BreakEvenFee     number `json:"break_even_fee" csv:"break_even_fee"`
	NetRegret        number `json:"net_regret" csv:"net_regret"`
	NetRegretBound   number `json:"net_regret_bound" csv:"net_regret_bound"`
	Lead             `json:"lead"`
	Delayed          *number `json:"delayed_log_wealth,omitzero" csv:"-"`

	RealCAGR        *number `json:"real_cagr,omitzero" csv:"-"`
	RealMaxDrawdown *number `json:"real_max_drawdown,omitzero" csv:"-"`

	PeakLeverage number `json:"peak_leverage" csv:"-"`
	Ruined       label  `json:"ruined" csv:"-"`

	Yearly     []yearJSON      `json:"yearly_returns" csv:"-"`
	Rolling    []rollingJSON   `json:"rolling_returns" csv:"-"`
	Terms      *termsJSON      `json:"terms,omitzero" csv:"-"`
	Plan       *Money          `json:"plan,omitzero" csv:"-"`
	Horizon    *horizonJSON    `json:"horizon,omitzero" csv:"-"`
	Projection *projectionJSON `json:"projection,omitzero" csv:"-"`
}

// Lead is a run's over the benchmark. It is exported for the CSV writer to see.
type Lead struct {
	Growth number `json:"growth" csv:"lead_growth"`
	Low    number `json:"low" csv:"lead_low"`
	High   number `json:"high" csv:"lead_high"`
}

type luckJSON struct {
	PValue   number `json:"p_value"`
	Tested   int    `json:"tested"`
	Clearest label  `json:"clearest"`
}

func newLuck(l portfolio.Luck) luckJSON {
	return luckJSON{number(l.PValue), l.Tested, label(l.Clearest)}
}

type holdoutJSON struct {
	First       label  `json:"first"`
	Wealth      number `json:"wealth"`
	EqualWealth number `json:"equal_wealth"`
}

func newHoldout(m *data.Market, h *portfolio.Holdout) *holdoutJSON {
	if h == nil {
		return nil
	}
	return &holdoutJSON{moment(m, h.From), exp(h.Best), exp(h.Equal)}
}

// Figures names a [runRecord] so that the CSV writer sees into it.
type Figures = runRecord

// writeRuns writes a CSV row for each record, with the plan's columns if there is one.
func writeRuns(w io.Writer, records []runRecord) error {
	if len(records) == 0 || records[0].Plan == nil {
		return gocsv.Marshal(records, w)
	}
	rows := make([]struct {
		Figures
		PlanColumns
	}, len(records))
	for i, r := range records {
		rows[i].Figures, rows[i].PlanColumns = r, newPlanColumns(r)
	}
	return gocsv.Marshal(rows, w)
}

type rollingJSON struct {
	Years   int    `json:"years"`
	Windows int    `json:"windows"`
	Worst   number `json:"worst"`
	Median  number `json:"median"`
	Best    number `json:"best"`
}

type yearJSON struct {
	Year   int    `json:"year"`
	Return number `json:"return"`
}

// moment is when a period ends: its date, or without dates its number. It is empty for −1.
func moment(m *data.Market, t int) label {
	if t < 0 {
		return ""
	}
	return label(m.Label(t))
}

func newRunRecord(h view.Head, r *portfolio.Run, history analysis.History) runRecord {
	m := h.Market
	record := runRecord{
		Name: label(r.Name), Hindsight: r.Hindsight, LogWealth: number(r.LogWealth), Wealth: exp(r.LogWealth),
		GrowthRate: number(r.GrowthRate), Regret: number(r.Regret), RegretBound: number(r.RegretBound),
		TheoremBound: number(r.TheoremBound), CAGR: number(r.CAGR), Volatility: number(r.Volatility),
		Sharpe: number(r.Sharpe), Sortino: number(r.Sortino), MaxDrawdown: number(r.MaxDrawdown),
		DrawdownPeak: moment(m, r.Peak), DrawdownTrough: moment(m, r.Trough), DrawdownRecovery: moment(m, r.Recovery),
		Calmar: number(r.Calmar), Turnover: number(r.Turnover), FeesPaid: number(r.FeesPaid), FeeDrag: number(r.FeeDrag),
		Alpha: number(r.Alpha), Beta: number(r.Beta), InformationRatio: number(r.InformationRatio),
		BreakEvenFee: number(r.BreakEvenFee), NetRegret: number(r.NetRegret), NetRegretBound: number(r.NetRegretBound),
		Rolling: []rollingJSON{},
	}
	record.addPlan(m, r)
	record.PeakLeverage = number(r.PeakLeverage)
	if view.IsRuined(r) {
		record.Ruined = moment(m, r.Ruined)
	}
	record.Lead = Lead{number(r.Lead.Growth), number(r.Lead.Low), number(r.Lead.High)}
	if !math.IsNaN(r.Delayed) {
		record.Delayed = new(number(r.Delayed))
	}
	if r.Terms != h.Settings.Terms() && !h.Backtest.IsSeries(r) {
		record.Terms = new(newTerms(r.Terms))
	}
	for _, w := range history.Rolling {
		record.Rolling = append(record.Rolling, rollingJSON{w.Years, w.Windows, number(w.Worst), number(w.Median), number(w.Best)})
	}
	for _, year := range history.Yearly {
		record.Yearly = append(record.Yearly, yearJSON{year.Year, number(year.Return)})
	}
	return record
}
