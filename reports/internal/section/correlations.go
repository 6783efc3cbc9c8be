package section

import (
	"fmt"
	"strconv"

	"github.com/bsm-backtest/backtest/internal/analysis"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/reports/internal/view"
)

// correlations say how the assets move together.
var correlations = Section{Part: Holdings, Cards: correlationCards}

func correlationCards(v *view.Run) []Card {
	c := v.Result.Correlations
	if c == nil {
		return nil
	}
	key := "At 1 two assets move in step, at 0 they are unrelated, and at −1 they move against each other."
	if len(c.Assets) < c.Among {
		key += fmt.Sprintf(" These are the %d of the %s that weigh most in %s and in the best fixed portfolio.",
			len(c.Assets), text.Count(c.Among, "asset"), v.Lead.Title)
	}
	return []Card{{
		Title: "How the assets move together", Subtitle: "The correlation of their returns",
		Blocks: []Block{{HeatMap: correlationMap(c)}, note(key)}, Width: Half,
	}}
}

// correlationMap names each column by the number of its row.
func correlationMap(c *analysis.Correlations) *HeatMap {
	m := &HeatMap{ID: "correlations", Columns: []view.Column{{Title: "asset"}}}
	for k, name := range c.Assets {
		number := strconv.Itoa(k + 1)
		row := HeatRow{Name: number + " " + text.Short(name, 24)}
		for _, value := range c.Values[k] {
			row.Cells = append(row.Cells, HeatCell{view.Fixed(value, 2), value})
		}
		m.Columns = append(m.Columns, view.Column{Title: number, Meaning: text.Short(name, 60)})
		m.Rows = append(m.Rows, row)
	}
	return m
}
