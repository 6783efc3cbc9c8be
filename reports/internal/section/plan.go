package section

import (
	"github.com/bsm-backtest/backtest/internal/chart"
	"github.com/bsm-backtest/backtest/reports/internal/figure"
	"github.com/bsm-backtest/backtest/reports/internal/record"
	"github.com/bsm-backtest/backtest/reports/internal/view"
)

// plan is how an investor's payments went, in money.
var plan = Section{
	Text: func(v *view.Run) []Block { return PlanText(v.Plan) },
	Part: Plan, Cards: planCards, Charts: planCharts, CSV: planCSV,
}

// PlanText is what the terminal says of a plan, which may be nil.
func PlanText(p *view.Plan) []Block {
	if p == nil {
		return nil
	}
	blocks := []Block{say(p.Opening, p.Answer), say(p.Terms), table(p.Balances), say(p.Units)}
	for _, part := range p.Parts() {
		answer := part.Answer
		if part == p.OpeningPart() {
			answer = ""
		}
		blocks = append(blocks, say(answer, part.Method), table(part.Table))
	}
	return append(blocks, say(p.Notes...))
}

func planCards(v *view.Run) []Card {
	p := v.Plan
	if p == nil {
		return nil
	}
	card := func(title string, part *view.PlanPart, width Width) Card {
		return Card{Title: title, Blocks: []Block{say(part.Answer), glossedTable(part.Table)}, Width: width}
	}
	cards := []Card{{Blocks: []Block{say(p.Terms), glossedTable(p.Balances), note(p.Units), note(p.Notes...)}}}
	if p.Spending != nil {
		cards = append(cards, chartCard("spending"), card("What there was to spend", p.Spending, Half))
	}
	if p.AfterInflation != nil {
		cards = append(cards, chartCard("real-balance"), card("After inflation", p.AfterInflation, Half))
	}
	if p.Replays != nil {
		cards = append(cards, chartCard("starts"), card("Every start", p.Replays, Half))
	}
	if p.Futures != nil {
		cards = append(cards, card("Drawn futures", p.Futures, Whole), chartCard("futures"),
			chartCard("futures-lasted"))
	}
	return cards
}

func planCharts(c figure.Run) []Chart {
	if c.Plan == nil {
		return nil
	}
	charts := []Chart{{Name: "balance", Figure: c.Balance(), Live: true, Money: true}}
	if c.Plan.AfterInflation != nil {
		charts = append(charts, Chart{Name: "real-balance", Figure: c.RealBalance(), Live: true, Money: true})
	}
	if c.Plan.Spending != nil {
		charts = append(charts, Chart{Name: "spending", Figure: c.Spending(), Live: true, Money: true})
	}
	if c.Plan.Replays != nil {
		charts = append(charts, chartOfRows(c, "starts", figure.Run.Starts, func(r *view.Row) bool {
			return c.Details.Replays[r.Run] != nil
		}))
	}
	if c.Plan.Futures != nil {
		hasFutures := func(r *view.Row) bool { return r.Money != nil && r.Money.Projection != nil }
		charts = append(charts, chartOfRows(c, "futures", figure.Run.Futures, hasFutures),
			Chart{Name: "futures-lasted", Figure: c.FuturesLasted()})
	}
	return charts
}

// chartOfRows is a chart of the lead, which the page also has of each row that has one.
func chartOfRows(c figure.Run, name string, draw func(figure.Run) *chart.Figure, has func(*view.Row) bool) Chart {
	drawn := Chart{Name: name, Figure: draw(c), PicturesOfRows: make([]*chart.Figure, len(c.Rows))}
	for k, r := range c.Rows {
		if r == c.Lead {
			drawn.PicturesOfRows[k] = drawn.Figure
		} else if has(r) {
			led, ofRow := *c.Run, c
			led.Lead, ofRow.Run = r, &led
			drawn.PicturesOfRows[k] = draw(ofRow)
		}
	}
	return drawn
}

func planCSV(v *view.Run) []CSV {
	if v.Plan == nil {
		return nil
	}
	files := []CSV{{"balance.csv", record.Balance}}
	if v.Plan.Spending != nil {
		files = append(files, CSV{"spending.csv", record.Spending})
	}
	if v.Plan.Replays != nil {
		files = append(files, CSV{"starts.csv", record.Starts})
	}
	if v.Plan.Futures != nil {
		files = append(files, CSV{"futures.csv", record.Futures})
	}
	return files
}
