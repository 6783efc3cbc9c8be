package data

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/bsm-backtest/backtest/data/internal/calendar"
	"github.com/bsm-backtest/backtest/data/internal/parse"
	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/text"
)

// LoadBenchmark reads prices or returns, as [Load] does, to measure a market against. Each period
// ends at the last quote on or before its real end. Monthly or coarser quotes go by their month,
// quarter or year, and weekly ones beside a weekly market by their week. Kenneth French's Mkt-RF
// gets the file's RF added back. See [Series] for the column and the options.
func (m *Market) LoadBenchmark(ctx context.Context, path, column string, options Options) (*Series, error) {
	file, err := newSideReader(path, options)
	if err != nil {
		return nil, err
	}
	other, err := file.market(ctx, "", only(column)...)
	if err != nil {
		return nil, err
	}
	meaning := fmt.Sprintf("the %s of a benchmark, which is never bought", inWords(other.Sources[0].Kind))
	if isFrenchMarket(other.Assets[0]) {
		other, err = withFrenchRate(ctx, file, other)
		meaning = "the market's returns less the bill's, with the file's RF added back"
	}
	if err != nil {
		return nil, err
	}
	q := levelsOf(other)
	q.Reading.Meaning = meaning
	if m.Dates == nil || other.Dates == nil {
		return m.rowByRow(q, other)
	}
	if err := q.checkBenchmarkPace(m.timeline()); err != nil {
		return nil, err
	}
	return m.growthOfLevels(q)
}

func inWords(kind Kind) string {
	switch kind {
	case Percent:
		return "returns in percent"
	case Log:
		return "log returns"
	}
	return string(kind)
}

// isFrenchMarket knows Mkt-RF also as programs spell it: Mkt.RF, mkt_rf, mktrf.
func isFrenchMarket(name string) bool {
	return strings.EqualFold(strings.NewReplacer("-", "", "_", "", ".", "", " ", "").Replace(name), "MktRF")
}

// withFrenchRate turns returns above the bill's into whole returns.
func withFrenchRate(ctx context.Context, file *sideReader, excess *Market) (*Market, error) {
	name := excess.Assets[0]
	both, err := file.market(ctx, excess.Sources[0].Kind, name, frenchRate)
	if err != nil {
		return nil, fmt.Errorf("%w. %s is the market's return less the bill's, so the file needs its column RF too", err, name)
	}
	whole := *both
	whole.Assets, whole.Relatives = []string{name + " + " + both.Assets[1]}, make([]float64, both.Periods())
	for t := range whole.Relatives {
		whole.Relatives[t] = both.Row(t)[0] + both.Row(t)[1] - 1
		if !both.Listings[0].Listed(t) || !both.Listings[1].Listed(t) || whole.Relatives[t] < 0 {
			return nil, fmt.Errorf("%s: %s and RF do not add up to a return for %s; both need a value", file.path, name, both.when(t))
		}
	}
	said := message.New("%s is the market's return less the bill's, so the file's RF was added back", name)
	whole.Sources, whole.Warnings, whole.messages = excess.Sources, slices.Clip(excess.Warnings), excess.messages
	message.Add(&whole, &whole.Warnings, message.InFile(file.path, said))
	return &whole, nil
}

// checkBenchmarkPace refuses a benchmark that is coarser than the market, and warns where the
// dates of the two may not mean the same.
func (q *quotes) checkBenchmarkPace(line moments) error {
	unit, own := q.paceWithin(line).Unit, line.written[line.first:]
	switch {
	case unit > line.Unit && !q.hasEach(line):
		return fmt.Errorf("%s: is %s, and the market %s; add `Frequency` %[2]s", q.Source.Name, unit, line.Unit)
	case unit == line.Unit && line.cutShort:
		q.warnf("is %s, so the market's last period, which ends on %s, was compared with its whole %s; end with a whole one (--to)",
			unit, dayOf(line.real[line.last()]), unit.Noun())
	case unit >= calendar.Month && line.cutShort && !unit.Closes(line.real[line.last()]):
		q.warnf("is %s, so it lacks the market's last days, up to %s; end with a whole %s (--to)", unit, dayOf(line.real[line.last()]), unit.Noun())
	case unit < min(line.Unit, calendar.Month) && line.Opened == calendar.None && nearlyOpen(own, line.Unit):
		q.warnf("the market's dates come early in each %s, such as %s, and were matched with this file's quotes of those days; "+
			"if each stands for its whole %[1]s, date it at the end", line.Unit.Noun(), dayOf(own[1]))
	}
	return nil
}

// hasEach reports whether the series has a value in each of the market's periods.
func (q *quotes) hasEach(line moments) bool {
	k := 0
	for i := line.first; i < line.last(); i++ {
		for k < len(q.times) && q.times[k] <= line.real[i] {
			k++
		}
		if k == len(q.times) || q.times[k] > line.real[i+1] {
			return false
		}
	}
	return true
}

// nearlyOpen reports whether several dates, the last apart, all lie in the first days of a unit.
func nearlyOpen(dates []int64, unit calendar.Unit) bool {
	firstDays := calendar.Nearby
	if unit == calendar.Week {
		firstDays = 2 * parse.Day
	}
	for _, date := range dates[1 : len(dates)-1] {
		if date-unit.Start(date) >= firstDays {
			return false
		}
	}
	return unit >= calendar.Week && len(dates) > 3
}

// growthOfLevels cuts the logarithms of levels, which are no coarser than m, into m's periods.
func (m *Market) growthOfLevels(q *quotes) (*Series, error) {
	logs, err := q.align(m.timeline(), sameClose)
	if err != nil {
		return nil, err
	}
	growth := make([]float64, len(logs)-1)
	for t := range growth {
		growth[t] = 1 // once all is lost
		if !math.IsInf(logs[t], -1) {
			growth[t] = math.Exp(logs[t+1] - logs[t])
		}
	}
	q.setGrowth(m, growth)
	return &q.Series, nil
}

// rowByRow joins a one-asset market to m where one of them has no dates.
func (m *Market) rowByRow(q *quotes, other *Market) (*Series, error) {
	if other.Periods() != m.Periods() {
		return nil, fmt.Errorf("%s: has %s and the market %d; without dates in both, they need the same number",
			q.Source.Name, text.Count(other.Periods(), "period"), m.Periods())
	}
	q.Growth = other.Relatives
	return &q.Series, nil
}
