package view

import (
	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/portfolio"
)

// solverSettings are those that let the solver go further.
var solverSettings = message.New("%s, %s, %s",
	message.Setting("MaxIter"), message.Setting("Tol"), message.Setting("Solver"))

// missing is the setting that says what happens while an asset has no prices.
const missing message.Setting = "Missing"

// warnings are the reader's, and the solver's if it stopped short.
func warnings(m *data.Market, o portfolio.Optimum) message.List {
	all := message.ListOf(m, m.Warnings)
	if !o.Converged {
		all.Addf("the solver stopped after %d steps with a gap of %.3g in log wealth: the true optimum, "+
			"and so each regret, may be that much higher (%v)", o.Iterations+o.NewtonSteps, o.Gap, solverSettings)
	}
	return all
}

// warnOfBestFixed says if the search on the run's own terms stopped short, or left out the limits.
func (h *Head) warnOfBestFixed() {
	if h.Best.Net && !h.Best.Converged {
		h.Warnings.Addf("the search for the best fixed portfolio stopped after %d steps, "+
			"so less is proved than could be (%v)", h.Best.Iterations+h.Best.NewtonSteps, solverSettings)
	}
	if h.Backtest.BestFixed == nil && h.Settings.Limits != (portfolio.Limits{}) {
		h.Warnings.Addf("the limits (%s, %s, %s, %s, %s) were not applied to the best fixed portfolio, "+
			"because under %s they cannot be on these terms; use %s",
			message.Setting("MaxWeight"), message.Setting("MaxVolatility"), message.Setting("GroupLimits"),
			message.Setting("MaxLeverage"), message.Setting("MaxShort"), missing.To("spread"), missing.To("wait"))
	}
}
