package section

import (
	"cmp"
	"strings"

	"github.com/bsm-backtest/backtest/internal/analysis"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/portfolio"
	"github.com/bsm-backtest/backtest/reports/internal/view"
)

// episodes say how each row did between some dates: the user's, or those of the benchmark's deepest falls.
var episodes = Section{Text: episodesText, Part: Risk, Cards: episodeCards}

const episodeNote = "An episode is a slice of the one run, so each row enters it with the weights that it then held."

func episodesText(v *view.Run) (blocks []Block) {
	for k, e := range v.Result.Episodes {
		if !v.Result.EpisodesAreAsked || e.IsEmpty() {
			continue
		}
		results := view.RunTable(v.Rows,
			view.NewMetric("return", "",
				func(r *portfolio.Run) view.Cell { return view.Share(v.Figures(r).Episodes[k].Return, 1) }),
			view.NewMetric("drawdown", "",
				func(r *portfolio.Run) view.Cell { return view.Share(v.Figures(r).Episodes[k].MaxDrawdown, 1) }))
		blocks = append(blocks, say(text.Short(e.Name, 60)+", from "+episodeDates(v, e)+":"), table(results))
	}
	if blocks != nil {
		blocks = append(blocks, say(episodeNote))
	}
	return blocks
}

func episodeCards(v *view.Run) []Card {
	var metrics []view.Metric
	var dates []string
	for k, e := range v.Result.Episodes {
		if e.IsEmpty() {
			continue
		}
		title := episodeDates(v, e)
		if v.Result.EpisodesAreAsked {
			title = text.Short(e.Name, 40)
			dates = append(dates, title+": "+episodeDates(v, e)+".")
		}
		metrics = append(metrics, view.NewMetric(title, "The return and the deepest fall from "+episodeDates(v, e)+".",
			func(r *portfolio.Run) view.Cell {
				result := v.Figures(r).Episodes[k]
				both := view.Percent(result.Return, 1) + " / " + view.Percent(result.MaxDrawdown, 1)
				return view.Cell{Text: both, Value: result.Return}
			}))
	}
	if metrics == nil {
		return nil
	}
	card := Card{
		Title: "Episodes", Subtitle: "The return, and the deepest fall on the way",
		Blocks: []Block{table(view.RunTable(v.Rows, metrics...)), note(strings.Join(dates, " "), episodeNote)},
	}
	if !v.Result.EpisodesAreAsked {
		card.Title = "In the deepest falls of " + v.BenchmarkTitle()
	}
	return []Card{card}
}

func episodeDates(v *view.Run, e analysis.Episode) string {
	from, to := v.Timeline.LabelAfter(e.From), v.Timeline.When(e.To-1)
	if !v.Timeline.Dated() && e.From > 0 {
		from = v.Timeline.When(e.From - 1)
	}
	return cmp.Or(from, "the start") + " to " + to
}
