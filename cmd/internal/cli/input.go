package cli

import (
	"github.com/spf13/pflag"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/value"
)

// TableFlags declares the flags that say how to read any table.
func TableFlags(set *pflag.FlagSet, o *data.Options) {
	set.Func("assets", "read only the assets `A,B`, in that order", value.Names(&o.Assets))
	set.Func("column", "the `HEADER` of the field to read, such as Close", value.Text(&o.Column))
	set.Func("date-column", "the dates' `COLUMN`: a header, a number, or none", value.Text(&o.DateColumn))
	set.Func("id-column", "the `COLUMN` that says whose each row is, likewise", value.Text(&o.IDColumn))
	set.Func("header-row", "the `LINE` of the header, or none", value.HeaderRow(&o.HeaderRow))
	set.Func("date-format", "the `FORMAT` of the dates, such as %d/%m/%Y", value.DateFormat(&o.DateFormat))
	set.Func("encoding", "a text's encoding by `NAME`, such as shift-jis", value.Encoding(&o.Encoding))
	set.Func("table", "which `TABLE` of a file: its number, or title words", value.Text(&o.Table))
	set.Func("sheet", "which `SHEET` of a workbook: its name or number", value.Text(&o.Sheet))
	set.Func("date-order", "the `ORDER` of day, month and year: dmy, mdy or ymd", value.DateOrder(&o.DateOrder))
	set.Func("decimal", "the decimal `MARK`: point or comma", value.Decimal(&o.Decimal))
	set.Func("max-cells", "refuse input of more than `N` values (default 500000000)", value.Count(&o.MaxCells))
}
