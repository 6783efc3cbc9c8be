package view

import (
	"strings"

	"github.com/bsm-backtest/backtest/internal/message"
)

// hints are the parts of a run's paragraphs that name settings. The paragraphs have them with flags.
var hints = message.List{commonDatesHint, heldDatesHint, benchmarkHint, inflationHint, spreadHint}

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

// Renamer rewrites a run's paragraphs for a reader who has other names for settings than flags.
func Renamer(naming message.Naming) *strings.Replacer {
	var pairs []string
	for _, hint := range hints {
		pairs = append(pairs, message.Flags.Text(hint), naming.Text(hint))
	}
	return strings.NewReplacer(pairs...)
}
