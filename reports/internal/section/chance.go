package section

import (
	"fmt"
	"image/color"
	"math"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/chart"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/portfolio"
	"github.com/bsm-backtest/backtest/reports/internal/figure"
	"github.com/bsm-backtest/backtest/reports/internal/view"
)

// chance says how much of the best fixed portfolio's lead over equal weights is luck. The terminal has
// its one sentence beside that portfolio, and the chart of regret has its band.
var chance = Section{
	Part: Growth,
	Cards: func(v *view.Run) []Card {
		c, holdout := v.Result.Meaning.Chance, describeHoldout(v.Result.Holdout)
		if c == nil && holdout == "" {
			return nil
		}
		return []Card{{Title: "How much of hindsight's lead is chance", Width: Half, Blocks: []Block{
			say(describeChance(v.Head, c), holdout), note(explainChance(c)),
		}}}
	},
}

// describeChance sets the lead against the median by chance, or says nothing.
func describeChance(h view.Head, c *portfolio.Chance) string {
	switch {
	case c == nil:
		return ""
	case c.Draws == 0:
		return "The market is too large to work out how much of its lead is chance."
	case c.Lead < 5e-4:
		return leadSubject(h) + " made about the same as equal weights."
	}
	larger := max(c.Lead, c.Median) // so that the two are written alike
	lead, byChance := multiple(c.Lead, larger)+against(larger), multiple(c.Median, larger)
	verdict := "this history cannot tell it from luck"
	if c.PValue <= 0.05 {
		verdict = "that is probably more than luck"
	}
	return fmt.Sprintf("%s made %s equal weights. Chance alone gives about %s (p = %s), so %s.",
		leadSubject(h), lead, byChance, view.Fixed(c.PValue, pDecimals(c.PValue)), verdict)
}

// pDecimals keeps a small p-value from reading as zero, and one near 0.05 on its side of that.
func pDecimals(p float64) int {
	if p < 0.06 {
		return 3
	}
	return 2
}

// multiple writes a lead in log wealth as "12% more" or as "9.3 times", as suits leads up to some size.
func multiple(lead, size float64) string {
	switch {
	case size < math.Log(1.1):
		return view.Percent(math.Expm1(lead), 1) + " more"
	case size < math.Ln2:
		return view.Percent(math.Expm1(lead), 0) + " more"
	case lead < math.Log(100):
		return view.Fixed(math.Exp(lead), 1) + " times"
	}
	return view.Wealth(lead) + " times"
}

// against is the words between a [multiple] and what it is a multiple of.
func against(size float64) string {
	if size < math.Ln2 {
		return " than"
	}
	return " as much as"
}

// leadSubject opens a sentence on the lead, with whatever of the run's terms it leaves out.
func leadSubject(h view.Head) string {
	var without []string
	if h.Settings.Fee > 0 {
		without = append(without, "fees")
	}
	if h.Settings.Limits != (portfolio.Limits{}) {
		without = append(without, "limits")
	}
	if h.Market.Cash || view.HasAbsent(h.Market) && h.Market.Missing != data.Spread {
		without = append(without, "cash")
	}
	if without == nil {
		return "Hindsight"
	}
	return "Leaving out " + text.And(without) + ", hindsight"
}

// explainChance gives the method, and what it cannot show.
func explainChance(c *portfolio.Chance) string {
	if c == nil || c.Draws == 0 {
		return ""
	}
	return fmt.Sprintf("Some mix always looks good afterwards. So %d histories were drawn from these assets, "+
		"with each given the same mean. In one of twenty, hindsight made at least %s equal weights. "+
		"A high p does not show that the assets are alike.", c.Draws, multiple(c.P95, c.P95)+against(c.P95))
}

// chanceBand is the regret that chance alone gives equal weights. It has no points where that is not known.
func chanceBand(c figure.Run) chart.Ribbon {
	band := chart.Ribbon{Name: "equal weights by chance, 5% to 95%", Color: color.Gray{Y: 0xe2}}
	found := c.Result.Meaning.Chance
	if found == nil || found.Band == nil {
		return band
	}
	band.X, band.Low, band.High = []float64{c.Times[0]}, []float64{0}, []float64{0}
	for _, r := range found.Band {
		band.X = append(band.X, c.Times[r.Period+1])
		band.Low, band.High = append(band.Low, r.Low), append(band.High, r.High)
	}
	return band
}
