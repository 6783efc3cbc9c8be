package portfolio

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/bsm-backtest/backtest/internal/text"
)

// Replays is how a [Plan] went from each month that has its whole horizon ahead. In a replay
// the flows fall at its start, and then every unit after that. It is a slice of the finished
// run, so it begins with the weights as they then stood.
type Replays struct {
	Starts []Replay
	// Count is the number of starts, and Independent how many of them fit end to end.
	Count, Independent int
	// Lasted is the share of them that paid every withdrawal in full.
	Lasted float64
	// Worst ran out soonest or, if none did, ended with least at the prices of its start.
	// Tightest has the lowest SafeRate, which is the one that lasted from every start.
	Worst, Tightest Replay
	// MedianFinal is the median last balance, at the prices of each start.
	MedianFinal float64
	// LowestWithdrawal is the least of all the starts'.
	LowestWithdrawal float64
}

// Replay is a plan over the periods From ≤ t < To.
type Replay struct {
	From, To int
	// Final, RealFinal and Depleted are as in [Money].
	Final, RealFinal float64
	Depleted         int
	Lasted           bool
	// LowestWithdrawal is the least that was taken at once, at the prices of the start. It is
	// NaN if the plan takes no share of the balance.
	LowestWithdrawal float64
	// SafeRate is the largest yearly share of the start that lasts, raised with inflation and
	// without deposits. It is taken as often as the plan withdraws, or else once a year.
	SafeRate float64
}

// Worth is the last balance, in real terms if there are any. [Replays] ranks its starts by it.
func (r Replay) Worth() float64 {
	if math.IsNaN(r.RealFinal) {
		return r.Final
	}
	return r.RealFinal
}

// span is the periods from ≤ t < to.
type span struct{ from, to int }

// findSpans finds the periods of each replay.
func (p *planner) findSpans() error {
	if p.Horizon == 0 {
		return nil
	}
	m := p.market
	p.months = make([]int, m.Periods()+1)
	for t := range p.months {
		p.months[t] = int(12*float64(t)/m.PeriodsPerYear + 1e-9)
	}
	first := 0
	if m.Dates != nil {
		week := weekOf(m)
		for t, date := range append(slices.Clip(m.Dates), week.comingDate(m)) {
			p.months[t] = Schedule{unit: "monthly"}.bucket(date, week)
		}
		if partMonth := usualDays(m) < 20 && m.Dates[0].Day() > 7; partMonth {
			first, _ = slices.BinarySearch(p.months, p.months[0]+1)
		}
	}
	years := 0
	if first < m.Periods() {
		years = (p.months[m.Periods()] - p.months[first]) / 12
	}
	if p.Horizon > years {
		return &SettingError{fmt.Sprintf("`Horizon`: the data hold %s, so no start has %d ahead; give a shorter horizon or a longer history",
			text.Count(years, "whole year"), p.Horizon)}
	}
	for from := first; ; from, _ = slices.BinarySearch(p.months, p.months[from]+1) {
		to, _ := slices.BinarySearch(p.months, p.months[from]+12*p.Horizon)
		if to > m.Periods() {
			return nil
		}
		p.spans = append(p.spans, span{from, to})
	}
}

// falls reports whether a flow on a schedule falls before period t of a replay.
func (p *planner) falls(s Schedule, from, t int) bool {
	dates := p.market.Dates
	switch {
	case t == from || s.unit == "daily" && dates == nil:
		return true
	case s.unit == "":
		return (t-from)%max(1, s.every) == 0
	case s.unit == "daily":
		return dates[t].YearDay() != dates[t-1].YearDay()
	case s.unit == "weekly":
		weeks := func(t int) int64 { return (dates[t].Unix() - dates[from].Unix()) / (7 * 86400) }
		return weeks(t) != weeks(t-1)
	case p.months[t] == p.months[t-1]:
		return false
	}
	unit, _ := s.calendarUnit()
	months := int(12 / unit.perYear)
	return (p.months[t]-p.months[from])/months != (p.months[t-1]-p.months[from])/months
}

