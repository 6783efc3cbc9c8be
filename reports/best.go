package reports

import (
	"fmt"
	"io"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/portfolio"
)

// Best reports the hindsight optimum alone.
type Best struct {
	Market  *data.Market
	Optimum portfolio.Optimum
}

// Warnings implements [Report].
func (b *Best) Warnings() []string { return warnings(b.Market, b.Optimum) }

// WriteText implements [Report].
func (b *Best) WriteText(w io.Writer) error {
	o := b.Optimum
	var s screen
	s.paragraph(describeInput(b.Market))
	s.blank()
	s.paragraph(describeOptimum(b.Market, o))
	s.blank()
	s.table(weightTable(b.Market, o.Weights, len(o.Weights)))
	s.blank()
	s.paragraph(fmt.Sprintf("Log wealth %.6f, after %s and %s.",
		o.LogWealth, text.Count(o.Iterations, "barrier subgradient step"), text.Count(o.NewtonSteps, "Newton step")))
	return s.writeTo(w)
}

// WriteJSON implements [Report].
func (b *Best) WriteJSON(w io.Writer) error {
	return text.WriteJSON(w, struct {
		document
		Hindsight hindsightJSON `json:"hindsight"`
		Warnings  []string      `json:"warnings"`
	}{newDocument(b.Market), newHindsight(b.Market, b.Optimum), b.Warnings()})
}
