package data

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/text"
)

// ExchangeRate is a column of a file of rates, as it was used.
type ExchangeRate struct {
	// Base and Quote are codes. The file gives the units of Quote that one unit of Base costs.
	Base, Quote string
	// First and Last are the rates at the start and at the end of the periods that needed it.
	First, Last float64
	Source      Source
	Reading     Reading
}

const (
	// mostLegs is how many rates may be multiplied to find one.
	mostLegs = 3
	// redenomination is a factor by which a rate seldom moves in a period, unless its unit changed.
	redenomination = 10
)

// exchangeRates are all the columns of the files of rates.
type exchangeRates struct {
	files   []string
	columns []*rateColumn
}

// leg is a rate on the way from one currency to another.
type leg struct {
	*rateColumn
	inverted bool
}

// pricePath is the price of one currency in another, at each moment of a timeline.
type pricePath struct {
	prices []float64
	// firstCovered is the first moment at which all of its rates have begun.
	firstCovered int
	rates        []ExchangeRate
	warnings     message.List
}

// price takes the shortest route whose rates cover the timeline.
func (r exchangeRates) price(of, in string, line moments) (pricePath, error) {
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
		return pricePath{}, fmt.Errorf("`Rates`, for %s in %s: %w", of, in, first)
	case len(r.files) == 0:
		return pricePath{}, fmt.Errorf("`Rates` is needed to turn %s into %s; give a file such as the ECB's eurofxref-hist.csv", of, in)
	}
	var known []string
	for _, column := range r.columns {
		known = append(known, column.base, column.quote)
	}
	return pricePath{}, fmt.Errorf("`Rates`: no rate leads from %s to %s in %s, where the currencies are %s; add a file that joins them",
		of, in, text.Few(r.files), text.List(slices.Compact(slices.Sorted(slices.Values(known)))))
}

// routes lists the ways of so many legs from the last currency visited to the goal.
func (r exchangeRates) routes(visited []string, goal string, legs int) (all [][]leg) {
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
func follow(route []leg, line moments) (pricePath, error) {
	path := pricePath{prices: slices.Repeat([]float64{1}, len(line.real))}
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
		covered, _ := slices.BinarySearch(line.real, q.times[0])
		path.firstCovered = max(path.firstCovered, covered)
		path.warnings = append(path.warnings, message.ListOf(q, q.Warnings)...)
		path.rates = append(path.rates, ExchangeRate{step.base, step.quote, rates[line.first], rates[line.last()], q.Source, q.Reading})
	}
	return path, nil
}

// warnOfRates tells of rates that come more seldom than the market's dates, or that leap.
func (q *quotes) warnOfRates(rates []float64, line moments) {
	if unit := q.paceWithin(line).Unit; unit > line.Unit && !q.hasEach(line) {
		q.warnf("is %s, and the market %s, so the currency's moves come late and all at once; give finer rates, or add --frequency %[1]s", unit, line.Unit)
	}
	for i := line.first; i < line.last(); i++ {
		if max(rates[i+1]/rates[i], rates[i]/rates[i+1]) > redenomination {
			q.warnf("%s goes from %.6g to %.6g by %s; check that the currency's unit did not change", q.Name, rates[i], rates[i+1], dayOf(line.real[i+1]))
			return
		}
	}
}

// warnOfUnused tells of the files that no conversion needed.
func (r exchangeRates) warnOfUnused(m *Market) {
	unused := slices.Clone(r.files)
	for _, conversion := range m.Changes.Conversions {
		for _, rate := range conversion.Rates {
			unused = slices.DeleteFunc(unused, func(file string) bool { return file == rate.Source.Name })
		}
	}
	if len(unused) > 0 {
		m.warnf("--rates %s has no effect, because no asset needs its rates", text.Few(unused))
	}
}
