package layout

import "slices"

// shillersTotalReturns takes the two series of Robert Shiller's workbook that an investor could have held.
func shillersTotalReturns(d *detector) bool {
	column := func(header string) int {
		return slices.IndexFunc(d.Names, func(name string) bool { return key(name) == key(header) })
	}
	if !d.series() || len(d.Names) > mostFields {
		return false
	}
	stocks, bonds := column("Real Total Return Price"), column("Real Total Bond Returns")
	if stocks == Absent || bonds == Absent || column("CPI") == Absent {
		return false
	}
	d.Field, d.Meaning = d.Names[stocks]+", "+d.Names[bonds], Prices
	d.warnf("Stocks and Bonds are Shiller's real total returns, so every figure is already net of inflation")
	return d.take(Wide, []Pick{
		{Column: stocks, Asset: "Stocks", Date: Absent}, {Column: bonds, Asset: "Bonds", Date: Absent},
	})
}
