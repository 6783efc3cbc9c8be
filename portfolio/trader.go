package portfolio

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/data"
)

// trader turns a strategy's target into the weights that are wanted, if any are.
type trader struct {
	band  Band
	style Style
	// waits is set if the share of an absent asset is cash, and not spread over the others.
	waits  bool
	buffer []float64
}

func newTrader(b *Backtest, strategy Strategy) *trader {
	t := &trader{band: b.Settings.Band, buffer: make([]float64, len(b.Market.Assets)+1)}
	if b.Market.Missing != data.Spread {
		t.style = StyleOf(strategy)
	}
	t.waits = t.style != Chooses
	return t
}

// wanted returns the weights to trade to, or nil to let the holdings drift. They are
// valid until the next call.
func (t *trader) wanted(b *board, target, held []float64) []float64 {
	if aim := t.aim(b, target); aim != nil && (b.period == 0 || !t.band.holds(aim, held)) {
		return aim
	}
	if sellsDelisted := !t.waits && slices.ContainsFunc(b.leaving, func(i int) bool { return held[i] > 0 }); !sellsDelisted {
		return nil
	}
	copy(t.buffer, held)
	spread(t.buffer, b)
	return t.buffer
}

// aim is the target as it can be held, or nil if no rebalance is due.
func (t *trader) aim(b *board, target []float64) []float64 {
	if !b.due[b.period] || t.style == Holds && b.period > 0 {
		return nil
	}
	t.buffer[len(t.buffer)-1] = 0
	if floats.ScaleTo(t.buffer[:len(target)], 1/floats.Sum(target), target); !t.waits {
		spread(t.buffer, b)
	}
	return t.buffer
}

// spread gives the weights of absent assets equally to the listed ones, cash apart.
func spread(x []float64, b *board) {
	if len(b.absent) == 0 {
		return
	}
	orphaned := 0.0
	for _, i := range b.absent {
		orphaned += x[i]
	}
	floats.AddConst(orphaned/float64(b.priced()-len(b.absent)), x[:b.priced()])
	for _, i := range b.absent {
		x[i] = 0
	}
}

// unfrozen writes the parts of wanted and held that can be traded, each scaled to sum
// to 1, and returns the share of wealth that they stand for. It is zero if nothing
// trades: when all the wealth, or all that is wanted, is frozen.
func unfrozen(x, d, wanted, held []float64, frozen []int) (share float64) {
	copy(x, wanted)
	copy(d, held)
	if len(frozen) == 0 {
		return 1
	}
	for _, i := range frozen {
		x[i], d[i] = 0, 0
	}
	rest, share := floats.Sum(x), floats.Sum(d)
	if !(rest > totalLoss && share > totalLoss) {
		return 0
	}
	floats.Scale(1/rest, x)
	floats.Scale(1/share, d)
	return share
}
