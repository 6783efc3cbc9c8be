package table

// notePercentSign remembers that the weight on a line, in a column from 1, had a percent sign.
func (t *Table) notePercentSign(line, column int) {
	if t.percentSigns == nil {
		t.percentSigns = map[[2]int]bool{}
	}
	t.percentSigns[[2]int{line, column}] = true
}
