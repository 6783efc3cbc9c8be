package side

import (
	"context"
	"math"
	"slices"
	"time"

	"github.com/bsm-backtest/backtest/data/internal/input"
	"github.com/bsm-backtest/backtest/data/internal/market"
	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/timeline"
)

// Account is that of package data.
type Account struct {
	Series
	Opened, Closed time.Time
	Start, Final   float64
	Payments       []Payment
	// Currency is the mark of its balances, or empty.
	Currency string
}

// Payment is that of package data.
type Payment struct {
	Date                time.Time
	Deposit, Withdrawal float64
	Period              int
	Remaining           float64
}

// ReadAccount reads an account's balances and payments, and brings its growth onto a market's periods.
func ReadAccount(ctx context.Context, m *market.Market, file *Reader) (*Account, error) {
	r, err := readRecord(ctx, file)
	if err != nil {
		return nil, err
	}
	if !m.Dated() {
		return nil, input.Errorf(file.path, "it and the market both need dates")
	}
	balances, err := r.levels()
	if err != nil {
		return nil, err
	}
	line := momentsOf(m)
	if err := r.checkBenchmarkPace(line); err != nil {
		return nil, err
	}
	if _, err := growthOfLevels(m, &r.quotes, line); err != nil {
		return nil, err
	}
	// Aligning the balances' own numbers tells which of them each moment has.
	numbered := quotes{times: r.times}
	for k := range r.times {
		numbered.values = append(numbered.values, float64(k))
	}
	matched, err := numbered.align(line, sameClose)
	if err != nil {
		return nil, err
	}
	first, last := int(matched[line.first]), int(matched[line.last()])
	if first == last {
		return nil, r.tooShort(line)
	}
	a := &Account{
		Series: r.Series, Currency: r.currency, Start: balances[first], Final: balances[last],
		Opened: timeline.Time(r.times[first]), Closed: timeline.Time(r.times[last]),
	}
	// A period starts and ends on the dates of its balances, or where it has none on the market's.
	edges := slices.Clone(line.times)
	for i := line.first; i <= line.last(); i++ {
		if isNew := i == line.first || matched[i] != matched[i-1]; isNew {
			edges[i] = r.times[int(matched[i])]
		}
	}
	a.warnOfDates(edges, line)
	a.placePayments(r.days, edges, line.startOf[line.earlier:])
	return a, nil
}

// warnOfDates says if the balances are often of other days than the market's prices. Dates that stand for
// their whole unit in the market may do so in the account too.
func (a *Account) warnOfDates(edges []int64, line moments) {
	apart, example := 0, 0
	for i := line.first; i <= line.last(); i++ {
		if days := timeline.Midnight(edges[i]) - timeline.Midnight(line.times[i]); max(days, -days) > timeline.Nearby {
			apart, example = apart+1, i
		}
	}
	if line.Opened == timeline.None && 10*apart > line.last()-line.first {
		a.Warnings = append(a.Warnings, input.Errorf(a.Source.Name, "its balances are of other days than the prices: "+
			"that of %s was set beside those of %s, which blurs each comparison; give balances from the ends of the "+
			"market's periods", dayOf(edges[example]), dayOf(line.times[example])))
	}
}

// placePayments gives each payment after the first balance, and up to the last, its period.
func (a *Account) placePayments(days []recordDay, edges []int64, startOf []int) {
	t := 0
	for _, day := range days {
		isWithin := day.time > a.Opened.UnixMicro() && day.time <= a.Closed.UnixMicro()
		if !isWithin || day.in == 0 && day.out == 0 {
			continue
		}
		for t < len(startOf)-1 && day.time > edges[startOf[t]+1] {
			t++
		}
		remaining := shareAfter(day.time, edges[startOf[t]], edges[startOf[t]+1])
		a.Payments = append(a.Payments, Payment{timeline.Time(day.time), day.in, day.out, t, remaining})
	}
}

// shareAfter is the share of the time from start to end that comes after a moment.
func shareAfter(moment, start, end int64) float64 {
	if moment >= end {
		return 0
	}
	return min(1, float64(end-moment)/float64(max(1, end-start)))
}

// levels gives the record's quotes the logarithm of its growth up to each balance, and returns those balances.
func (r *record) levels() (balances []float64, _ error) {
	var changes, gains float64 // sums of squares
	from, empty := 0, 0
	for to, day := range r.days {
		if math.IsNaN(day.balance) {
			continue
		}
		level := 0.0
		if balances != nil {
			before := r.days[from]
			gain, invested := gainAndInvested(r.days[from : to+1])
			switch {
			case invested == 0 && gain == 0:
				empty++
			case !(invested > 0) || gain < -invested*(1+1e-12):
				return nil, r.errorOn(day, "a balance of %.2f cannot follow one of %.2f and the payments since; "+
					"%s", day.balance, before.balance, paymentAdvice)
			default:
				level = math.Log1p(max(-1, gain/invested))
			}
			level += r.values[len(r.values)-1]
			change := day.balance - before.balance
			changes, gains = changes+change*change, gains+gain*gain
			if lostAll := math.IsInf(level, -1) && day.balance == 0; lostAll && before.balance > 0 {
				r.warnf("the balance falls to 0 on %s, which counts as a loss of everything; if the money was "+
					"taken out, add that as a payment", dayOf(day.time))
			}
		}
		r.times, r.values, balances = append(r.times, day.time), append(r.values, level), append(balances, day.balance)
		from = to
	}
	if len(balances) < 2 {
		return nil, input.Errorf(r.Source.Name, "has fewer than two balances, so it shows no growth")
	}
	if gains > 1.5*changes {
		r.warnf("the balance does not move with the payments; %s", paymentAdvice)
	}
	if empty > 0 {
		r.warnf("the account was empty before %d of its balances, and that time counts as no gain and no loss", empty)
	}
	if slices.ContainsFunc(r.days[from+1:], func(day recordDay) bool { return day.in != day.out }) {
		r.warnf("the payments after the last balance, of %s, were left out", dayOf(r.days[from].time))
	}
	r.Reading.cover(r.times)
	return balances, nil
}

const paymentAdvice = "check that each payment is its own date's and no running total, that it is in that " +
	"date's balance, and that money paid in is above zero"

// gainAndInvested applies the modified Dietz method to the days from one balance to the next: the gain
// is earned by the first balance, and by each payment for the share of the time that follows it.
func gainAndInvested(days []recordDay) (gain, invested float64) {
	first, last := days[0], days[len(days)-1]
	gain, invested = last.balance-first.balance, first.balance
	for _, day := range days[1:] {
		gain -= day.in - day.out
		invested += (day.in - day.out) * shareAfter(day.time, first.time, last.time)
	}
	if opens := invested == 0 && gain != 0; opens { // only the last date's deposit can have earned it
		invested = last.in
	}
	return gain, invested
}

func (r *record) errorOn(day recordDay, format string, args ...any) error {
	problem := message.New("line %d (%s): %w", day.line, dayOf(day.time), message.New(format, args...))
	return message.InFile(r.Source.Name, problem.OnLine(day.line))
}
