package main

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync/atomic"
	"time"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/parallel"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/portfolio"
	"github.com/bsm-backtest/backtest/portfolio/strategy"
)

// slow is where a strategy that was asked for by name gets a warning.
const slow = time.Minute

// patience is the most that -s all waits for one strategy: more on a larger market.
func patience(m *data.Market) time.Duration {
	return min(slow, max(10*time.Second, time.Duration(len(m.Relatives))*20*time.Microsecond))
}

// withoutSlow leaves out what only -s all asked for and would hold it up. Of others it warns.
func (s *session) withoutSlow(b *portfolio.Backtest, entries []portfolio.Entry) []portfolio.Entry {
	return slices.DeleteFunc(entries, func(entry portfolio.Entry) bool {
		estimate := strategy.Estimate(b, entry)
		if estimate < patience(b.Market) || !s.onlyByAll(entry) {
			s.warnIfSlow(entry.Name, estimate)
			return false
		}
		b.Market.Warnings = append(b.Market.Warnings, fmt.Sprintf("left out %s, which may take some %s here; to wait, add -s %[1]s", entry.Name, roughly(estimate)))
		return true
	})
}

func roughly(d time.Duration) string {
	if d < 100*time.Second {
		return text.Count(int(d.Round(5*time.Second).Seconds()), "second")
	}
	return text.Count(int(d.Round(time.Minute).Minutes()), "minute")
}

// warnIfSlow speaks at once, while the run can still be stopped.
func (s *session) warnIfSlow(name string, estimate time.Duration) {
	if estimate >= slow {
		s.progress.Clear()
		s.Warn(fmt.Sprintf("%s may take some %s on this many periods; --from or --frequency makes them fewer", name, roughly(estimate)))
	}
}

// runAll runs the entries. One that only -s all asked for, and that refuses the market, is
// left out with a warning.
func (s *session) runAll(ctx context.Context, b *portfolio.Backtest, entries []portfolio.Entry) ([]*portfolio.Run, error) {
	runs, refusals := make([]*portfolio.Run, len(entries)), make([]error, len(entries))
	err := parallel.For(len(entries), func(i int) (err error) {
		runs[i], err = b.Run(ctx, entries[i])
		if _, refused := errors.AsType[*portfolio.SettingError](err); refused && s.onlyByAll(entries[i]) {
			refusals[i], err = err, nil
		}
		return err
	})
	for _, refusal := range refusals {
		if refusal != nil {
			b.Market.Warnings = append(b.Market.Warnings, "left out "+refusal.Error())
		}
	}
	return slices.DeleteFunc(runs, func(r *portfolio.Run) bool { return r == nil }), err
}

func (s *session) onlyByAll(entry portfolio.Entry) bool {
	return text.Index(s.strategies, "all") >= 0 && !slices.Contains(s.strategies, entry.Name)
}

// watchRuns shows the progress of that many runs.
func (s *session) watchRuns(b *portfolio.Backtest, runs int) {
	var done atomic.Int64
	b.Settings.Progress = func(periods int) {
		s.progress.Show("Running the strategies", int(done.Add(int64(periods))), runs*b.Market.Periods())
	}
}
