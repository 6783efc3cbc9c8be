package calendar

import (
	"fmt"
	"slices"

	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/internal/timeline"
)

// longStretch is the least time without a row that gets a warning.
const longStretch = 45 * timeline.OneDay

// warnOfSpacing speaks up when no one number of periods a year fits the dates.
func (b *builder) warnOfSpacing() {
	dates := b.dates[max(1, b.wanted-1):]
	if b.Common {
		dates = b.dates[max(1, b.at(b.Starts[0])) : b.at(b.Ends[len(b.Ends)-1])+1]
	}
	if b.LastFraction > 0 && len(dates) > 0 { // a period that is cut short says nothing of the others
		dates = dates[:len(dates)-1]
	}
	effect := message.New("annual figures use one rate for all periods (%s, %s, %s)",
		message.Setting("From"), message.Setting("To"), message.Setting("PeriodsPerYear"))
	if stretches := emptyStretches(dates); len(stretches) > 0 {
		b.warnf("%s; check the dates, since %v", text.Few(stretches), effect)
	} else if change := changeOfSpacing(b.Ends); change != "" {
		b.warnf("the spacing changes: %s; %v, or %s evens it out", change, effect, message.Setting("Frequency"))
	}
}

// emptyStretches describes the steps that are long, and far longer than those around them.
func emptyStretches(dates []int64) (found []string) {
	const around = 4
	for i := 1; i < len(dates); i++ {
		step := dates[i] - dates[i-1]
		if step <= longStretch {
			continue
		}
		usual := 0.0
		for _, side := range [][]int64{dates[max(0, i-1-around):i], dates[i:min(len(dates), i+1+around)]} {
			if len(side) > 2 || len(side) == 2 && len(dates) <= around {
				usual = max(usual, timeline.MedianStep(side))
			}
		}
		if usual == 0 || float64(step) <= 2.5*usual {
			continue
		}
		from, to := timeline.Format(timeline.Midnight(dates[i-1])), timeline.Format(timeline.Midnight(dates[i]))
		switch i {
		case len(dates) - 1:
			found = append(found, fmt.Sprintf("the row dated %s stands alone, after %s", to, from))
		case 1:
			found = append(found, fmt.Sprintf("the row dated %s stands alone, before %s", from, to))
		default:
			found = append(found, fmt.Sprintf("there is no row between %s and %s", from, to))
		}
	}
	return found
}

// changeOfSpacing describes the first change of frequency, or else a year with far more
// periods than another, as when a market with weekends is joined by one without.
func changeOfSpacing(dates []int64) string {
	const block = 12
	var before timeline.Unit
	for i := 0; i+block < len(dates); i += block {
		now := timeline.UnitOf(timeline.MedianStep(dates[i : i+block+1]))
		if i > 0 && now != before {
			return fmt.Sprintf("%s before about %s, then %s", before, timeline.Format(timeline.Midnight(dates[i])), now)
		}
		before = now
	}

	var counts, starts []int
	for i := 0; dates[i]+int64(timeline.OneYear) <= dates[len(dates)-1]; {
		next, _ := slices.BinarySearch(dates, dates[i]+int64(timeline.OneYear))
		counts, starts, i = append(counts, next-i), append(starts, i), next
	}
	if len(counts) < 2 {
		return ""
	}
	least, most := slices.Min(counts), slices.Max(counts)
	if most < 100 || float64(most) < 1.3*float64(least) {
		return ""
	}
	from := func(count int) string {
		return timeline.Format(timeline.Midnight(dates[starts[slices.Index(counts, count)]]))
	}
	return fmt.Sprintf("%s in the year from %s, but %s in that from %s",
		text.Count(most, "period"), from(most), text.Grouped(least), from(least))
}
