package table

// notePercentSign remembers that the weight on a line, in a column from 1, had a percent sign.
func (t *Table) notePercentSign(line, column int) {
	if t.percentSigns == nil {
		t.percentSigns = map[[2]int]bool{}
	}
	t.percentSigns[[2]int{line, column}] = true
}

// HadPercentSign reports whether a value of a dated table of weights was written with one.
func (t *Table) HadPercentSign(row, asset int) bool {
	return t.percentSigns[[2]int{t.Line(row, asset), t.position(asset, t.Times[row])}]
}
