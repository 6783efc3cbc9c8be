package cli

import (
	"github.com/spf13/pflag"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/setting"
	"github.com/bsm-backtest/backtest/internal/value"
)

// TableFlags declares the flags that say how to read any table.
func TableFlags(set *pflag.FlagSet, o *data.Options) {
	declare := func(field string, parse func(string) error) {
		row := setting.Named(field)
		set.Func(row.Key, row.Help, parse)
	}
	declare("Assets", value.Names(&o.Assets))
	declare("Column", value.Text(&o.Column))
	declare("DateColumn", value.Text(&o.DateColumn))
	declare("IDColumn", value.Text(&o.IDColumn))
	declare("HeaderRow", value.HeaderRow(&o.HeaderRow))
	declare("DateFormat", value.DateFormat(&o.DateFormat))
	declare("Encoding", value.Encoding(&o.Encoding))
	declare("Table", value.Text(&o.Table))
	declare("Sheet", value.Text(&o.Sheet))
	declare("DateOrder", value.DateOrder(&o.DateOrder))
	declare("Decimal", value.Decimal(&o.Decimal))
	declare("MaxCells", value.Count(&o.MaxCells))
}
