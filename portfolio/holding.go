package portfolio

import "math"

// holding reprices a portfolio that is bought once and held. Its only trades are the first
// purchase, and each asset's own listing and delisting, so the fee scales each final
// position by a known factor.
type holding struct {
	fee float64
	// bought is the share of the first target that was listed at once.
	bought float64
	// final is the last weights, by whether the asset listed late and whether it was delisted.
	final [2][2]float64
}

func newHolding(b *Backtest, first, last []float64) *holding {
	h := &holding{fee: b.Settings.Fee}
	for i, l := range b.Market.Listings {
		if l.From == 0 && i < b.priced() {
			h.bought += first[i]
		}
		h.final[min(l.From, 1)][min(b.Market.Periods()-l.To, 1)] += last[i]
	}
	return h
}

// change is how much log wealth would differ under another fee.
func (h *holding) change(fee float64) float64 {
	purchase, sale := (1+h.fee)/(1+fee), (1-fee)/(1-h.fee)
	positions := h.final[0][0] + h.final[0][1]*sale + purchase*(h.final[1][0]+h.final[1][1]*sale)
	return math.Log(positions * (1 + h.fee*h.bought) / (1 + fee*h.bought))
}
