package analysis

import (
	"fmt"
	"math"
	"time"

	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/internal/timeline"
	"github.com/bsm-backtest/backtest/portfolio"
)

// AskedEpisode is an episode of package reports.
type AskedEpisode struct {
	Name                 string
	From, To             time.Time
	FromPeriod, ToPeriod int
}

// Episode is some periods with a name. It has none if the market lacks them.
type Episode struct {
	Name string
	timeline.Span
}

// IsEmpty reports whether it has no periods.
func (e Episode) IsEmpty() bool { return e.From >= e.To }

// EpisodeResult is how a run did in an episode. It is NaN for an empty one, and after a ruin.
type EpisodeResult struct{ Return, MaxDrawdown float64 }

// AddEpisodes measures each run in some episodes, or without any in the benchmark's deepest falls.
func (r *Result) AddEpisodes(asked []AskedEpisode) {
	r.EpisodesAreAsked = len(asked) > 0
	for _, e := range asked {
		r.Episodes = append(r.Episodes, Episode{e.Name, r.spanOf(e)})
	}
	if !r.EpisodesAreAsked && r.Benchmark != nil {
		for k, fall := range r.Benchmark.WorstDrawdowns(mostDrawdowns) {
			span := timeline.Span{From: fall.Peak + 1, To: fall.Trough + 1}
			r.Episodes = append(r.Episodes, Episode{fmt.Sprint("fall ", k+1), span})
		}
	}
	for run, figures := range r.Figures {
		for _, e := range r.Episodes {
			figures.Episodes = append(figures.Episodes, measureEpisode(run, e))
		}
	}
}

// spanOf finds an episode's periods, and warns if the market lacks some of them.
func (r *Result) spanOf(e AskedEpisode) timeline.Span {
	l := r.Timeline
	s := timeline.Span{From: e.FromPeriod - l.Skipped, To: e.ToPeriod - l.Skipped}
	startsEarlier, endsLater := s.From < 0, s.To > l.Periods
	if l.Dated() {
		from, to := justAfter(e.From), justAfter(e.To)
		s = timeline.Span{From: l.FirstEndingFrom(from), To: l.FirstEndingFrom(to)}
		startsEarlier, endsLater = !l.Opening().Before(from), l.ComingClose().Before(to)
	}
	s.To = min(s.To, l.Periods)
	warn := func(format string, args ...any) {
		said := message.New("the episode %s %s", text.Quote(e.Name), fmt.Sprintf(format, args...))
		r.Warnings = append(r.Warnings, said.At(message.Place{Setting: "Episodes"}))
	}
	switch last := l.When(l.Periods - 1); {
	case startsEarlier:
		warn("begins before the run does, so it has no figures; the run's first period ends with %s", l.When(0))
	case s.From >= l.Periods:
		warn("comes after the run, which ends with %s, so it has no figures", last)
	case s.From >= s.To:
		warn("holds the end of no period, so it has no figures")
	case endsLater:
		warn("lasts longer than the run, so its figures end with %s", last)
		return s
	default:
		return s
	}
	return timeline.Span{}
}

// justAfter is the end of a time's day, unless it has a time of day.
func justAfter(t time.Time) time.Time {
	if hour, minute, second := t.Clock(); hour+minute+second+t.Nanosecond() == 0 {
		return t.AddDate(0, 0, 1)
	}
	return t.Add(time.Microsecond)
}

func measureEpisode(run *portfolio.Run, e Episode) EpisodeResult {
	if e.IsEmpty() || e.To > len(run.Path) || e.From >= lifeOf(run) {
		return EpisodeResult{math.NaN(), math.NaN()}
	}
	peak, deepest := 0.0, 0.0
	if e.From > 0 {
		peak = run.Path[e.From-1]
	}
	for _, logWealth := range run.Path[e.From:e.To] {
		peak = max(peak, logWealth)
		deepest = min(deepest, logWealth-peak)
	}
	return EpisodeResult{math.Expm1(logGrowth(run, e.Span)), math.Expm1(deepest)}
}
