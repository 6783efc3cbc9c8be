package portfolio

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/float"
	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/internal/timeline"
	"github.com/bsm-backtest/backtest/portfolio/internal/borrowing"
	"github.com/bsm-backtest/backtest/portfolio/internal/engine"
)

// MarginLeverage is the leverage past which a broker would call for more money, at the usual
// maintenance margin of 25%. Calls are not simulated.
const MarginLeverage = engine.MarginLeverage

// Signed is a [Strategy] that may borrow or sell short of its own accord. If Signed reports true,
// its weights may have any sign and any sum. Cash makes up the rest, and a negative rest is a debt.
type Signed interface{ Signed() bool }

// IsSigned reports whether any strategy is [Signed], and says so.
func IsSigned(s Strategy) bool {
	signed, ok := s.(Signed)
	return ok && signed.Signed()
}

// Signed is true if some weight is negative.
func (c constant) Signed() bool {
	return slices.ContainsFunc(c.weights, func(w float64) bool { return w < 0 })
}

// levered reports whether the limits take the place of being fully invested and long only.
func (l Limits) levered() bool { return l.MaxLeverage > 0 || l.MaxShort > 0 }

// long is the most that the long weights may sum to.
func (l Limits) long() float64 { return cmp.Or(l.MaxLeverage, 1) }

func (l Limits) checkLeverage(m *engine.Market) error {
	switch {
	case float.NotAmount(l.MaxLeverage) || float.NotAmount(l.MaxShort):
		return unsuitedf("%s and %s must be zero or more",
			setting("MaxLeverage").To(l.MaxLeverage), setting("MaxShort").To(l.MaxShort))
	case l.levered() && !m.Cash:
		return unsuitedf("%s and %s need a market with an asset for cash; see Market.WithCash",
			setting("MaxLeverage"), setting("MaxShort"))
	}
	return nil
}

// permit returns an error if weights in the assets borrow or sell short more than the limits allow.
// Weights that sum to at most 1 and are long need no permission. The message follows "the weights".
// Its advice also allows the rows of weights that are known to come later.
func (l Limits) permit(weights []float64, later []data.Target) error {
	long, short := exposure(weights)
	var does []string
	mostLong := max(1, l.MaxLeverage)
	if long > mostLong+sumTolerance {
		does = append(does, fmt.Sprintf("hold %.4g times the wealth in assets", long))
	}
	if short > l.MaxShort+sumTolerance {
		does = append(does, fmt.Sprintf("sell %.4g%% of the wealth short", 100*short))
	}
	if does == nil {
		return nil
	}
	for _, row := range later {
		rowLong, rowShort := exposure(row.Weights[:min(len(weights), len(row.Weights))])
		long, short = max(long, rowLong), max(short, rowShort)
	}
	moreLong, moreShort := setting("MaxLeverage").To(roundedUp(long)), setting("MaxShort").To(roundedUp(100*short)+"%")
	needs := message.New("%s and %s", moreLong, moreShort)
	if long <= mostLong+sumTolerance {
		needs = message.New("%s", moreShort)
	} else if short <= l.MaxShort+sumTolerance {
		needs = message.New("%s", moreLong)
	}
	hint := ""
	if looksLikePercent := long+short > 10*(mostLong+l.MaxShort); looksLikePercent {
		hint = "if they are percentages, write them with a % sign, as in 150%; or "
	}
	return message.Errorf("%s; %sto allow that, set %v", text.And(does), hint, needs)
}

// exposure sums the weights that are long, and the sizes of those that are short.
func exposure(weights []float64) (long, short float64) {
	for _, w := range weights {
		long, short = long+max(0, w), short-min(0, w)
	}
	return long, short
}

// roundedUp writes a number to two decimals, and no less than it is.
func roundedUp(v float64) string { return strconv.FormatFloat(math.Ceil(100*v-1e-6)/100, 'f', -1, 64) }

// borrowingCosts are those of a debt and of a short sale over some periods.
func (s Settings) borrowingCosts(dates timeline.Dates) (borrowing.Costs, error) {
	if float.NotAmount(s.BorrowSpread) || float.NotAmount(s.ShortFee) {
		return borrowing.Costs{}, unsuitedf("%s and %s must be zero or more",
			setting("BorrowSpread").To(s.BorrowSpread), setting("ShortFee").To(s.ShortFee))
	}
	return borrowing.New(dates, s.BorrowSpread, s.ShortFee), nil
}

// leveredTargets multiply other targets' weights in the assets, and put the rest in cash.
type leveredTargets struct {
	engine.Targets
	leverage float64
	priced   int
	target   []float64
}

func (l *leveredTargets) Target(t int) []float64 {
	assets := floats.ScaleTo(l.target[:l.priced], l.leverage, l.Targets.Target(t)[:l.priced])
	rest := 1 - floats.Sum(assets)
	if math.Abs(rest) < engine.Rounding {
		rest = 0
	}
	l.target[l.priced] = rest
	return l.target
}

// isLevered reports whether an entry multiplies its strategy's weights.
func (e Entry) isLevered() bool { return e.Leverage != 0 && e.Leverage != 1 }

// withLeverage gives an entry's targets its leverage, and the cash that they leave.
func (e Entry) withLeverage(targets engine.Targets, m *engine.Market) (engine.Targets, error) {
	if float.NotAmount(e.Leverage) {
		return nil, unsuitedf("its leverage %v is not above zero", e.Leverage)
	}
	if !e.isLevered() && !IsSigned(e.Strategy) {
		return targets, nil
	}
	return &leveredTargets{targets, cmp.Or(e.Leverage, 1), m.Priced(), make([]float64, m.Priced()+1)}, nil
}

// MayOwe reports whether the run was allowed a debt or a short position: by its own weights, its
// leverage, or the backtest's limits. Orders for it may then start from such holdings too.
func (r *Run) MayOwe() bool { return r.signed }
