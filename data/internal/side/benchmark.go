package side

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sort"
	"strings"
	"time"

	"github.com/bsm-backtest/backtest/data/internal/input"
	"github.com/bsm-backtest/backtest/data/internal/market"
	"github.com/bsm-backtest/backtest/data/internal/series"
	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/internal/timeline"
)

// Benchmark reads prices or returns to measure a market against.
func Benchmark(ctx context.Context, m *market.Market, file *Reader, column string) (*Series, error) {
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
	return onPeriodsOf(m, other, meaning)
}

// OfAsset lays a market of one asset on those of m's periods in which it is listed.
func OfAsset(m, asset *market.Market) (*Series, error) {
	name := asset.Assets[0]
	asset = asset.Cut(asset.Listings[0].From, asset.Listings[0].To)
	asset.Sources = []input.Source{{Name: name}}
	from, to := periodsWithin(m, asset)
	if from >= to {
		return nil, fmt.Errorf("%s is listed in none of the market's periods", text.Quote(name))
	}
	if !m.Dated() {
		first := m.Skipped + from - asset.Skipped
		asset = asset.Cut(first, first+to-from)
	}
	s, err := onPeriodsOf(m.Cut(from, to), asset, "an asset that is left out of the market, and is never bought")
	if err != nil {
		return nil, err
	}
	s.Late, s.Early = from, m.Periods-to
	still := func(periods int) []float64 { return slices.Repeat([]float64{1}, periods) }
	s.Growth = market.Growth{Own: slices.Concat(still(s.Late), s.Growth.Own, still(s.Early))}
	return s, nil
}

// periodsWithin encloses the periods of m that another market covers: from ≤ t < to.
func periodsWithin(m, other *market.Market) (from, to int) {
	if !m.Dated() || !other.Dated() {
		return max(0, other.Skipped-m.Skipped), min(m.Periods, other.Skipped+other.Periods-m.Skipped)
	}
	const holidays = 4 * 24 * time.Hour // by which the ends of two calendars' periods may differ
	line, own := m.Timeline(), other.Timeline()
	start, end := own.Period(0).Start, own.Period(other.Periods-1).End
	if own.Unit() >= timeline.Week {
		start = start.Add(-holidays)
	}
	if line.Unit() >= timeline.Week {
		end = end.Add(holidays)
	}
	from = sort.Search(m.Periods, func(t int) bool { return !line.Period(t).Start.Before(start) })
	return from, sort.Search(m.Periods, func(t int) bool { return line.Period(t).End.After(end) })
}

// onPeriodsOf lays a market of one asset on all of m's periods.
func onPeriodsOf(m, other *market.Market, meaning string) (*Series, error) {
	q := levelsOf(other)
	q.Reading.Meaning, q.Currency = meaning, other.Listings[0].Currency
	if !m.Dated() || !other.Dated() {
		return rowByRow(m, q, other)
	}
	line := momentsOf(m)
	if err := q.checkBenchmarkPace(line); err != nil {
		return nil, err
	}
	return growthOfLevels(m, q, line)
}

func inWords(kind series.Kind) string {
	switch kind {
	case series.Percent:
		return "returns in percent"
	case series.Log:
		return "log returns"
	}
	return string(kind)
}

// isFrenchMarket knows Mkt-RF also as programs spell it: Mkt.RF, mkt_rf, mktrf.
func isFrenchMarket(name string) bool {
	return strings.EqualFold(strings.NewReplacer("-", "", "_", "", ".", "", " ", "").Replace(name), "MktRF")
}

// withFrenchRate turns returns above the bill's into whole returns.
func withFrenchRate(ctx context.Context, file *Reader, excess *market.Market) (*market.Market, error) {
	name := excess.Assets[0]
	both, err := file.market(ctx, excess.Sources[0].Kind, name, frenchRate)
	if err != nil {
		return nil, fmt.Errorf("%w. %s is the market's return less the bill's, so the file needs its column RF too",
			err, name)
	}
	whole := *both
	whole.Assets, whole.Relatives = []string{name + " + " + both.Assets[1]}, make([]float64, both.Periods)
	for t := range whole.Relatives {
		whole.Relatives[t] = both.Row(t)[0] + both.Row(t)[1] - 1
		if !both.Listings[0].Listed(t) || !both.Listings[1].Listed(t) || whole.Relatives[t] < 0 {
			return nil, input.Errorf(file.path, "%s and RF do not add up to a return for %s; both need a value",
				name, both.When(t))
		}
	}
	said := message.New("%s is the market's return less the bill's, so the file's RF was added back", name)
	whole.Sources = excess.Sources
	whole.Warnings = append(slices.Clip(excess.Warnings), message.InFile(file.path, said))
	return &whole, nil
}

