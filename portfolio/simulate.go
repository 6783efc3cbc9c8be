package portfolio

import (
	"context"
	"fmt"
	"math"

	"github.com/bsm-backtest/backtest/internal/memory"
)

// progressEvery is how many periods pass between reports of progress.
const progressEvery = 64

// simulate runs a strategy through the market. Each period takes the same steps, each
// the job of one part: the [board] says what can be traded, the [adviser] gives the
// target, the [terms] decide what is wanted of it, the [account] trades and earns, and
// the [record] keeps the result.
func (b *Backtest) simulate(ctx context.Context, entry Entry, strategy Strategy) (*Run, error) {
	m, periods := b.Market, b.Market.Periods()
	if err := memory.Check(min(entry.KeepWeights, periods) * len(m.Assets)); err != nil {
		return nil, fmt.Errorf("the weights of %s: %w", entry.Name, err)
	}
	board, terms := newBoard(b), newTerms(b, strategy)
	account, record := newAccount(board, b.Settings.Fee), newRecord(b, entry)
	adviser, err := newAdviser(strategy, board, terms.waits, Setup{Assets: m.Assets, Fee: b.Settings.Fee, Seed: b.Settings.Seed})
	if err != nil {
		return nil, fmt.Errorf("%s: %w", entry.Name, err)
	}

	for t := range periods {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		board.open(t)
		cost := account.trade(terms.wanted(board, adviser.target, account.held))
		record.holding(board, account.held)
		record.period(t, cost, account.earn())
		if err := adviser.learn(); err != nil {
			return nil, fmt.Errorf("%s: %w", entry.Name, err)
		}
		if b.Settings.Progress != nil && ((t+1)%progressEvery == 0 || t+1 == periods) {
			b.Settings.Progress(t%progressEvery + 1)
		}
	}

	r := record.finish()
	if r.ledger = account.ledger; terms.style == Holds {
		r.ledger.holding = newHolding(b, adviser.first, account.held)
	}
	board.open(periods)
	r.coming(board, terms.wanted(board, adviser.target, account.held), account.held)
	r.Drifting = !b.due[periods]
	if r.TheoremBound = math.NaN(); b.tradesFreely() {
		if g, ok := strategy.(Guaranteed); ok {
			r.TheoremBound = g.TheoremBound(periods, len(m.Assets)) + r.FeeDrag
		}
	}
	return r, nil
}
