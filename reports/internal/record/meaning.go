package record

import (
	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/analysis"
)

// meaningJSON is what further solves say of the best fixed portfolio.
type meaningJSON struct {
	Chance   *chanceJSON   `json:"chance"`
	NearBest *nearBestJSON `json:"near_best"`
	AtRisk   *atRiskJSON   `json:"best_at_risk"`
}

type chanceJSON struct {
	Lead   number `json:"lead"`
	Draws  int    `json:"draws"`
	Median number `json:"median"`
	P95    number `json:"p95"`
	PValue number `json:"p_value"`
}

type nearBestJSON struct {
	Within number                  `json:"within"`
	Ranges object[weightRangeJSON] `json:"ranges"`
}

type weightRangeJSON struct {
	Low  number `json:"low"`
	High number `json:"high"`
}

type atRiskJSON struct {
	For    string `json:"for"`
	MaxVol number `json:"max_vol"`
	hindsightJSON
}

func newMeaning(m *data.Market, found analysis.Meaning) (out meaningJSON) {
	if c := found.Chance; c != nil {
		out.Chance = &chanceJSON{number(c.Lead), c.Draws, number(c.Median), number(c.P95), number(c.PValue)}
	}
	if near := found.NearBest; near != nil {
		out.NearBest = &nearBestJSON{Within: number(near.Within)}
		for _, r := range near.Ranges {
			weights := weightRangeJSON{number(r.Low), number(r.High)}
			out.NearBest.Ranges = append(out.NearBest.Ranges, field[weightRangeJSON]{m.Assets[r.Asset], weights})
		}
	}
	if best := found.AtRisk; best != nil {
		out.AtRisk = &atRiskJSON{best.For.Name, number(best.MaxVolatility), newHindsight(m, best.Optimum)}
	}
	return out
}
