package side

import (
	"cmp"
	"slices"

	"github.com/bsm-backtest/backtest/data/internal/input"
	"github.com/bsm-backtest/backtest/data/internal/market"
	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/text"
)

// ExchangeRate is a column of a file of rates as it was used, as in package data.
type ExchangeRate struct {
	Base, Quote string
	First, Last float64
	Source      input.Source
	Reading     Reading
}

const (
	// mostLegs is how many rates may be multiplied to find one.
	mostLegs = 3
	// redenomination is a factor by which a rate seldom moves in a period, unless its unit changed.
	redenomination = 10
)

// ExchangeRates are all the columns of the files of rates.
type ExchangeRates struct {
	files   []string
	columns []*rateColumn
}

// leg is a rate on the way from one currency to another.
type leg struct {
	*rateColumn
	inverted bool
}

// Price is that of one currency in another, over some of a market's periods and all before them.
type Price struct {
	// FirstCovered is the first period at whose start all the rates have begun.
	FirstCovered int
	Rates        []ExchangeRate
	Warnings     message.List

	line   moments
	prices []float64 // at each moment
}

// Growth is by how much the price grows in a period.
func (p Price) Growth(t int) float64 { return p.After(t) / p.prices[p.line.startOf[p.line.earlier+t]] }

// After is the price at the end of a period.
func (p Price) After(t int) float64 { return p.prices[p.line.startOf[p.line.earlier+t]+1] }

// Price takes the shortest route whose rates cover the periods from ≤ t < to.
func (r ExchangeRates) Price(of, in string, m *market.Market, from, to int) (Price, error) {
	line := momentsOf(m).between(from, to)
	var first error
	for legs := 1; legs <= mostLegs; legs++ {
		for _, route := range r.routes([]string{of}, in, legs) {
			path, err := follow(route, line)
			if err == nil {
				return path, nil
			}
			first = cmp.Or(first, err)
		}
	}
	switch {
	case first != nil:
		return Price{}, message.Errorf("%s, for %s in %s: %w", message.Setting("Rates"), of, in, first)
	case len(r.files) == 0:
		return Price{}, message.Errorf("%s is needed to turn %s into %s; give a file such as the ECB's "+
			"eurofxref-hist.csv", message.Setting("Rates"), of, in)
	}
	var known []string
	for _, column := range r.columns {
		known = append(known, column.base, column.quote)
	}
	return Price{}, message.Setting("Rates").Errorf("no rate leads from %s to %s in %s, where the currencies are %s; "+
		"add a file that joins them",
		of, in, text.Few(r.files), text.List(slices.Compact(slices.Sorted(slices.Values(known)))))
}

// routes lists the ways of so many legs from the last currency visited to the goal.
func (r ExchangeRates) routes(visited []string, goal string, legs int) (all [][]leg) {
	here := visited[len(visited)-1]
	for _, column := range r.columns {
		step, next := leg{rateColumn: column}, column.quote
		if column.quote == here {
			step.inverted, next = true, column.base
		} else if column.base != here {
			continue
		}
		switch {
		case next == goal && legs == 1:
			all = append(all, []leg{step})
		case next != goal && legs > 1 && !slices.Contains(visited, next):
			for _, rest := range r.routes(append(slices.Clip(visited), next), goal, legs-1) {
				all = append(all, append([]leg{step}, rest...))
			}
		}
	}
	return all
}

// follow multiplies the rates of a route.
func follow(route []leg, line moments) (Price, error) {
	path := Price{FirstCovered: -line.earlier, line: line, prices: slices.Repeat([]float64{1}, len(line.times))}
	for _, step := range route {
		q, err := step.quotes()
		if err != nil {
			return path, err
		}
		rates, err := q.align(line, lastKnown)
		if err != nil {
			return path, err
		}
		q.warnOfRates(rates, line)
		for i, rate := range rates {
			if step.inverted {
				path.prices[i] /= rate
			} else {
				path.prices[i] *= rate
			}
		}
		path.FirstCovered = max(path.FirstCovered, line.firstStartingFrom(q.times[0]))
		path.Warnings = append(path.Warnings, q.Warnings...)
		path.Rates = append(path.Rates,
			ExchangeRate{step.base, step.quote, rates[line.first], rates[line.last()], q.Source, q.Reading})
	}
	return path, nil
}

// warnOfRates tells of rates that come more seldom than the market's dates, or that leap.
func (q *quotes) warnOfRates(rates []float64, line moments) {
	if unit := q.paceWithin(line).Unit; unit > line.Unit && !q.hasEach(line) {
		q.warnf("is %s, and the market %s, so the currency's moves come late and all at once; give finer rates, "+
			"or add %s", unit, line.Unit, message.Setting("Frequency").To(unit))
	}
	for i := line.first; i < line.last(); i++ {
		if max(rates[i+1]/rates[i], rates[i]/rates[i+1]) > redenomination {
			q.warnf("%s goes from %.6g to %.6g by %s; check that the currency's unit did not change",
				q.Name, rates[i], rates[i+1], dayOf(line.times[i+1]))
			return
		}
	}
}

// Files are the names of the files that were read.
func (r ExchangeRates) Files() []string { return slices.Clone(r.files) }
