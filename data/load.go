package data

import (
	"bytes"
	"context"
	_ "embed" // for the sample
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"sort"

	"github.com/bsm-backtest/backtest/data/internal/series"
	"github.com/bsm-backtest/backtest/data/internal/table"
	"github.com/bsm-backtest/backtest/internal/memory"
)

// Load reads files, and the tables in folders, and joins them on their dates. The
// path "-" is the standard input.
func Load(ctx context.Context, paths []string, options Options) (*Market, error) {
	inputs, err := expand(paths, options.Stdin)
	if err != nil {
		return nil, err
	}
	return load(ctx, inputs, options)
}

// Read is [Load] for one stream. The name appears in messages, and names the asset
// if the stream does not.
func Read(ctx context.Context, r io.Reader, name string, options Options) (*Market, error) {
	return load(ctx, []input{{name: name, stem: inputAt(name, nil).stem, reader: r}}, options)
}

//go:embed sample.csv
var sample []byte

// Sample is the built-in market: ten years of daily prices for eight made-up assets.
func Sample(ctx context.Context, options Options) (*Market, error) {
	m, err := Read(ctx, bytes.NewReader(sample), "the built-in synthetic sample", options)
	if err == nil {
		m.Sources[0].Synthetic = true
	}
	return m, err
}

func load(ctx context.Context, inputs []input, o Options) (*Market, error) {
	if err := o.Validate(); err != nil {
		return nil, err
	}
	if len(inputs) == 0 {
		return nil, errors.New("data: no file to read")
	}
	inputs, err := o.withoutSideFiles(inputs)
	if err != nil {
		return nil, err
	}
	if o.UnitCosts != "" && len(inputs) > 1 {
		return nil, fmt.Errorf("`UnitCosts` goes with one file of sales, not %d", len(inputs))
	}
	j := &joiner{Options: o, stopped: ctx.Err, market: &Market{}}
	tables, err := j.readAll(ctx, inputs)
	if err != nil {
		return nil, err
	}
	for at, t := range tables {
		if err := j.add(ctx, t, at); err != nil {
			return nil, err
		}
	}
	return j.join()
}

// readAll reads the tables that have a wanted asset, and records their sources.
func (j *joiner) readAll(ctx context.Context, inputs []input) (tables []*table.Table, _ error) {
	var meter memory.Meter
	var dates []int64 // the longest so far, which others may share
	stored, wanted := 0, j.wanted()
	for _, in := range inputs {
		options := j.forFile(in.name, in.stem)
		options.Plain, options.Alone, options.Clock, options.Wanted = j.UnitCosts != "", len(inputs) == 1, &j.clock, wanted
		found, sources, err := in.read(ctx, j.Options, options)
		if err != nil {
			return nil, err
		}
		for k, t := range found {
			stored += len(t.Values)
			if stored > j.maxCells() {
				return nil, table.TooMany(in.name, j.maxCells())
			} else if err := meter.Take(len(t.Values)); err != nil && len(inputs) > 1 {
				return nil, fmt.Errorf("%s: %w", in.name, err)
			}
			j.dropSideColumns(t)
			j.offered = append(j.offered, t.Offered...)
			if len(t.Names) == 0 {
				continue
			}
			if !t.Zoneless { // those may yet be moved
				t.Times, dates = share(t.Times, dates)
			}
			tables, j.market.Sources = append(tables, t), append(j.market.Sources, sources[k])
		}
	}
	return tables, nil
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
func (j *joiner) add(ctx context.Context, t *table.Table, at int) error {
	m, kind := j.market, series.Kind(j.Kind)
	if j.UnitCosts != "" {
		costs, err := divideByCosts(ctx, t, j.Options)
		if err != nil {
			return err
		}
		m.Sources, kind = append(m.Sources, costs), series.Relatives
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
	s, err := series.Convert(t, kind, window, len(j.Assets) > 0 || j.UnitCosts != "")
	if err != nil {
		return err
	}
	if j.UnitCosts != "" {
		s.Evidence = "sale prices over the unit costs"
	}
	m.Sources[at].Kind, m.Sources[at].Evidence = Kind(s.Kind), s.Evidence
	p := part{Series: s}
	if s.Times != nil {
		p.times = s.Times[:window.To]
	}
	j.parts = append(j.parts, p)
	return nil
}

// window finds the rows between From and To.
func (j *joiner) window(t *table.Table) (series.Window, error) {
	if j.From.IsZero() && j.To.IsZero() {
		return series.Window{To: t.Rows()}, nil
	}
	if t.Times == nil {
		return series.Window{}, fmt.Errorf("%s: has no dates, so `From` and `To` cannot apply", t.File)
	}
	from, to := j.bounds()
	first, _ := slices.BinarySearch(t.Times, from)
	end := sort.Search(len(t.Times), func(r int) bool { return t.Times[r] > to })
	return series.Window{From: min(first, end), To: end}, nil
}
