package record

import (
	"bytes"
	"encoding/json"
	"fmt"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/analysis"
	"github.com/bsm-backtest/backtest/internal/timeline"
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
	changesJSON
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
func date(l *timeline.Timeline, t int) label {
	if !l.Dated() || t < 0 {
		return ""
	}
	return label(l.Label(t))
}

func newDocument(m *data.Market, l *timeline.Timeline) document {
	d := dataJSON{
		Kind: string(data.Relatives), Periods: m.Periods(), Assets: m.Assets,
		PeriodsPerYear: number(m.PeriodsPerYear), Frequency: l.Frequency(),
		FirstDate: date(l, 0), LastDate: date(l, m.Periods()-1),
		Synthetic: view.Synthetic(m), Sources: []sourceJSON{},
		changesJSON: newChanges(m),
	}
	if found := view.Kinds(m); len(found) == 1 {
		d.Kind = found[0]
	} else if len(found) > 1 {
		d.Kind = "mixed"
	}
	for _, s := range m.Sources {
		d.Sources = append(d.Sources, newSource(s))
	}
	return document{Schema: schema, Data: d}
}

func newSource(s data.Source) sourceJSON {
	return sourceJSON{
		Name: s.Name, Format: s.Format, Layout: s.Layout, Column: label(s.Column),
		Kind: string(s.Kind), Evidence: s.Evidence, Rows: s.Rows, SHA256: label(s.SHA256),
	}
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

// held maps the assets that are held, long or short, to their weights, the largest first.
func held(m *data.Market, weights []float64) (list object[number]) {
	for _, h := range view.Held(m, weights) {
		list = append(list, field[number]{h.Asset, number(h.Weight)})
	}
	return list
}

// newBestFixed is nil where there is no such optimum.
func newBestFixed(b *analysis.Backtest) *hindsightJSON {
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

type termsJSON struct {
	Fee          number  `json:"fee"`
	Rebalance    string  `json:"rebalance"`
	Band         float64 `json:"band,omitzero"`
	RelativeBand float64 `json:"relative_band,omitzero"`
	Delay        int     `json:"delay,omitzero"`
}

func newTerms(t portfolio.Terms) termsJSON {
	return termsJSON{number(t.Fee), t.Rebalance.String(), t.Band.Points, t.Band.Relative, t.Delay}
}

type settingsJSON struct {
	termsJSON
	RiskFree     number            `json:"risk_free"`
	Seed         uint64            `json:"seed"`
	Benchmark    label             `json:"benchmark"`
	MaxWeight    float64           `json:"max_weight,omitzero"`
	MaxVol       float64           `json:"max_vol,omitzero"`
	Limits       []groupLimitJSON  `json:"limits,omitzero"`
	MaxLeverage  float64           `json:"max_leverage,omitzero"`
	MaxShort     float64           `json:"max_short,omitzero"`
	BorrowSpread float64           `json:"borrow_spread,omitzero"`
	ShortFee     float64           `json:"short_fee,omitzero"`
	Plan         *planSettingsJSON `json:"plan,omitzero"`
	Series       []sourceJSON      `json:"series,omitzero"`
}

type groupLimitJSON struct {
	Assets []string `json:"assets"`
	Low    float64  `json:"low"`
	High   float64  `json:"high"`
}

func newSettings(h view.Head) settingsJSON {
	b, s := h.Backtest, h.Settings
	out := settingsJSON{
		termsJSON: newTerms(s.Terms()), RiskFree: number(s.RiskFree), Seed: s.Seed,
		MaxWeight: s.Limits.MaxWeight, MaxVol: s.Limits.MaxVolatility, Plan: newPlanSettings(b.Timeline, s.Plan),
		MaxLeverage: s.Limits.MaxLeverage, MaxShort: s.Limits.MaxShort, BorrowSpread: s.BorrowSpread, ShortFee: s.ShortFee,
	}
	for _, limit := range s.Limits.Groups.List() {
		out.Limits = append(out.Limits, groupLimitJSON(limit))
	}
	if b.Benchmark != nil {
		out.Benchmark = label(b.Benchmark.Name)
	}
	if s.RiskFreeSeries != nil {
		out.RiskFree = number(view.AnnualRate(b.Timeline, s.RiskFreeSeries))
	}
	for _, series := range h.Series() {
		out.Series = append(out.Series, newSource(series.Source))
	}
	return out
}

func newBacktestJSON(h view.Head) backtestJSON {
	b := h.Backtest
	return backtestJSON{
		newDocument(b.Market, b.Timeline), newSettings(h), newHindsight(b.Market, b.Optimum), newBestFixed(b),
	}
}
