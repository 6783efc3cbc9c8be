// Package join is the reader's last stage: it lays the files' series on one calendar, checks the market
// that they make, and warns of what is odd in it.
package join

import (
	"cmp"
	"context"
	"errors"
	"math"
	"path/filepath"
	"slices"
	"time"

	"github.com/bsm-backtest/backtest/data/internal/input"
	"github.com/bsm-backtest/backtest/data/internal/market"
	"github.com/bsm-backtest/backtest/data/internal/series"
	"github.com/bsm-backtest/backtest/data/internal/table"
	"github.com/bsm-backtest/backtest/internal/memory"
	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/internal/timeline"
)

// Options are those of package data.
type Options struct {
	input.Options
	Kind                    series.Kind
	From, To                time.Time
	FirstPeriod, LastPeriod int
	SideFiles               []input.SideFile
	Missing                 market.Missing
	AllDates                bool
	Frequency               timeline.Unit
	UnitCosts               string
	PeriodsPerYear          float64
	// Geared names the sources of geared funds, whose own periods are kept.
	Geared []string
	Held   []string
}

// Load reads files, and joins them on their dates.
func Load(ctx context.Context, inputs []input.File, o Options) (*market.Market, error) {
	if len(inputs) == 0 {
		return nil, errors.New("data: no file to read")
	}
	inputs, err := o.withoutSideFiles(inputs)
	if err != nil {
		return nil, err
	}
	if o.UnitCosts != "" && len(inputs) > 1 {
		return nil, message.Errorf("%s goes with one file of sales, not %d", message.Setting("UnitCosts"), len(inputs))
	}
	j := &joiner{Options: o, stopped: ctx.Err, market: &market.Market{}}
	return j.adviseOfAccounts(j.load(ctx, inputs))
}

func (j *joiner) load(ctx context.Context, inputs []input.File) (*market.Market, error) {
	tables, err := j.readAll(ctx, inputs)
	if err != nil {
		return nil, err
	}
	if j.needsRespelling(inputs) {
		j.Assets = j.respelled(j.Assets)
		*j = joiner{Options: j.Options, stopped: j.stopped, market: &market.Market{}}
		if tables, err = j.readAll(ctx, inputs); err != nil {
			return nil, err
		}
	}
	j.warnOfUnusedSheet(tables)
	j.Geared, j.Held = j.respelled(j.Geared), j.respelled(j.Held)
	for at, t := range tables {
		if err := j.add(ctx, t, at); err != nil {
			return nil, err
		}
	}
	return j.join()
}

// fileTable is a table, and the options that were given for its file.
type fileTable struct {
	*table.Table
	own input.FileOptions
}

// readAll reads the tables that have a wanted asset, and records their sources.
func (j *joiner) readAll(ctx context.Context, inputs []input.File) (tables []fileTable, _ error) {
	var meter memory.Meter
	var dates []int64 // the longest so far, which others may share
	stored, wanted := 0, j.Wanted()
	for _, in := range inputs {
		options, own := j.For(in), j.Own(in)
		own.Kind, own.UnitCosts = cmp.Or(own.Kind, j.Kind), cmp.Or(own.UnitCosts, j.UnitCosts)
		options.Plain, options.Alone, options.Clock = own.UnitCosts != "", len(inputs) == 1, &j.clock
		options.OnHeader = j.watchForAccount(in)
		if own.Name == "" {
			options.Wanted = wanted
		} else {
			j.offers = append(j.offers, offer{name: own.Name, tag: filepath.ToSlash(in.Name), stem: in.Stem})
			if wanted != nil && !wanted(own.Name) {
				continue
			}
		}
		found, sources, err := in.Read(ctx, j.Options.Options, options)
		if err == nil && own.Name != "" {
			err = checkOneAsset(found, own.Name)
		}
		if err != nil {
			return nil, err
		}
		for k, t := range found {
			stored += len(t.Values)
			if stored > j.Tables.MaxCells {
				return nil, table.TooMany(in.Name, j.Tables.MaxCells)
			} else if err := meter.Take(len(t.Values)); err != nil && len(inputs) > 1 {
				return nil, message.InFile(in.Name, err)
			}
			j.dropSideColumns(t)
			if own.Name == "" {
				j.noteOffers(in, t, len(found))
			}
			if len(t.Names) == 0 {
				continue
			}
			if !t.Zoneless { // those may yet be moved
				t.Times, dates = share(t.Times, dates)
			}
			tables, j.market.Sources = append(tables, fileTable{t, own}), append(j.market.Sources, sources[k])
		}
	}
	return tables, nil
}

