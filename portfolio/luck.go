package portfolio

import (
	"math"
	"sync"

	"github.com/bsm-backtest/backtest/internal/float"
	"github.com/bsm-backtest/backtest/portfolio/internal/bootstrap"
	"github.com/bsm-backtest/backtest/portfolio/internal/engine"
)

// fewestForLuck is the fewest periods that are resampled.
const fewestForLuck = 24

// Lead is a run's log growth a year less the benchmark's, over the periods of [Backtest.Compared].
type Lead struct {
	Growth float64
	// Low and High enclose a 95% interval, from a paired stationary bootstrap under the
	// backtest's seed. They are NaN for fewer than 24 periods.
	Low, High float64
}

// levelLead is the lead a year below which two runs are level: one basis point. The rounding of
// prices can give such a lead so steadily that it would pass any test.
const levelLead = 1e-4

// IsLevel reports whether the lead is within 0.01% a year of zero. It then counts as none.
func (l Lead) IsLevel() bool { return math.Abs(l.Growth) < levelLead }

// measureLead fills in the lead over a benchmark. It is NaN if that is nil.
func (r *Run) measureLead(benchmark *Run, m *engine.Market, s span, resamples func() *bootstrap.Plan) {
	r.Lead, r.sample = Lead{math.NaN(), math.NaN(), math.NaN()}, nil
	if benchmark == nil {
		return
	}
	periods := s.to - s.from
	annual := func(sum float64) float64 { return annualGrowthWithin(sum, s.from, s.to, m) }
	aheadAt := func(to int) float64 { return r.logGrowth(s.from, to) - benchmark.logGrowth(s.from, to) }
	r.Lead.Growth = annual(aheadAt(s.to))
	if periods < fewestForLuck || !float.Finite(r.Lead.Growth) {
		return
	}
	ahead := make([]float64, periods+1)
	for k := 1; k <= periods; k++ {
		ahead[k] = aheadAt(s.from + k)
	}
	r.sample = resamples().Resample(ahead)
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
	// Lead is that one's.
	Lead Lead
}

// Passes reports whether the clearest lead is more than luck at a level such as 0.05. The p-value must be
// below that level, and the lead's interval must exclude zero.
func (l Luck) Passes(level float64) bool { return l.PValue < level && l.Lead.Low > 0 }

// LuckTest gathers runs one at a time, so that they need not be kept. Several goroutines may
// add to it.
type LuckTest struct {
	benchmark *Run
	periods   int
	test      bootstrap.Test
	mutex     sync.Mutex
	luck      Luck
	score     float64
}

// NewLuckTest begins a test of the backtest's own runs.
func (b *Backtest) NewLuckTest() *LuckTest {
	return &LuckTest{benchmark: b.Benchmark, periods: b.compared.to - b.compared.from, score: math.Inf(-1)}
}

// Add takes a run into the test, unless it is in hindsight or is the benchmark.
func (l *LuckTest) Add(r *Run) {
	if l.benchmark == nil || r == nil || r.Hindsight || r.IsBenchmark {
		return
	}
	l.mutex.Lock()
	defer l.mutex.Unlock()
	score := math.Inf(-1)
	if r.sample != nil && !r.Lead.IsLevel() {
		score = l.test.Add(r.sample, l.periods)
	}
	l.luck.Tested++
	if score > l.score || score == l.score && r.Name < l.luck.Clearest {
		l.score, l.luck.Clearest, l.luck.Lead = score, r.Name, r.Lead
	}
}

// Result is the test of the runs so far.
func (l *LuckTest) Result() Luck {
	luck := l.luck
	luck.PValue = math.NaN()
	if luck.Tested > 0 && l.benchmark.sample != nil {
		luck.PValue = l.test.PValue()
	}
	return luck
}
