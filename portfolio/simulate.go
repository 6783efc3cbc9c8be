package portfolio

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/memory"
)

// progressEvery is how many periods pass between reports of progress.
const progressEvery = 64

// simulate runs a strategy on the entry's terms.
func (b *Backtest) simulate(ctx context.Context, entry Entry, strategy Strategy) (*Run, error) {
	own := *b
	if terms := b.termsOf(entry, strategy); terms != b.Settings.Terms() {
		if err := own.setTerms(terms); err != nil {
			return nil, fmt.Errorf("%s: %w", entry.Name, err)
		}
	}
	r, err := own.play(ctx, entry, strategy)
	if _, informed := strategy.(Informed); informed {
		if closer, ok := strategy.(io.Closer); ok {
			err = cmp.Or(err, closer.Close())
		}
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", entry.Name, cmp.Or(ctx.Err(), err))
	}
	return r, nil
}

// hire finds a strategy's adviser, and notes in its run what that had to read.
func hire(ctx context.Context, strategy Strategy, board *board, waits bool, r *Run) (adviser, error) {
	scripted, ok := strategy.(Scripted)
	if !ok {
		return newLearner(strategy, board, waits)
	}
	targets, err := scripted.Targets(ctx, board.Market)
	if err != nil {
		return nil, err
	}
	r.Targets = targets
	return newScript(targets, board)
}

// follow is the run of a series that is never bought.
func (b *Backtest) follow(s *data.Series) *Run {
	record := newRecord(b, Entry{Name: s.Name + " (benchmark)"})
	for t, growth := range s.Growth {
		record.period(t, cost{kept: 1}, growth)
	}
	r := record.finish()
	r.TheoremBound, r.Terms, r.charged = math.NaN(), Terms{}, nil
	return r
}

// play runs a strategy through the market. Each period takes the same steps, each
// the job of one part: the [board] says what can be traded, the [adviser] gives the
// target, the [trader] decides what is wanted of it, the [account] trades and earns, and
// the [record] keeps the result.
func (b *Backtest) play(ctx context.Context, entry Entry, strategy Strategy) (*Run, error) {
	m, periods := b.Market, b.Market.Periods()
	if err := memory.Check((min(entry.KeepWeights, periods) + min(b.Settings.Delay, periods)) * len(m.Assets)); err != nil {
		return nil, fmt.Errorf("its weights: %w", err)
	}
	board, trader := newBoard(b), newTrader(b, strategy)
	account, record := newAccount(board, b.Settings.Fee), newRecord(b, entry)
	adviser, err := hire(ctx, strategy, board, trader.waits, record.run)
	if err != nil {
		return nil, err
	}
	first := slices.Clone(adviser.advice())
	var late *shadow
	if entry.TryDelay && entry.Hindsight == 0 && StyleOf(strategy) != Holds {
		late = newShadow(b, strategy, first)
	}

	for t := range periods {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		board.open(t)
		record.arriving(board, account.held)
		cost := account.trade(trader.wanted(board, adviser.advice(), account.held))
		if late != nil {
			late.period(t, adviser.advice())
		}
		record.holding(board, account.held)
		record.period(t, cost, account.earn())
		if err := adviser.learn(); err != nil {
			return nil, err
		}
		if b.Settings.Progress != nil && ((t+1)%progressEvery == 0 || t+1 == periods) {
			b.Settings.Progress(t%progressEvery + 1)
		}
	}

	r := record.finish()
	if late != nil {
		r.Delayed = late.logWealth
	}
	if r.ledger = account.ledger; trader.style == Holds {
		r.ledger.holding = newHolding(b, first, account.held)
	}
	board.open(periods)
	r.coming(board, trader, adviser.advice(), account.held)
	if r.TheoremBound = math.NaN(); b.tradesFreely() && r.Terms.Band == (Band{}) && r.Terms.Delay == 0 {
		if g, ok := strategy.(Guaranteed); ok {
			r.TheoremBound = g.TheoremBound(periods, len(m.Assets)) + r.FeeDrag
		}
	}
	return r, nil
}
