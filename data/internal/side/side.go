// Package side reads the files that go beside a market, and brings each onto that market's periods:
// benchmarks, rates of interest, price indices, exchange rates and target weights.
package side

import (
	"context"
	"math"
	"time"

	"github.com/bsm-backtest/backtest/data/internal/input"
	"github.com/bsm-backtest/backtest/data/internal/market"
	"github.com/bsm-backtest/backtest/internal/message"
)

// Series is the growth of something that is no asset, as in package data.
type Series struct {
	Name        string
	Growth      market.Growth
	Source      input.Source
	Reading     Reading
	Warnings    message.List
	Late, Early int
	Currency    string
}

// Reading is how a file was understood, as in package data.
type Reading struct {
	Columns     []string
	Meaning     string
	First, Last time.Time
}

// Loader reads one kind of series. The column's name may be empty if the file has only one.
type Loader func(ctx context.Context, m *market.Market, file *Reader, column string) (*Series, error)

// shortenLast gives a last period that was cut short its fraction of a whole one's growth.
func (s *Series) shortenLast(m *market.Market) {
	if last := m.Periods - 1; m.EndsShort() {
		s.Growth.Own[last] = math.Pow(s.Growth.Own[last], m.LastFraction)
	}
}

// needDates returns an error unless both a series and the market have dates.
func needDates(m *market.Market, q *quotes) error {
	if q.times == nil || !m.Dated() {
		return input.Errorf(q.Source.Name, "it and the market both need dates; without them give one rate, such as 3%%")
	}
	return nil
}
