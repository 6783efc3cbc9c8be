package engine

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/internal/kernel"
)

// Allocation is the mean of the weights held in the periods From ≤ t < To.
type Allocation struct {
	From, To int
	Weights  []float64
	// Waiting is the share held in cash, in a market with no asset for it.
	Waiting float64
}

// recorder writes a simulation down as a [Result].
type recorder struct {
	market *Market
	extras Extras
	result *Result

	beforeFees float64   // log wealth
	gradient   []float64 // Σ_t c_t/growth_t
	weights    []float64 // space for one period's
	// contributions is nil until weights are kept.
	contributions *contributions
}

func newRecorder(m *Market, extras Extras) *recorder {
	n, periods := len(m.Assets), m.Periods()
	return &recorder{
		market: m, extras: extras, gradient: make([]float64, n), weights: make([]float64, n),
		result: &Result{
			Path: make([]float64, periods), Returns: make([]float64, periods), Bounds: make([]float64, periods), LateLogWealth: math.NaN(),
			Leverage: Leverage{MarginCall: -1},
		},
	}
}

// addExposure notes the share of wealth that is in assets as a period opens.
func (r *recorder) addExposure(s *Status, held []float64) {
	if !r.extras.Exposure {
		return
	}
	exposure := s.exposureBefore(held)
	if s.Period == 1 {
		r.result.Exposure[0] = exposure // before the first purchase all is cash
	}
	r.result.Exposure = append(r.result.Exposure, exposure)
}

// addTarget notes the largest weight of a target, if it is due.
func (r *recorder) addTarget(a *account, target []float64) {
	if r.extras.PeakWeight && a.rebalanceIsDue() {
		largest := floats.Norm(a.holdable(target)[:r.market.Priced()], math.Inf(1))
		r.result.PeakWeight = max(r.result.PeakWeight, largest)
	}
}

// addWeights averages the weights held in a period into the rows that are kept.
func (r *recorder) addWeights(a *account) {
	s, held := a.status, a.held
	if r.extras.WeightRows <= 0 {
		return
	}
	if r.contributions == nil {
		r.contributions = newContributions(len(held))
	}
	r.contributions.add(a)
	rows, t, periods := r.result.Weights, s.Period, r.market.Periods()
	if len(rows) == 0 || t == rows[len(rows)-1].To {
		length := (periods-1)/r.extras.WeightRows + 1
		rows = append(rows, Allocation{From: t, To: min(t+length, periods), Weights: make([]float64, len(r.weights))})
		r.result.Weights = rows
	}
	if a.terms.Signed && r.ruined() {
		return // nothing is held any more
	}
	row := &rows[len(rows)-1]
	share := 1 / float64(row.To-row.From)
	row.Waiting += share * s.visible(r.weights, held)
	kernel.Axpy(row.Weights, share, r.weights)
}

// addPeriod takes what the trades before period t cost, and what the holdings then grew by.
func (r *recorder) addPeriod(t int, cost Cost, growth float64) {
	result := r.result
	if cost.Kept == 0 {
		cost, growth = noCost, 0 // the fee took everything
	}
	if !r.ruined() {
		if cost.Kept < 1 {
			result.FeesPaid += math.Exp(r.beforeFees-result.FeeDrag) * (1 - cost.Kept)
			result.FeeDrag -= math.Log(cost.Kept)
		}
		result.Returns[t] = cost.Kept*growth - 1
		if t > 0 {
			result.Traded += cost.Traded
		}
	}
	r.beforeFees += math.Log(growth)
	result.Path[t], result.Bounds[t] = r.beforeFees-result.FeeDrag, math.Inf(1)
	if !r.ruined() {
		kernel.Axpy(r.gradient, 1/growth, r.market.Row(t))
		result.Bounds[t] = floats.Max(r.gradient[:r.market.Offered()]) - float64(t+1) + result.FeeDrag
	}
}

func (r *recorder) ruined() bool { return math.IsInf(r.beforeFees, -1) }

func (r *recorder) finish(ledger *Ledger) *Result {
	ledger.beforeFees = r.beforeFees
	r.result.Ledger = ledger
	if r.contributions != nil {
		r.result.Contributions = r.contributions.finish(len(r.market.Assets))
	}
	return r.result
}
