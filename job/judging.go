package job

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/analysis"
	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/internal/value"
	"github.com/bsm-backtest/backtest/reports"
)

// judgingRequest is the parsed factors and episodes.
type judgingRequest struct {
	factors  []data.SideFile
	episodes []reports.Episode
}

func (r *request) judgingParsers() parsers {
	return parsers{&r.Factors: r.judging.parseFactors, &r.Episodes: r.judging.parseEpisode}
}

func (r *judgingRequest) parseFactors(written string) error {
	file, found := findColumn(written)
	if !found {
		return errors.New("want a file of factors' returns; there is none of that name")
	}
	r.factors = append(r.factors, data.SideFile{Path: file.path, Column: file.name})
	return nil
}

// parseEpisode reads NAME=FROM..TO. Without a name, the dates are that.
func (r *judgingRequest) parseEpisode(written string) error {
	at := strings.LastIndex(written, "=")
	dates := strings.TrimSpace(written[at+1:])
	e := reports.Episode{Name: cmp.Or(strings.TrimSpace(written[:max(0, at)]), dates)}
	from, to, _ := strings.Cut(dates, "..")
	from, to = strings.TrimSpace(from), strings.TrimSpace(to)
	var lastDay time.Time
	if errors.Join(value.Bound(&e.From, &e.FromPeriod, false)(from), value.Bound(&e.To, &e.ToPeriod, true)(to)) != nil {
		return errors.New("want a name and two dates, as in Crisis=2007-10-09..2009-03-09 or Covid=2020-02..2020-03")
	}
	// A month or a year counts whole, so it begins with the close before it.
	if value.Date(&lastDay, true)(from) == nil && lastDay.Sub(e.From) > 24*time.Hour {
		e.From = e.From.AddDate(0, 0, -1)
	}
	hasDates, hasNumbers := !e.From.IsZero() && !e.To.IsZero(), e.FromPeriod > 0 && e.ToPeriod > 0
	switch {
	case !hasDates && !hasNumbers:
		return errors.New("want two dates, or in data without dates the numbers of two periods")
	case hasDates && !e.From.Before(e.To), !hasDates && e.FromPeriod >= e.ToPeriod:
		return errors.New("want an end that comes after the start")
	case slices.ContainsFunc(r.episodes, func(other reports.Episode) bool { return other.Name == e.Name }):
		return fmt.Errorf("want a name of its own; %s is taken", text.Quote(e.Name))
	}
	r.episodes = append(r.episodes, e)
	return nil
}

// checkEpisodes refuses dates in a market without any, and numbers in one with dates.
func (r *judgingRequest) checkEpisodes(m *data.Market) error {
	for _, e := range r.episodes {
		switch dated := m.Timeline().Dated(); {
		case dated && (e.From.IsZero() || e.To.IsZero()):
			return specErrorIn("Episodes", fmt.Errorf("the data have dates, so %s needs two, "+
				"as in Crisis=2007-10-09..2009-03-09", text.Quote(e.Name)))
		case !dated && (e.FromPeriod == 0 || e.ToPeriod == 0):
			return specErrorIn("Episodes", fmt.Errorf("the data have no dates, so %s needs the numbers of "+
				"two periods, as in Crisis=100..250", text.Quote(e.Name)))
		}
	}
	return nil
}

// loadFactors is nil if the Spec has none.
func (j *job) loadFactors(ctx context.Context, m *data.Market) (*data.Factors, error) {
	if len(j.judging.factors) == 0 {
		return nil, nil
	}
	factors, err := m.LoadFactors(ctx, j.judging.factors, j.input)
	if err != nil {
		return nil, message.About(field("Factors"), err)
	}
	return factors, analysis.CheckFactors(factors, m)
}

// addJudging gives a report its episodes and its factors.
func (j *job) addJudging(ctx context.Context, report *reports.Run) (err error) {
	if err := j.judging.checkEpisodes(report.Backtest.Market); err != nil {
		return err
	}
	report.Episodes = j.judging.episodes
	report.Factors, err = j.loadFactors(ctx, report.Backtest.Market)
	return err
}
