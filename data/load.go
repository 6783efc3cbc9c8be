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
	if err := o.validate(); err != nil {
		return nil, err
	}
	if len(inputs) == 0 {
		return nil, errors.New("data: no file to read")
	}
	if o.UnitCosts != "" && len(inputs) > 1 {
		return nil, fmt.Errorf("--unit-costs goes with one file of sales, not %d", len(inputs))
	}
	j := &joiner{Options: o, market: &Market{}}
	var tables []*table.Table
	stored := 0
	for _, in := range inputs {
		t, source, err := in.read(ctx, o, o.UnitCosts != "", &j.clock)
		if err != nil {
			return nil, err
		}
		if stored += len(t.Values); stored > o.maxCells() {
			return nil, table.TooMany(in.name, o.maxCells())
		}
		if j.offered = append(j.offered, t.Offered...); len(t.Names) > 0 {
			tables, j.market.Sources = append(tables, t), append(j.market.Sources, source)
		}
	}
	for at, t := range tables {
		if err := j.add(ctx, t, at); err != nil {
			return nil, err
		}
	}
	return j.join()
}

// add converts the table of that source.
func (j *joiner) add(ctx context.Context, t *table.Table, at int) error {
	m, kind := j.market, series.Kind(j.Kind)
	if j.UnitCosts != "" {
		costs, err := divideByCosts(ctx, t, j.Options, &j.clock)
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
	s, err := series.Convert(t, kind, window)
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
		return series.Window{}, fmt.Errorf("%s: has no dates, so --from and --to cannot apply", t.File)
	}
	from, to := j.bounds()
	first, _ := slices.BinarySearch(t.Times, from)
	end := sort.Search(len(t.Times), func(r int) bool { return t.Times[r] > to })
	return series.Window{From: min(first, end), To: end}, nil
}
