package portfolio

import (
	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/kind"
)

// span is the periods from ≤ t < to.
type span struct{ from, to int }

// Compared encloses the periods in which runs are set against the benchmark: from ≤ t < to. If the benchmark
// names its assets, those are the periods in which all of them are listed. Otherwise they are the whole market.
func (b *Backtest) Compared() (from, to int) {
	if b.Validate() != nil {
		return 0, 0
	}
	return b.compared.from, b.compared.to
}

// comparedOn finds those periods. Outside them the benchmark stands in cash, which anything beats.
func (s Settings) comparedOn(m *data.Market) span {
	whole := span{0, m.Periods()}
	listed := whole
	if series := s.BenchmarkSeries; series != nil {
		listed = span{series.Late, whole.to - series.Early}
	} else {
		for _, name := range kind.TraitsOf(s.Benchmark.Strategy).Typed {
			if i := m.AssetNamed(name); i >= 0 {
				listed = span{max(listed.from, m.Listings[i].From), min(listed.to, m.Listings[i].To)}
			}
		}
	}
	if isUsable := 0 <= listed.from && listed.from < listed.to && listed.to <= whole.to; !isUsable {
		return whole
	}
	return listed
}

// untilRuin ends a span with the period in which a run lost everything. It has no returns after that.
func (r *Run) untilRuin(s span) span {
	if r.Ruined >= 0 {
		s.to = max(s.from, min(s.to, r.Ruined+1))
	}
	return s
}
