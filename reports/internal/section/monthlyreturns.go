package section

import (
	"encoding/csv"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"

	"github.com/bsm-backtest/backtest/internal/analysis"
	"github.com/bsm-backtest/backtest/internal/chart"
	"github.com/bsm-backtest/backtest/internal/float"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/reports/internal/figure"
	"github.com/bsm-backtest/backtest/reports/internal/record"
	"github.com/bsm-backtest/backtest/reports/internal/view"
)

// monthlyReturns are each row's, by the calendar.
var monthlyReturns = Section{
	Part: Returns,
	Cards: func(v *view.Run) []Card {
		return []Card{{
			Title: "Monthly returns of", NamesChosenRow: true, Subtitle: "In percent",
			Blocks: []Block{{HeatMap: monthlyMap(v)}}, Width: Half, Scrolls: true,
		}}
	},
	Charts: func(c figure.Run) []Chart { return []Chart{{Name: "monthly-returns", Figure: monthlyChart(c)}} },
	CSV:    func(*view.Run) []CSV { return []CSV{{"returns-by-month.csv", writeMonthly}} },
}

// YearOfMonths is the return in each month, which is NaN for one without a period, and then in the whole year.
type YearOfMonths struct {
	Year    int
	Returns [13]float64
}

// Months has a run's years, from the latest back.
func Months(f *analysis.Figures) (years []YearOfMonths) {
	for _, year := range slices.Backward(f.Yearly) {
		returns := append(slices.Repeat([]float64{math.NaN()}, 12), year.Return)
		years = append(years, YearOfMonths{year.Year, [13]float64(returns)})
	}
	at := len(years) - 1
	for _, month := range f.Monthly {
		for years[at].Year != month.Year {
			at--
		}
		years[at].Returns[month.Month-1] = month.Return
	}
	return years
}

func monthNames(v *view.Run) (names []string) {
	for month := time.January; month <= time.December; month++ {
		if v.Timeline.Dated() {
			names = append(names, month.String()[:3])
		} else {
			names = append(names, strconv.Itoa(int(month)))
		}
	}
	return names
}

// monthlyMap has the lead's returns, as the page's script writes any row's.
func monthlyMap(v *view.Run) *HeatMap {
	const fullShade = 0.1
	titles := slices.Concat([]string{"year"}, monthNames(v), []string{"all"})
	m := &HeatMap{ID: "months", Columns: view.NewTable(titles...).Columns}
	for _, year := range Months(v.Figures(v.Lead.Run)) {
		row := HeatRow{Name: strconv.Itoa(year.Year)}
		for _, r := range year.Returns {
			row.Cells = append(row.Cells, HeatCell{view.Fixed(100*r, 1), r / fullShade})
		}
		row.Cells[12].Shade = math.NaN()
		m.Rows = append(m.Rows, row)
	}
	return m
}

// writeMonthly writes a line for each month in which a period ends, with a column for each run.
func writeMonthly(w io.Writer, v *view.Run) error {
	lines := [][]string{{"year", "month"}}
	for _, month := range v.Figures(v.Lead.Run).Monthly {
		lines = append(lines, []string{strconv.Itoa(month.Year), strconv.Itoa(month.Month)})
	}
	for _, run := range v.Result.All() {
		lines[0] = append(lines[0], text.Cell(run.Name))
		for k, month := range v.Figures(run).Monthly {
			lines[k+1] = append(lines[k+1], record.Number(month.Return))
		}
	}
	return csv.NewWriter(w).WriteAll(lines)
}

func monthlyChart(c figure.Run) *chart.Figure {
	months := c.Figures(c.Lead.Run).Monthly
	last := months[len(months)-1].Year
	var rows []string
	for year := last; year >= months[0].Year; year-- {
		rows = append(rows, strconv.Itoa(year))
	}

	// A few extreme months must not bleach the others.
	sizes := []float64{1e-6}
	for _, month := range months {
		if float.Finite(month.Return) {
			sizes = append(sizes, math.Abs(month.Return))
		}
	}
	slices.Sort(sizes)
	full := max(1e-3, sizes[len(sizes)*19/20])
	unit := math.Pow(10, math.Floor(math.Log10(full)))
	full = math.Ceil(full/unit) * unit
	var cells chart.Boxes
	for _, month := range months {
		if float.Finite(month.Return) {
			datum := chart.Datum{Series: strconv.Itoa(month.Year), X: strconv.Itoa(month.Month), Y: month.Return}
			cells = append(cells,
				figure.Cell(month.Month-1, last-month.Year, month.Return/full, view.Fixed(100*month.Return, 1), datum))
		}
	}
	f := &chart.Figure{
		Title:  "Monthly returns of " + c.Lead.Title + ", in percent",
		Height: vg.Length(36 + min(12*len(rows)+8, 440)),
		Panels: []chart.Panel{
			{
				X: figure.Categories("Month", monthNames(c.Run)), Y: figure.Categories("Year", rows),
				Layers: []plot.Plotter{cells},
			},
		},
	}
	for shade := -1.0; shade <= 1; shade += 0.5 {
		f.Legend = append(f.Legend, chart.Key{
			Label: strings.Replace(fmt.Sprintf("%.3g%%", 100*shade*full), "-", "−", 1), Fill: chart.Diverging(shade),
		})
	}
	return f
}
