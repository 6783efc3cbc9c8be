package view

import (
	"github.com/bsm-backtest/backtest/internal/message"
)

// These are the parts of a run's paragraphs that name settings. A [Head] writes them with its naming.
var (
	commonDatesHint = message.New("To use only the dates that all assets share, add %s.", missing.To("common"))
	heldDatesHint   = message.New("To use only the dates that the assets of your weights share, add %s.",
		missing.To("held"))
	benchmarkHint = message.New("To choose a rival, name an asset, a strategy or a file in %s.",
		message.Setting("Benchmark"))
	inflationHint = message.New("never raised for inflation (%s)", message.Setting("Inflation"))
	spreadHint    = message.New("It leaves out this run's fee, schedule and limits, "+
		"which cannot be allowed for under %s. With %s they are.", missing.To("spread"), missing.To("wait"))
)

// For returns the view with the names that a reader has for settings.
func (v *Run) For(naming message.Naming) *Run {
	if !naming.InForm {
		return v
	}
	reworded := newRun(v.Result, naming)
	reworded.Details, reworded.Request = v.Details, v.Request
	return reworded
}
