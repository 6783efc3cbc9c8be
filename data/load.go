package data

import (
	"bytes"
	"context"
	_ "embed" // for the sample
	"io"

	"github.com/bsm-backtest/backtest/data/internal/input"
	"github.com/bsm-backtest/backtest/data/internal/join"
	"github.com/bsm-backtest/backtest/data/internal/market"
)

// Source tells how one file was read. Its words are for people, and may change.
type Source struct {
	Name   string
	Format string // the encoding, separator, decimal mark and date order
	Layout string
	// Reasons is the evidence for the layout.
	Reasons string
	Column  string // the field that was read, if the file has several
	Kind    Kind
	// Evidence is why the values were taken for that kind.
	Evidence string
	Rows     int
	SHA256   string
	// PlainClose is set if the prices are those of a close that need not allow for dividends.
	PlainClose bool
	// Synthetic is set for the built-in sample.
	Synthetic bool
}

// Load reads files, and the tables in folders, and joins them on their dates. The
// path "-" is the standard input.
func Load(ctx context.Context, paths []string, options Options) (*Market, error) {
	files, err := input.Expand(paths, options.Stdin)
	if err != nil {
		return nil, err
	}
	return load(ctx, files, options)
}

// Read is [Load] for one stream. The name appears in messages, and names the asset
// if the stream does not.
func Read(ctx context.Context, r io.Reader, name string, options Options) (*Market, error) {
	return load(ctx, []input.File{{Name: name, Stem: input.At(name, nil).Stem, Reader: r}}, options)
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

func load(ctx context.Context, files []input.File, o Options) (*Market, error) {
	if err := o.Validate(); err != nil {
		return nil, err
	}
	if o.Missing == Held && o.Held != nil {
		return loadHeld(ctx, files, o)
	}
	m, err := join.Load(ctx, files, o.plain())
	if err != nil {
		return nil, err
	}
	return (&Market{Sources: each(m.Sources, exportSource)}).with(m), nil
}

// loadHeld reads every period, and then cuts the market as the steps do.
func loadHeld(ctx context.Context, files []input.File, o Options) (*Market, error) {
	read := func(options join.Options) (*market.Market, error) { return join.Load(ctx, files, options) }
	m, err := Steps{}.plain().Load(ctx, read, o.plain())
	if err != nil {
		return nil, err
	}
	return (&Market{Sources: each(m.Sources, exportSource)}).with(m), nil
}
