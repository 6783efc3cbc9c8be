package portfolio

import "github.com/bsm-backtest/backtest/portfolio/internal/engine"

// setSafe gives the terms an entry's safe asset. The engine moves the cash there, since only it knows
// what waits for a listing.
func (s simulator) setSafe(terms *engine.Terms, entry Entry) (err error) {
	if name := entry.modifiers().Safe; name != "" {
		terms.Safe, err = s.assetNamed("safe", name)
		terms.HasSafe = true
	}
	return err
}
