package portfolio

import (
	"context"
	"math"
	"slices"

	"github.com/bsm-backtest/backtest/portfolio/internal/chance"
)

// Chance answers "how much of the best fixed portfolio's lead over equal weights is chance?" It takes
// the stretches between the backtest's rebalances and the assets without cash, and ignores fees and
// limits. An asset that is not listed has the mean of the others.
type Chance struct {
	// Lead is how far the best fixed portfolio ends above equal weights, in log wealth.
	Lead float64
	// Draws counts the histories that were drawn, by the stationary bootstrap under the backtest's seed,
	// from the market made such that no mix is better than equal weights. A large market has fewer
	// than 199. The largest have none, and all their figures are NaN.
	Draws int
	// Median and P95 are the 50th and the 95th percentile of the draws' leads.
	Median, P95 float64
	// PValue is (1 + the draws that reach Lead) / (1 + Draws). A high one does not show that the assets
	// are alike, only that this history cannot tell.
	PValue float64
	// Band is what chance gives up to each of a dozen dates. It is nil unless that is the regret of equal
	// weights: with a fee, a limit, cash, or a share that waits for its listing, it is not.
	Band []ChanceRange
}

// ChanceRange is the 5th and the 95th percentile of the lead by chance, up to the end of a period.
type ChanceRange struct {
	Period    int
	Low, High float64
}

const (
	// bandDates and bandDraws size a Chance's Band.
	bandDates, bandDraws = 12, 39
	// The shares of a draw's lead to which it is proved, for the figures and for the band. A lead is much
	// nearer than its proof, which falls only as the root of the error.
	leadPrecision, bandPrecision = 0.01, 0.1
)

// chanceDraws is how many histories are drawn from a market of that size.
func chanceDraws(stretches, assets int) int {
	const perRow = 16 // what a row costs a solve, beside its values
	switch size := stretches * (assets + perRow); {
	case size <= 1_000_000:
		return 199
	case size <= 3_000_000:
		return 99
	case size <= 10_000_000:
		return 39
	}
	return 0
}

// Chance is nil for one asset, and under 24 stretches.
func (b *Backtest) Chance(ctx context.Context) (*Chance, error) {
	if err := b.Validate(); err != nil {
		return nil, err
	}
	return b.fixed.chance(ctx)
}

func (p *fixedProblem) chance(ctx context.Context) (*Chance, error) {
	s, assets := p.stretches(), p.market.Priced()
	count := len(s.rows) / s.assets
	if assets < 2 || count < fewestForLuck {
		return nil, nil
	}
	nan := math.NaN()
	c := &Chance{Lead: nan, Draws: chanceDraws(count, assets), Median: nan, P95: nan, PValue: nan}
	if c.Draws == 0 {
		return c, nil
	}
	market := chance.NewMarket(p.growthsWithoutCash(), assets)
	var err error
	if c.Lead, err = market.Lead(ctx); err != nil {
		return nil, err
	}
	var questions []chance.Question
	withBand := p.regretOfEqualWeightsIsLead()
	for date := 1; withBand && date < bandDates; date++ {
		if first := count * date / bandDates; first >= fewestForLuck {
			questions = append(questions,
				chance.Question{Stretches: first, Draws: bandDraws, Precision: bandPrecision, Against: nan})
		}
	}
	// A lead of nothing, as between twins, is reached by a draw that has only rounding.
	reached := c.Lead - 1e-9
	questions = append(questions,
		chance.Question{Stretches: count, Draws: c.Draws, Precision: leadPrecision, Against: reached})
	leads, err := market.Draw(ctx, p.seed, questions)
	if err != nil {
		return nil, err
	}
	whole := leads[len(leads)-1]
	short, _ := slices.BinarySearch(whole, reached)
	c.Median, c.P95 = percentile(whole, 50), percentile(whole, 95)
	c.PValue = float64(1+c.Draws-short) / float64(1+c.Draws)
	for q := 0; withBand && q < len(questions); q++ {
		end := s.start(questions[q].Stretches) - 1
		c.Band = append(c.Band, ChanceRange{end, percentile(leads[q], 5), percentile(leads[q], 95)})
	}
	c.Band = smoothed(c.Band)
	return c, nil
}

// smoothed mixes each range half and half with those of its neighbours, but for the first and the last.
// The extremes of so few draws are noisy, and would show peaks that the market does not have.
func smoothed(band []ChanceRange) []ChanceRange {
	out := slices.Clone(band)
	for k := 1; k < len(band)-1; k++ {
		out[k].Low = (band[k-1].Low + 2*band[k].Low + band[k+1].Low) / 4
		out[k].High = (band[k-1].High + 2*band[k].High + band[k+1].High) / 4
	}
	return out
}

// percentile is exact for ascending draws that number one less than a multiple of 20.
func percentile(draws []float64, percent int) float64 { return draws[(len(draws)+1)*percent/100-1] }

// regretOfEqualWeightsIsLead reports whether the charts of regret show what a [Chance] measures.
func (p *fixedProblem) regretOfEqualWeightsIsLead() bool {
	holdsCash := p.market.Cash || p.market.SharesWait()
	return p.terms.Fee == 0 && p.limits == Limits{} && !holdsCash && !p.spreadsAtACost()
}

// growthsWithoutCash has a row for each stretch, in which an asset that is not listed grows as the
// mean of those that are. The rows may be scaled.
func (p *fixedProblem) growthsWithoutCash() []float64 {
	m, s, assets := p.market, p.stretches(), p.market.Priced()
	if !m.Cash && !m.HasAbsent() {
		return slices.Clone(s.rows)
	}
	priced := &stretches{assets: assets, returns: make([]float64, 0, m.Periods()*assets), starts: s.starts}
	for t := range m.Periods() {
		row, sum, listed := m.Row(t)[:assets], 0.0, 0
		for i, growth := range row {
			if m.Listings[i].Listed(t) {
				sum, listed = sum+growth, listed+1
			}
		}
		for i, growth := range row {
			if !m.Listings[i].Listed(t) {
				growth = sum / float64(max(1, listed))
			}
			if listed == 0 {
				growth = 1
			}
			priced.returns = append(priced.returns, growth)
		}
	}
	if s.starts == nil {
		return priced.returns
	}
	rows := make([]float64, len(s.starts)*assets)
	for k := range s.starts {
		priced.product(rows[k*assets:][:assets], s.start(k), s.start(k+1))
	}
	return rows
}
