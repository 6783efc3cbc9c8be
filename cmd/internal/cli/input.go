package cli

import (
	"encoding/csv"
	"errors"
	"strings"
	"time"

	"github.com/spf13/pflag"

	"github.com/bsm-backtest/backtest/data"
)

// TableFlags declares the flags that say how to read any table.
func TableFlags(set *pflag.FlagSet, o *data.Options) {
	set.Func("assets", "read only the assets `A,B`, in that order", func(s string) error {
		list := csv.NewReader(strings.NewReader(s))
		list.LazyQuotes, list.TrimLeadingSpace = true, true
		names, err := list.Read()
		if err != nil {
			return errors.New("want names separated by commas, and quotes around a name that has a comma")
		}
		for _, name := range names {
			if name = strings.TrimSpace(name); name != "" {
				o.Assets = append(o.Assets, name)
			}
		}
		return nil
	})
	set.Func("column", "the `HEADER` of the field to read, such as Close", Text(&o.Column))
	set.Func("date-column", "the dates' `COLUMN`: a header, a number, or none", Text(&o.DateColumn))
	set.Func("id-column", "the `COLUMN` that says whose each row is, likewise", Text(&o.IDColumn))
	set.Func("header-row", "the `LINE` of the header, or none", func(s string) error {
		if o.HeaderRow = -1; s != "none" && s != "0" && Count(&o.HeaderRow)(s) != nil {
			return errors.New("want a line's number, from 1, or none")
		}
		return nil
	})
	set.Func("date-format", "the `FORMAT` of the dates, such as %d/%m/%Y", func(s string) error {
		o.DateFormat = s
		return errors.Unwrap(data.Options{DateFormat: s}.Validate())
	})
	set.Func("encoding", "a text's encoding by `NAME`, such as shift-jis", func(s string) error {
		o.Encoding = s
		return errors.Unwrap(data.Options{Encoding: s}.Validate())
	})
	set.Func("table", "which `TABLE` of a file: its number, or title words", Text(&o.Table))
	set.Func("sheet", "which `SHEET` of a workbook: its name or number", Text(&o.Sheet))
	set.Func("date-order", "the `ORDER` of day, month and year: dmy, mdy or ymd", Choice(&o.DateOrder, data.DMY, data.MDY, data.YMD))
	set.Func("decimal", "the decimal `MARK`: point or comma", func(s string) error {
		switch strings.ToLower(s) {
		case "point", ".":
			o.Decimal = '.'
		case "comma", ",":
			o.Decimal = ','
		default:
			return errors.New("want point or comma")
		}
		return nil
	})
	set.Func("max-cells", "refuse input of more than `N` values (default 500000000)", Count(&o.MaxCells))
}

// Date parses a year, month, day or time into dst: its start, or with end its last moment.
func Date(dst *time.Time, end bool) func(string) error {
	return func(s string) error {
		for _, form := range []struct {
			layout              string
			years, months, days int
		}{
			{"2006", 1, 0, 0}, {"2006-1", 0, 1, 0}, {"2006-1-2", 0, 0, 1}, {"20060102", 0, 0, 1},
			{"2006-1-2 15:04", 0, 0, 0}, {"2006-1-2 15:04:05", 0, 0, 0},
		} {
			t, err := time.Parse(form.layout, strings.Replace(s, "T", " ", 1))
			if err != nil {
				continue
			}
			if *dst = t; end && form.years+form.months+form.days > 0 {
				*dst = t.AddDate(form.years, form.months, form.days-1) // a To without a time includes all its day
			} else if end {
				*dst = t.Add(time.Microsecond)
			}
			return nil
		}
		return errors.New("want a date such as 2020-01-31, 2020-01, 2020 or 2020-01-31T16:00")
	}
}
