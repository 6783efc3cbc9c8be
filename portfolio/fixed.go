package portfolio

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sync"
	"time"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/float"
	"github.com/bsm-backtest/backtest/internal/memory"
	"github.com/bsm-backtest/backtest/portfolio/internal/bestfixed"
	"github.com/bsm-backtest/backtest/portfolio/internal/engine"
	"github.com/bsm-backtest/backtest/portfolio/internal/levered"
	"github.com/bsm-backtest/backtest/portfolio/internal/search"
	"github.com/bsm-backtest/backtest/portfolio/internal/simplices"
)

// BestFixedName is the name of the run of a [FixedOptimum].
const BestFixedName = "best-fixed"

// fixedWeightRows is how many rows of weights its run keeps: enough for a chart.
const fixedWeightRows = 256

// Limits restrict the weights of the [FixedOptimum]. A zero is no limit.
type Limits struct {
	// MaxWeight caps each asset but cash, long or short. With leverage it may be above 1.
	MaxWeight float64
	// MaxVolatility limits √(P·xᵀΣx), with Σ the sample covariance of the periods' returns
	// and P the periods a year.
	MaxVolatility float64
	// MaxLeverage is the most that the long weights may sum to, and MaxShort the same for the short
	// ones. Cash makes up the rest, so either needs a market with an asset for cash. MaxLeverage may
	// be below 1, and is 1 if only MaxShort is set. With neither, the weights are fully invested.
	//
	// These two also permit a [Strategy] that is not [Signed] to borrow and to sell short, if
	// the market offers it cash. See [data.Market].CashIsReserved.
	MaxLeverage, MaxShort float64
	// Groups limit single assets and sums of them. They cannot go with MaxLeverage or MaxShort.
	Groups *GroupLimits
}

// FixedOptimum is the best fixed weights on a backtest's own terms: its schedule, fee,
// cash, listings and limits. Run as a strategy that names its assets, they reach LogWealth,
// and no others within the limits end above LogWealth + Gap.
//
// With a fee γ and K rebalances, Gap is at most about Kγ²/2 more than the tolerance, plus
// the fees of listings and delistings. With leverage, that term grows with the limits and with
// what is held. Gap is NaN if a halt falls on a rebalance: nothing is proved then. Converged says
// that the bound was made as tight as it can be.
type FixedOptimum struct {
	Optimum
	// Run is how the weights did. It is nil on the paper's terms, where they are those of
	// [Backtest].Optimum.
	Run *Run
}

// Ideal reports whether the terms are the paper's: no fee, no limit, no share that waits,
// and every period's target bought.
func (b *Backtest) Ideal() bool { return b.Validate() == nil && b.fixed.isIdeal() }

// fixedProblem is the search for the [FixedOptimum] of a market, or of its first periods.
type fixedProblem struct {
	simulator
	solver Solver
	// set is the weights that are allowed without leverage.
	set       simplices.Simplex
	stretches func() *stretches
	// leveredMarket is only for limits on leverage.
	leveredMarket func() *levered.Market
}

func newFixedProblem(s simulator, solver Solver) (*fixedProblem, error) {
	if err := s.limits.check(s.market); err != nil {
		return nil, err
	}
	if err := memory.Check(stretchCells(s.market, s.due)); err != nil {
		return nil, err
	}
	set, err := s.limits.investedSet(s.market)
	if err != nil {
		return nil, err
	}
	p := &fixedProblem{simulator: s, solver: solver, set: set}
	p.stretches = sync.OnceValue(func() *stretches { return newStretches(s.market, s.due) })
	p.leveredMarket = sync.OnceValue(p.newLeveredMarket)
	return p, nil
}

func (p *fixedProblem) isIdeal() bool {
	return p.terms.Fee == 0 && p.limits == Limits{} && !p.market.SharesWait() && p.buysEveryTarget()
}

// meetsHalt reports whether a halt falls on a rebalance, so that nothing can be proved.
func (p *fixedProblem) meetsHalt() bool { return p.due.MeetsHalt(p.market) }

// solverIsExact reports whether the solver's value of some weights is their simulated log wealth.
// It leaves out halts, and knows the fees of listings only roughly.
func (p *fixedProblem) solverIsExact() bool {
	return !p.meetsHalt() && (p.terms.Fee == 0 || !p.market.HasAbsent())
}

// spreadsAtACost reports whether absent assets' weights are spread, under a fee, a
// schedule or leverage. The wealth of fixed weights is then no function that can be bounded here.
func (p *fixedProblem) spreadsAtACost() bool {
	costly := p.terms.Fee > 0 || p.due.Skips()
	return p.market.Missing == data.Spread && p.market.HasAbsent() && (costly || p.limits.levered())
}

