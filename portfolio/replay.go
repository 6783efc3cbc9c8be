package portfolio

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/internal/timeline"
	"github.com/bsm-backtest/backtest/portfolio/internal/cashflow"
)

// Replays is how a [Plan] went from each month that has its whole horizon ahead. In a replay
// the flows fall at its start, and then every unit after that. It is a slice of the finished
// run, so it begins with the weights as they then stood, unless Afresh is set.
type Replays struct {
	Starts []Replay
	// Afresh is set if each starts the strategy anew, from cash. That is so for a glide path, a blend with
	// one, and a run that was ruined.
	Afresh bool
	// Count is the number of starts, and Independent how many of them fit end to end.
	Count, Independent int
	// Lasted is the share of them that paid every withdrawal in full.
	Lasted float64
	// Worst ran out soonest or, if none did, ended with least in the money of its start.
	// Tightest has the lowest SafeRate, which is the one that lasted from every start.
	Worst, Tightest Replay
	// MedianFinal is the median last balance, in the money of each start.
	MedianFinal float64
	// LowestWithdrawal and LeastSpending are the least of all the starts'.
	LowestWithdrawal, LeastSpending float64
}

// Replay is a plan over the periods From ≤ t < To.
type Replay struct {
	From, To int
	// Final, RealFinal and Depleted are as in [Money].
	Final, RealFinal float64
	Depleted         int
	Lasted           bool
	// LowestWithdrawal is the least that was taken at once, in the money of the start. It is
	// NaN if the plan takes no share of the balance.
	LowestWithdrawal float64
	// SafeRate is the largest yearly share of the start that lasts, raised with inflation and
	// without deposits. It is taken as often as the plan withdraws, or else once a year.
	SafeRate float64
	// LeastSpending is as in [Money].
	LeastSpending float64
}

// Worth is the last balance, in real terms if there are any. [Replays] ranks its starts by it.
func (r Replay) Worth() float64 {
	if math.IsNaN(r.RealFinal) {
		return r.Final
	}
	return r.RealFinal
}

// mostKeptDues bounds the memory of the replays' timetables. Past it, each is made when it is needed.
const mostKeptDues = 1 << 20

// replayStart is the periods of a replay, and its timetable if that is kept.
type replayStart struct {
	cashflow.Span
	timetable *cashflow.Timetable
}

// findStarts finds the replays. With Paths there may be none.
func (p *planner) findStarts() error {
	if p.Horizon == 0 {
		return nil
	}
	firsts, periods, years := p.time.WholeMonths(), p.time.Periods, 0
	if p.time.EndsShort() && p.time.Unit() >= timeline.Month { // it completes no replay
		periods--
	}
	for len(firsts) > 0 && p.time.AfterMonths(firsts[0], 12*(years+1)) <= periods {
		years++
	}
	if p.Horizon > years && p.Paths > 0 {
		return nil
	}
	if p.Horizon > years {
		return unsuited(setting("Horizon").Errorf("the data hold %s, so no start has %d ahead; "+
			"give a shorter horizon or a longer history, or draw futures with %s",
			text.Count(years, "whole year"), p.Horizon, setting("Paths").To(10000)))
	}
	kept := 0
	for _, from := range firsts {
		start := replayStart{Span: cashflow.Span{From: from, To: p.time.AfterMonths(from, 12*p.Horizon)}}
		if start.To > periods {
			break
		}
		if kept < mostKeptDues {
			start.timetable = p.replayTimetable(start.Span)
			kept += len(start.timetable.Dues)
		}
		p.starts = append(p.starts, start)
	}
	return nil
}

// replay follows the plan along the path of a start's periods.
func (p *planner) replay(account *cashflow.Account, path cashflow.Path, start replayStart) Replay {
	if start.timetable == nil {
		start.timetable = p.replayTimetable(start.Span)
	}
	outcome := account.Follow(start.timetable, path)
	r := Replay{
		From: start.From, To: start.To, Final: outcome.Final, RealFinal: p.realOrNaN(outcome.RealFinal), Depleted: -1, Lasted: outcome.Depleted < 0,
		LowestWithdrawal: outcome.LowestWithdrawal, SafeRate: outcome.SafeRate, LeastSpending: outcome.LeastSpending,
	}
	if !r.Lasted {
		r.Depleted = start.From + outcome.Depleted
	}
	return r
}

// replays cuts each from the path of a whole run, unless the run must start afresh.
func (p *planner) replays(ctx context.Context, r *Run, whole cashflow.Path) (_ *Replays, err error) {
	if p.starts == nil || r.restart != nil && !r.restart.canStart() {
		return nil, nil //nolint:nilnil // none were asked for, or none can be made
	}
	all := &Replays{Count: len(p.starts), LowestWithdrawal: math.Inf(1), LeastSpending: math.Inf(1)}
	all.Afresh = r.restart != nil
	account := &cashflow.Account{Plan: p.rules}
	var finals []float64
	free, lasted := 0, 0
	for _, start := range p.starts {
		path := whole.Slice(start.Span)
		if all.Afresh {
			if path, err = r.restart.path(ctx, start.Span, p.prices); err != nil {
				return nil, err
			}
		}
		one := p.replay(account, path, start)
		all.Starts, finals = append(all.Starts, one), append(finals, one.Worth())
		all.LowestWithdrawal, all.LeastSpending = min(all.LowestWithdrawal, one.LowestWithdrawal), min(all.LeastSpending, one.LeastSpending)
		if one.Lasted {
			lasted++
		}
		if start.From >= free {
			all.Independent, free = all.Independent+1, start.To
		}
	}
	month := p.time.Numbering(timeline.Every{Unit: timeline.Month})
	life := func(r Replay) int {
		if r.Lasted {
			return math.MaxInt
		}
		return month(r.Depleted) - month(r.From)
	}
	all.Worst = slices.MinFunc(all.Starts, func(a, b Replay) int {
		return cmp.Or(cmp.Compare(life(a), life(b)), cmp.Compare(a.Worth(), b.Worth()), cmp.Compare(a.SafeRate, b.SafeRate))
	})
	all.Tightest = slices.MinFunc(all.Starts, func(a, b Replay) int { return cmp.Compare(a.SafeRate, b.SafeRate) })
	all.Lasted, all.MedianFinal = float64(lasted)/float64(all.Count), median(finals)
	return all, nil
}

// ReplayBalances is the balance at the end of each period of one of a run's replays. With
// inflation, it is in the money of the replay's start. If the replays start afresh, the run's strategy may be
// run again for it, and must not be in use elsewhere.
func (b *Backtest) ReplayBalances(r *Run, replay Replay) (balances []float64) {
	if !b.covers(r) || b.planner == nil {
		return nil
	}
	p, span := b.planner, cashflow.Span{From: replay.From, To: replay.To}
	at := slices.IndexFunc(p.starts, func(s replayStart) bool { return s.Span == span })
	if at < 0 {
		return nil
	}
	path, err := p.replayPath(r, span)
	if err != nil {
		return nil
	}
	account := cashflow.Account{Plan: p.rules, Balances: make([]float64, span.To-span.From)}
	p.replay(&account, path, p.starts[at])
	for t := range account.Balances {
		account.Balances[t] *= p.prices[span.From] / p.prices[span.From+t+1]
	}
	return account.Balances
}

func (p *planner) replayPath(r *Run, span cashflow.Span) (cashflow.Path, error) {
	if r.restart == nil {
		return p.pathOf(r, span), nil
	}
	return r.restart.path(context.Background(), span, p.prices)
}
