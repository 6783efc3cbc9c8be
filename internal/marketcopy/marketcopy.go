// Package marketcopy copies a market that was read once for several runs.
package marketcopy

import (
	"slices"

	"github.com/bsm-backtest/backtest/data"
)

// Of returns a copy that a run may change.
func Of(m *data.Market) *data.Market {
	c := *m
	c.Assets, c.Relatives, c.Dates = slices.Clone(m.Assets), slices.Clone(m.Relatives), slices.Clone(m.Dates)
	c.Listings, c.Halts = slices.Clone(m.Listings), slices.Clone(m.Halts)
	c.Sources, c.Warnings = slices.Clone(m.Sources), slices.Clone(m.Warnings)
	return &c
}