func (l Limits) check(m *engine.Market) error {
	if err := l.checkLeverage(m); err != nil {
		return err
	}
	if l.MaxWeight > 1 && !l.levered() {
		return unsuitedf("%s is above 100%%, which only weights under %s can be",
			setting("MaxWeight").To(fmt.Sprintf("%.6g%%", 100*l.MaxWeight)), setting("MaxLeverage"))
	}
	if float.NotAmount(l.MaxWeight) || !(l.MaxVolatility >= 0) {
		return unsuitedf("the limits %v on weight and %v on volatility are out of range", l.MaxWeight, l.MaxVolatility)
	}
	if n := float64(m.Priced()); l.MaxWeight > 0 && !m.Cash && n*l.MaxWeight < 1-1e-12 {
		return unsuited(setting("MaxWeight").Errorf(
			"%v assets cannot sum to 100%% at %.4g%% each; the least that works is %s, or add %s",
			n, 100*l.MaxWeight, percentAtLeast(1/n), setting("Cash")))
	}
	return nil
}

// percentAtLeast writes a share with four digits, rounded up.
func percentAtLeast(share float64) string {
	unit := math.Pow(10, math.Floor(math.Log10(share))-3)
	return fmt.Sprintf("%.4g%%", 100*math.Ceil(share/unit-1e-9)*unit)
}

// history is the market up to period t, and the log wealth that its scaling hides.
func (p *fixedProblem) history(t int) (h bestfixed.History, hidden float64) {
	h, hidden = p.stretches().upTo(t)
	h.ListingFees = make([]float64, len(h.Open))
	for i, l := range p.market.Listings {
		if l.From > 0 && l.From <= t {
			h.ListingFees[i] -= math.Log(engine.Purchase(1).Kept(p.terms.Fee))
		}
		if l.To <= t {
			h.ListingFees[i] -= math.Log(engine.Sale(1).Kept(p.terms.Fee))
		}
	}
	return h, hidden
}

// solve finds the optimum, given that on the paper's terms. It is nil where none is defined.
// Its Run is not yet measured.
func (p *fixedProblem) solve(ctx context.Context, ideal Optimum) (*FixedOptimum, error) {
	if p.isIdeal() {
		return &FixedOptimum{Optimum: ideal}, nil
	}
	if p.spreadsAtACost() {
		return nil, nil
	}
	if err := p.checkLeveredFee(); err != nil {
		return nil, err
	}
	best, err := p.search(ctx, p.askedEffort(), ideal)
	return best, p.explainVolatility(err)
}

// search solves the whole market, and simulates the answer.
func (p *fixedProblem) search(ctx context.Context, effort search.Effort, ideal Optimum) (*FixedOptimum, error) {
	start, solver := time.Now(), p.newSolver(effort)
	found, err := solver.solve(ctx, p.market.Periods())
	if err != nil {
		return nil, err
	}
	best := &FixedOptimum{Optimum: Optimum{Elapsed: time.Since(start)}}
	best.Converged, best.Iterations, best.NewtonSteps = found.Converged, found.Steps, found.NewtonSteps
	plain := func() [][]float64 { return [][]float64{bestStock(p.market), ideal.Weights} }
	for _, weights := range slices.Insert(solver.rivals(found, plain), 0, found.Weights) {
		run, err := p.run(ctx, Entry{
			Name: BestFixedName, Strategy: constant{weights, Names}, Hindsight: BestFixed, KeepWeights: fixedWeightRows,
		})
		if err != nil {
			return nil, err
		}
		if best.Run == nil || run.LogWealth > best.LogWealth+1e-12 {
			best.Run, best.Weights, best.LogWealth = run, weights, run.LogWealth
		}
	}
	best.Gap = gapAbove(best.LogWealth, found.Upper)
	if p.meetsHalt() {
		best.Gap = math.NaN()
	}
	return best, nil
}

// gapAbove is how far a bound lies above a log wealth. It is zero where all is lost in both.
func gapAbove(logWealth, upper float64) float64 {
	if upper > logWealth {
		return upper - logWealth
	}
	return 0
}

// runFixed simulates fixed weights over the first periods, on a market of only their assets.
func (p *fixedProblem) runFixed(ctx context.Context, weights []float64, periods int) (*Run, error) {
	var assets []int
	var held []float64
	for i, weight := range weights {
		// Under Spread a weight can go to any asset, and an asset for cash sets the rate.
		if weight != 0 || p.market.Missing == data.Spread || i == p.market.Priced() {
			assets, held = append(assets, i), append(held, weight)
		}
	}
	part := simulator{market: p.market.Part(assets, periods), terms: Terms{Fee: p.terms.Fee}, due: p.due[:periods+1]}
	return part.run(ctx, Entry{Strategy: constant{held, Names}})
}
