package strategy

import (
	"fmt"
	"math"
	"time"

	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/portfolio"
)

// leastWeightToWarnOf is the weight below which a price that has stopped moving does no harm.
const leastWeightToWarnOf = 0.01

// windowChecks finds what a user should be told of an allocation's weights.
type windowChecks struct {
	names []string
	// tooStill is how many periods without a move count as a price that has stopped.
	tooStill int
	now      moment
	// lastMove is, for each asset, the end of the last period in which it moved.
	lastMove []moment
	// stopped has, for each asset, the most weight that it was given while its price stood still.
	stopped []stoppedPrice
	// excess describes the first target that broke the cap, or is nil.
	excess *message.Message
}

// moment is the end of a period, counted from 1.
type moment struct {
	period int
	date   time.Time
}

func (m moment) String() string {
	if m.date.IsZero() {
		return fmt.Sprintf("period %d", m.period)
	}
	return m.date.Format(time.DateOnly)
}

type stoppedPrice struct {
	since  moment
	weight float64
}

// newWindowChecks takes a price to have stopped after a tenth of the window, and at least two
// weeks and three periods.
func newWindowChecks(setup portfolio.Setup, window int) windowChecks {
	twoWeeks := int(math.Round(min(longestWindow, setup.PeriodsPerYear/26)))
	n := len(setup.Assets)
	return windowChecks{names: setup.Assets, tooStill: max(3, twoWeeks, window/10), lastMove: make([]moment, n), stopped: make([]stoppedPrice, n)}
}

func (c *windowChecks) observe(period portfolio.Period) {
	c.now = moment{c.now.period + 1, period.Date}
	for i, relative := range period.Relatives[:min(len(period.Relatives), len(c.lastMove))] {
		if relative != 1 {
			c.lastMove[i] = c.now
		}
	}
}

// noteStillPrices looks for weight in an asset that only seems safe.
func (c *windowChecks) noteStillPrices(x []float64) {
	for i, weight := range x[:min(len(x), len(c.lastMove))] {
		hasStopped := c.now.period-c.lastMove[i].period >= c.tooStill
		if hasStopped && weight > max(leastWeightToWarnOf, c.stopped[i].weight) {
			c.stopped[i] = stoppedPrice{c.lastMove[i], weight}
		}
	}
}

// noteExcess looks for a target whose listed assets are too few for the cap.
func (c *windowChecks) noteExcess(x []float64, listed []bool, most float64) {
	held := 0
	for i, weight := range x {
		if weight > 0 && listed[i] {
			held++
		}
	}
	if c.excess != nil || most*float64(held) >= 1-capTolerance {
		return
	}
	when := "at the start"
	if c.now.period > 0 {
		when = "as of " + c.now.String()
	}
	c.excess = message.New("%s it has only %s to choose from, so a weight passes %s; "+
		"with %s, the rest would be in cash", when, text.Count(held, "asset"),
		message.Param("max").To(fmt.Sprintf("%.4g%%", 100*most)), cashSetting)
}

func (c *windowChecks) warnings() (warnings message.List) {
	var stopped []string
	for i, s := range c.stopped {
		if s.weight > 0 {
			stopped = append(stopped, fmt.Sprintf("%s (unchanged after %s, given up to %.0f%%)", text.Short(c.names[i], 30), s.since, 100*s.weight))
		}
	}
	if stopped != nil {
		warnings.Addf("a price that has stopped moving looks riskless: %s; check the data, or leave it out with %s",
			text.Few(stopped), message.Setting("Assets"))
	}
	if c.excess != nil {
		warnings = append(warnings, c.excess)
	}
	return warnings
}