// warnOfUnusedSheet says so if a sheet was chosen where there are none. The general choice is used if any file has one.
func (j *joiner) warnOfUnusedSheet(tables []fileTable) {
	hasSheet := func(t fileTable) bool { return t.Format.Sheet != "" }
	isUnused := j.Tables.Sheet != "" && !slices.ContainsFunc(tables, hasSheet)
	for k, t := range tables {
		if isChosen := t.own.Tables.Sheet != "" || isUnused && k == 0; isChosen && !hasSheet(t) {
			t.Warnf("%s has no effect on a file without sheets", message.Setting("Sheet"))
		}
	}
}

// checkOneAsset refuses a name for a file of several assets.
func checkOneAsset(tables []*table.Table, name string) error {
	var names []string
	for _, t := range tables {
		names = append(names, t.Names...)
	}
	if len(names) > 1 {
		return input.Errorf(tables[0].File, "has the assets %s, so the name %s does not say which it is for; "+
			"choose one with %s or %s",
			text.Few(names), text.Quote(name), message.Setting("Column"), message.Setting("Sheet"))
	}
	return nil
}

// share returns times as a part of others, if they are one, and the longer of the two.
func share(times, others []int64) (own, longer []int64) {
	if len(times) == 0 {
		return times, others
	}
	if at, _ := slices.BinarySearch(others, times[0]); slices.Equal(times, others[at:min(len(others), at+len(times))]) {
		return others[at : at+len(times)], others
	}
	if len(times) >= len(others) {
		return times, times
	}
	return times, others
}

// add converts the table of that source.
func (j *joiner) add(ctx context.Context, read fileTable, at int) error {
	m, t, kind, hasCosts := j.market, read.Table, read.own.Kind, read.own.UnitCosts != ""
	if hasCosts {
		costs, err := divideByCosts(ctx, t, read.own.UnitCosts, j.Options)
		if err != nil {
			return err
		}
		m.Sources, kind, j.hasCosts = append(m.Sources, costs), series.Relatives, true
	}
	if t.Zoneless && j.clock.Set() {
		t.Warnf("the times name no zone, and were taken to be on the clock of the first file that does")
		latest := int64(math.MinInt64)
		for r, written := range t.Times {
			latest = max(latest, j.clock.Local(written))
			t.Times[r] = latest
		}
	}
	window, err := j.window(t)
	if err != nil {
		return err
	}
	s, err := series.Convert(t, kind, window, len(j.Assets) > 0 || hasCosts || read.own.Name != "")
	if err != nil {
		return err
	}
	if read.own.Name != "" {
		s.Names = []string{read.own.Name}
	}
	if hasCosts {
		s.Evidence = "sale prices over the unit costs"
	}
	m.Sources[at].Kind, m.Sources[at].Evidence = s.Kind, s.Evidence
	m.Sources[at].PlainClose = s.PlainClose
	if s.Layout.AddsDividends && s.Layout.IsClose && !s.PlainClose {
		m.Sources[at].Column += "+Dividend"
	}
	p := part{Series: s, times: s.Times}
	if s.Times == nil { // each row goes by the period that it ends, from 0
		p.times = make([]int64, p.Rows())
		for r := range p.times {
			p.times[r] = int64(r - p.firstPeriod())
		}
	}
	p.allTimes, p.times = p.times, p.times[:s.Window.To]
	j.parts = append(j.parts, p)
	return nil
}
