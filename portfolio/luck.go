package portfolio

import (
	"context"
	"math"
	"slices"
	"sync"

	"github.com/bsm-backtest/backtest/internal/float"
	"github.com/bsm-backtest/backtest/portfolio/internal/bestcrp"
	"github.com/bsm-backtest/backtest/portfolio/internal/bootstrap"
)

// fewestForLuck is the fewest periods that are resampled.
const fewestForLuck = 24

// Lead is a run's log growth a year less the benchmark's.
type Lead struct {
	Growth float64
	// Low and High enclose a 95% interval, from a paired stationary bootstrap under the
	// backtest's seed. They are NaN for fewer than 24 periods.
	Low, High float64
}

func (b *Backtest) measureLead(r *Run) {
	r.Lead, r.sample = Lead{math.NaN(), math.NaN(), math.NaN()}, nil
	if b.Benchmark == nil {
		return
	}
	periods := len(r.Path)
	annual := func(sum float64) float64 { return b.AnnualGrowth(sum, periods-1) }
	if r.Lead.Growth = annual(r.LogWealth - b.Benchmark.LogWealth); periods < fewestForLuck || !float.Finite(r.Lead.Growth) {
		return
	}
	ahead := make([]float64, periods+1)
	for t, logWealth := range r.Path {
		ahead[t+1] = logWealth - b.Benchmark.Path[t]
	}
	r.sample = b.resamples().Resample(ahead)
	low, high := r.sample.Interval()
	r.Lead.Low, r.Lead.High = annual(low), annual(high)
}

// Luck answers "did the best of these runs beat the benchmark by more than chance?"
type Luck struct {
	// PValue is that of Hansen's (2005) test of superior predictive ability, on log growth: how
	// often the best of that many would lead so clearly if none had an edge. It is 1 if none is
	// ahead, and NaN if nothing could be tested.
	PValue float64
	// Tested counts the runs that are neither in hindsight nor the benchmark.
	Tested int
	// Clearest names the one whose lead is largest for its noise.
	Clearest string
}

// LuckTest gathers runs one at a time, so that they need not be kept. Several goroutines may
// add to it.
type LuckTest struct {
	backtest *Backtest
	test     bootstrap.Test
	mutex    sync.Mutex
	luck     Luck
	score    float64
}

// NewLuckTest begins a test of the backtest's own runs.
func (b *Backtest) NewLuckTest() *LuckTest { return &LuckTest{backtest: b, score: math.Inf(-1)} }

// Add takes a run into the test, unless it is in hindsight or is the benchmark.
func (l *LuckTest) Add(r *Run) {
	benchmark := l.backtest.Benchmark
	if benchmark == nil || r.Hindsight || r.Name == benchmark.Name {
		return
	}
	l.mutex.Lock()
	defer l.mutex.Unlock()
	score := math.Inf(-1)
	if r.sample != nil {
		score = l.test.Add(r.sample, len(benchmark.Path))
	}
	if l.luck.Tested++; score > l.score || score == l.score && r.Name < l.luck.Clearest {
		l.score, l.luck.Clearest = score, r.Name
	}
}

// Result is the test of the runs so far.
func (l *LuckTest) Result() Luck {
	luck, benchmark := l.luck, l.backtest.Benchmark
	if luck.PValue = math.NaN(); luck.Tested > 0 && benchmark.sample != nil {
		luck.PValue = l.test.PValue()
	}
	return luck
}

// Holdout says how much of the best fixed portfolio is luck. It is what two portfolios gained
// in the second half of the market, on the backtest's schedule and fee.
type Holdout struct {
	// From is the first period of that half.
	From int
	// Best is the log growth of the weights that were best in the first half, and Equal that of
	// equal weights.
	Best, Equal float64
}

// Holdout is nil for a market of one asset, or of fewer than 24 periods.
func (b *Backtest) Holdout(ctx context.Context) (*Holdout, error) {
	m, n := b.Market, len(b.Market.Assets)
	if n == 1 || m.Periods() < fewestForLuck {
		return nil, nil
	}
	half := m.Periods() / 2
	best, err := b.bestUpTo(ctx, half)
	if err != nil {
		return nil, err
	}
	plain := *b
	plain.Settings.Progress, plain.Settings.Plan = nil, nil
	var growths [2]float64
	for k, s := range []constant{best, {slices.Repeat([]float64{1 / float64(n)}, n), Chooses}} {
		r, err := plain.simulate(ctx, Entry{Hindsight: BestFixed}, s)
		if err != nil {
			return nil, err
		}
		growths[k] = r.logGrowth(half, m.Periods())
	}
	return &Holdout{From: half, Best: growths[0], Equal: growths[1]}, nil
}

// bestUpTo is the best fixed portfolio of the first periods.
func (b *Backtest) bestUpTo(ctx context.Context, periods int) (constant, error) {
	if n := len(b.Market.Assets); b.BestFixed == nil || b.Ideal() {
		solver := bestcrp.Solver{Assets: n, Newton: true}
		found, err := solver.Solve(ctx, b.Market.Relatives[:periods*n])
		return constant{found.Weights, Chooses}, err
	}
	solver := b.fixedSolver()
	solver.Newton, solver.MaxSteps = true, math.MaxInt
	history, _ := b.history(periods - 1)
	found, err := solver.Solve(ctx, history)
	return constant{found.Weights, Names}, err
}
