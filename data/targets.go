package data

import (
	"context"

	"github.com/bsm-backtest/backtest/data/internal/side"
	"github.com/bsm-backtest/backtest/internal/message"
)

// Targets are weights to buy in some of a market's periods.
type Targets struct {
	// Rows ascend by period.
	Rows     []Target
	Source   Source
	Reading  Reading
	Warnings []string
	messages
}

// Target has a weight for each of the market's assets. What they fall short of 1 is cash.
type Target struct {
	// Period may be the one after the last.
	Period  int
	Weights []float64
	// Line is the row's line in its file, or zero.
	Line int
}

// LoadTargets reads dated weights, wide or long, as shares or percentages. A row counts from its
// date as written, and is bought for the first period that really starts on or after that. In weekly
// or coarser data, a row dated at most four days after a period's end counts as dated then. A missing
// weight is zero, so a row without any is a move to cash. The options apply as for a [Series].
func (m *Market) LoadTargets(ctx context.Context, path string, options Options) (*Targets, error) {
	file, err := side.NewReader(path, options.plain())
	if err != nil {
		return nil, err
	}
	t, err := side.ReadTargets(ctx, m.plain(), file, options.SignedWeights)
	if err != nil {
		return nil, err
	}
	rows := each(t.Rows, func(row side.Target) Target { return Target(row) })
	out := &Targets{Rows: rows, Source: exportSource(t.Source), Reading: Reading(t.Reading)}
	message.Add(out, &out.Warnings, t.Warnings...)
	return out, nil
}
