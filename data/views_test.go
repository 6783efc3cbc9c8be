package data_test

import (
	"bytes"
	"math"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/testing/expect"
)

func TestSheetsThatShowOneFundAreOneAsset(t *testing.T) {
	endOfMonth := func(date time.Time) bool { return date.AddDate(0, 0, 1).Day() == 1 }
	monthsReturn := func(date time.Time) float64 { return level(date)/level(date.AddDate(0, 0, -date.Day())) - 1 }
	for _, c := range []struct {
		name, field, assets string
		quoted              func(time.Time) bool
		value               func(time.Time) float64
	}{
		{"monthly returns", "Return", "Daily", endOfMonth, monthsReturn},
		{"monthly percent, with payouts", "Return", "Daily", endOfMonth, func(date time.Time) float64 { return 100*monthsReturn(date) + 0.3 }},
		{"monthly prices", "NAV", "Daily", endOfMonth, level},
		{"daily returns", "Return", "Daily", everyDay, func(date time.Time) float64 { return level(date)/level(date.AddDate(0, 0, -1)) - 1 }},
		{"a twin fund", "NAV", "Other|Daily", everyDay, level},
		{"another fund's months", "Return", "Other|Daily", endOfMonth, func(date time.Time) float64 { return 0.05 * math.Sin(float64(date.YearDay())) }},
	} {
		t.Run(c.name, func(t *testing.T) {
			book := excelize.NewFile()
			expect.NoError(t, book.SetSheetName("Sheet1", "Other"))
			_, err := book.NewSheet("Daily")
			expect.NoError(t, err)
			fill := func(sheet, field string, quoted func(time.Time) bool, value func(time.Time) float64) {
				rows := [][]any{{"Date", field}}
				for date := day("2022-12-31"); date.Year() < 2024; date = date.AddDate(0, 0, 1) {
					if quoted(date) {
						rows = append(rows, []any{date.Format(time.DateOnly), value(date)})
					}
				}
				for r, row := range rows {
					cell, _ := excelize.CoordinatesToCellName(1, r+1)
					expect.NoError(t, book.SetSheetRow(sheet, cell, &row))
				}
			}
			fill("Daily", "NAV", everyDay, level)
			fill("Other", c.field, c.quoted, c.value)
			var file bytes.Buffer
			expect.NoError(t, book.Write(&file))
			m, err := data.Read(t.Context(), &file, "fund.xlsx", data.Options{})
			expect.NoError(t, err)
			if c.assets != "Daily" {
				holds(t, m, c.assets)
				return
			}
			holds(t, m, "Daily", level(day("2023-12-31"))/level(day("2022-12-31")))
			warned(t, m, `sheet "Other" shows the same asset`)
		})
	}
}