// checkBenchmarkPace refuses a benchmark that is coarser than the market, and warns where the
// dates of the two may not mean the same.
func (q *quotes) checkBenchmarkPace(line moments) error {
	unit, own := q.paceWithin(line).Unit, line.times[line.first:]
	switch {
	case unit > line.Unit && !q.hasEach(line):
		return input.Errorf(q.Source.Name, "is %s, and the market %s; add %s",
			unit, line.Unit, message.Setting("Frequency").To(unit))
	case unit == line.Unit && line.cutShort:
		q.warnf("is %s, so the market's last period, which ends on %s, was compared with its whole %s; "+
			"end with a whole one (%s)", unit, dayOf(line.times[line.last()]), unit.Noun(), message.Setting("To"))
	case unit >= timeline.Month && line.cutShort && !unit.Closes(line.times[line.last()]):
		q.warnf("is %s, so it lacks the market's last days, up to %s; end with a whole %s (%s)",
			unit, dayOf(line.times[line.last()]), unit.Noun(), message.Setting("To"))
	case unit < min(line.Unit, timeline.Month) && line.Opened == timeline.None && nearlyOpen(own, line.Unit):
		q.warnf("the market's dates come early in each %s, such as %s, "+
			"and were matched with this file's quotes of those days; if each stands for its whole %[1]s, "+
			"date it at the end", line.Unit.Noun(), dayOf(own[1]))
	}
	return nil
}

// hasEach reports whether the series has a value in each of the market's periods.
func (q *quotes) hasEach(line moments) bool {
	k := 0
	for i := line.first; i < line.last(); i++ {
		for k < len(q.times) && q.times[k] <= line.times[i] {
			k++
		}
		if k == len(q.times) || q.times[k] > line.times[i+1] {
			return false
		}
	}
	return true
}

// nearlyOpen reports whether several dates, the last apart, all lie in the first days of a unit.
func nearlyOpen(dates []int64, unit timeline.Unit) bool {
	firstDays := timeline.Nearby
	if unit == timeline.Week {
		firstDays = 2 * timeline.OneDay
	}
	for _, date := range dates[1 : len(dates)-1] {
		if date-unit.Start(date) >= firstDays {
			return false
		}
	}
	return unit >= timeline.Week && len(dates) > 3
}

// growthOfLevels cuts the logarithms of levels, which are no coarser than m, into m's periods.
func growthOfLevels(m *market.Market, q *quotes, line moments) (*Series, error) {
	if pace := q.paceWithin(line); line.Opened == timeline.Week && pace.Unit <= timeline.Day && pace.weekends {
		line = line.onSundays(m)
	}
	logs, err := q.align(line, sameClose)
	if err != nil {
		return nil, err
	}
	growth := make([]float64, len(line.startOf))
	for t, start := range line.startOf {
		growth[t] = 1 // once all is lost
		if !math.IsInf(logs[start], -1) {
			growth[t] = math.Exp(logs[start+1] - logs[start])
		}
	}
	q.Growth = m.Split(growth)
	return &q.Series, nil
}

// rowByRow joins a one-asset market to m where one of them has no dates. It has a row for each of m's
// periods, or for each period of m's input.
func rowByRow(m *market.Market, q *quotes, other *market.Market) (*Series, error) {
	switch end := m.Skipped + m.Periods; other.Periods {
	case m.Periods:
		q.Growth.Own = other.Relatives
	case m.InputPeriods:
		q.Growth = m.Split(other.Relatives[m.Skipped-m.EarlierPeriods() : end : end])
	default:
		return nil, input.Errorf(q.Source.Name, "has %s and the market %d; without dates in both, "+
			"they need the same number", text.Count(other.Periods, "period"), max(m.Periods, m.InputPeriods))
	}
	return &q.Series, nil
}