// safeSchedule is when the safe rate is withdrawn, and how often that is in a year.
func (p *planner) safeSchedule() (_ Schedule, perYear float64) {
	s := Schedule{unit: "yearly"}
	if p.Withdrawal.Amount > 0 {
		s = p.Withdrawal.Every
	} else if p.WithdrawalShare.Amount > 0 {
		s = p.WithdrawalShare.Every
	}
	if unit, found := s.calendarUnit(); found && s.unit != "daily" {
		return s, unit.perYear
	} else if found {
		return s, min(365, p.market.PeriodsPerYear)
	}
	return s, p.market.PeriodsPerYear / float64(max(1, s.every))
}

// replay follows the plan over a span, and tells visit, if it is set, each period's balance.
func (p *planner) replay(r *Run, s span, visit func(account *account, t int)) Replay {
	account, lowest := p.open(r, s.from), math.Inf(1)
	safe, perYear := p.safeSchedule()
	growth, owed := 1.0, 0.0 // of 1 since the start, and what withdrawals of 1 take from the start
	for t := s.from; t < s.to; t++ {
		var falls [3]bool
		for k := range p.flows {
			falls[k] = p.flows[k].Amount > 0 && p.falls(p.flows[k].Every, s.from, t)
		}
		index := p.prices[t] / p.prices[s.from]
		if falls != [3]bool{} {
			if paid := account.pay(t, falls); falls[2] {
				lowest = min(lowest, paid.Withdrawal/index)
			}
		}
		if p.falls(safe, s.from, t) {
			owed += index / (growth * r.keptOfSale(t))
		}
		growth *= 1 + r.Returns[t]
		account.earn(t)
		if visit != nil {
			visit(&account, t)
		}
	}
	if math.IsInf(r.Path[s.to-1], -1) {
		owed = math.Inf(1)
	}
	if p.WithdrawalShare.Amount == 0 {
		lowest = math.NaN()
	}
	return Replay{
		From: s.from, To: s.to, Final: account.balance, RealFinal: account.real(s.to), Depleted: account.depleted, Lasted: !account.short,
		LowestWithdrawal: lowest, SafeRate: perYear / owed,
	}
}

func (p *planner) replays(r *Run) *Replays {
	if p.spans == nil {
		return nil
	}
	all := &Replays{Count: len(p.spans), LowestWithdrawal: math.Inf(1)}
	var finals []float64
	free, lasted := 0, 0
	for _, s := range p.spans {
		one := p.replay(r, s, nil)
		all.Starts, finals = append(all.Starts, one), append(finals, one.Worth())
		all.LowestWithdrawal = min(all.LowestWithdrawal, one.LowestWithdrawal)
		if one.Lasted {
			lasted++
		}
		if s.from >= free {
			all.Independent, free = all.Independent+1, s.to
		}
	}
	life := func(r Replay) int {
		if r.Lasted {
			return math.MaxInt
		}
		return p.months[r.Depleted] - p.months[r.From]
	}
	all.Worst = slices.MinFunc(all.Starts, func(a, b Replay) int {
		return cmp.Or(cmp.Compare(life(a), life(b)), cmp.Compare(a.Worth(), b.Worth()), cmp.Compare(a.SafeRate, b.SafeRate))
	})
	all.Tightest = slices.MinFunc(all.Starts, func(a, b Replay) int { return cmp.Compare(a.SafeRate, b.SafeRate) })
	slices.Sort(finals)
	all.Lasted, all.MedianFinal = float64(lasted)/float64(all.Count), (finals[(all.Count-1)/2]+finals[all.Count/2])/2
	return all
}

// ReplayBalances is the balance at the end of each period of one of a run's replays. With
// inflation, it is at the prices of the replay's start.
func (b *Backtest) ReplayBalances(r *Run, replay Replay) (balances []float64) {
	if !b.covers(r) || b.planner == nil || !slices.Contains(b.planner.spans, span{replay.From, replay.To}) {
		return nil
	}
	b.planner.replay(r, span{replay.From, replay.To}, func(p *account, t int) {
		balances = append(balances, p.balance*p.prices[p.from]/p.prices[t+1])
	})
	return balances
}
