package record

import (
	"bytes"
	"encoding/json"
	"fmt"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/portfolio"
	"github.com/bsm-backtest/backtest/reports/internal/view"
)

// schema is the version of the JSON. Fields are added to it, and never changed.
const schema = 1

// object is a JSON object whose keys are assets' names, and keep their order.
type object[T any] []field[T]

type field[T any] struct {
	key   string
	value T
}

func (o object[T]) MarshalJSON() ([]byte, error) {
	members := make([][]byte, len(o))
	for i, f := range o {
		key, _ := json.Marshal(f.key) // a string always can be
		value, err := json.Marshal(f.value)
		if err != nil {
			return nil, err
		}
		members[i] = append(append(key, ':'), value...)
	}
	return fmt.Appendf(nil, "{%s}", bytes.Join(members, []byte(","))), nil
}

// document is the start of every result about a market.
type document struct {
	Schema int      `json:"schema"`
	Data   dataJSON `json:"data"`
}

type dataJSON struct {
	Kind           string       `json:"kind"`
	Periods        int          `json:"periods"`
	Assets         []string     `json:"assets"`
	PeriodsPerYear number       `json:"periods_per_year"`
	Frequency      string       `json:"frequency"`
	FirstDate      label        `json:"first_date"`
	LastDate       label        `json:"last_date"`
	Synthetic      bool         `json:"synthetic"`
	Sources        []sourceJSON `json:"sources"`
}

type sourceJSON struct {
	Name     string `json:"name"`
	Format   string `json:"format"`
	Layout   string `json:"layout"`
	Column   label  `json:"column"`
	Kind     string `json:"kind"`
	Evidence string `json:"evidence"`
	Rows     int    `json:"rows"`
	SHA256   label  `json:"sha256"`
}

// date is the day on which a period ends, or empty if there is none.
func date(m *data.Market, t int) label {
	if m.Dates == nil || t < 0 {
		return ""
	}
	return label(m.Label(t))
}

func newDocument(m *data.Market) document {
	d := dataJSON{
		Kind: string(data.Relatives), Periods: m.Periods(), Assets: m.Assets,
		PeriodsPerYear: number(m.PeriodsPerYear), Frequency: m.Frequency(),
		FirstDate: date(m, 0), LastDate: date(m, m.Periods()-1), Synthetic: view.Synthetic(m), Sources: []sourceJSON{},
	}
	if found := view.Kinds(m); len(found) == 1 {
		d.Kind = found[0]
	} else if len(found) > 1 {
		d.Kind = "mixed"
	}
	for _, s := range m.Sources {
		d.Sources = append(d.Sources, sourceJSON{
			Name: s.Name, Format: s.Format, Layout: s.Layout, Column: label(s.Column),
			Kind: string(s.Kind), Evidence: s.Evidence, Rows: s.Rows, SHA256: label(s.SHA256),
		})
	}
	return document{Schema: schema, Data: d}
}

type hindsightJSON struct {
	LogWealth   number         `json:"log_wealth"`
	Wealth      number         `json:"wealth"`
	Weights     object[number] `json:"weights"`
	Gap         number         `json:"gap"`
	Converged   bool           `json:"converged"`
	Iterations  int            `json:"iterations"`
	NewtonSteps int            `json:"newton_steps"`
	Seconds     number         `json:"seconds"`
}

func newHindsight(m *data.Market, o portfolio.Optimum) hindsightJSON {
	return hindsightJSON{
		LogWealth: number(o.LogWealth), Wealth: exp(o.LogWealth), Weights: held(m, o.Weights), Gap: number(o.Gap),
		Converged: o.Converged, Iterations: o.Iterations, NewtonSteps: o.NewtonSteps, Seconds: number(o.Elapsed.Seconds()),
	}
}

// held maps the assets with a positive weight to it, the largest first.
func held(m *data.Market, weights []float64) (list object[number]) {
	for _, h := range view.Held(m, weights) {
		list = append(list, field[number]{h.Asset, number(h.Weight)})
	}
	return list
}

// newBestFixed is nil where there is no such optimum.
func newBestFixed(b *portfolio.Backtest) *hindsightJSON {
	if b.BestFixed == nil {
		return nil
	}
	return new(newHindsight(b.Market, b.BestFixed.Optimum))
}

// backtestJSON is the start of every result that has runs.
type backtestJSON struct {
	document
	Settings  settingsJSON   `json:"settings"`
	Hindsight hindsightJSON  `json:"hindsight"`
	BestFixed *hindsightJSON `json:"best_fixed"`
}

type settingsJSON struct {
	Fee       number  `json:"fee"`
	Rebalance string  `json:"rebalance"`
	RiskFree  number  `json:"risk_free"`
	Seed      uint64  `json:"seed"`
	Benchmark label   `json:"benchmark"`
	MaxWeight float64 `json:"max_weight,omitzero"`
	MaxVol    float64 `json:"max_vol,omitzero"`
}

func newSettings(s portfolio.Settings) settingsJSON {
	return settingsJSON{
		Fee: number(s.Fee), Rebalance: s.Rebalance.String(), RiskFree: number(s.RiskFree), Seed: s.Seed, Benchmark: label(s.Benchmark.Name),
		MaxWeight: s.Limits.MaxWeight, MaxVol: s.Limits.MaxVolatility,
	}
}

func newBacktestJSON(b *portfolio.Backtest) backtestJSON {
	return backtestJSON{newDocument(b.Market), newSettings(b.Settings), newHindsight(b.Market, b.Optimum), newBestFixed(b)}
}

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

	Yearly []yearJSON `json:"yearly_returns" csv:"-"`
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

func newRunRecord(m *data.Market, r *portfolio.Run, yearly []portfolio.CalendarReturn) runRecord {
	record := runRecord{
		Name: label(r.Name), Hindsight: r.Hindsight, LogWealth: number(r.LogWealth), Wealth: exp(r.LogWealth),
		GrowthRate: number(r.GrowthRate), Regret: number(r.Regret), RegretBound: number(r.RegretBound),
		TheoremBound: number(r.TheoremBound), CAGR: number(r.CAGR), Volatility: number(r.Volatility),
		Sharpe: number(r.Sharpe), Sortino: number(r.Sortino), MaxDrawdown: number(r.MaxDrawdown),
		DrawdownPeak: moment(m, r.Peak), DrawdownTrough: moment(m, r.Trough), DrawdownRecovery: moment(m, r.Recovery),
		Calmar: number(r.Calmar), Turnover: number(r.Turnover), FeesPaid: number(r.FeesPaid), FeeDrag: number(r.FeeDrag),
		Alpha: number(r.Alpha), Beta: number(r.Beta), InformationRatio: number(r.InformationRatio),
		BreakEvenFee: number(r.BreakEvenFee), NetRegret: number(r.NetRegret), NetRegretBound: number(r.NetRegretBound),
	}
	for _, year := range yearly {
		record.Yearly = append(record.Yearly, yearJSON{year.Year, number(year.Return)})
	}
	return record
}

func runRecords(b *portfolio.Backtest, runs ...*portfolio.Run) []runRecord {
	records := make([]runRecord, len(runs))
	for i, r := range runs {
		records[i] = newRunRecord(b.Market, r, b.Yearly(r))
	}
	return records
}
