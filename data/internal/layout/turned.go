package layout

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/bsm-backtest/backtest/data/internal/parse"
	"github.com/bsm-backtest/backtest/internal/float"
	"github.com/bsm-backtest/backtest/internal/message"
)

// This file recognises a table without dates whose periods run across. Read as it stands,
// each of its periods would be an asset.

// leastPeriodsAcross is how many columns of numbers show that.
const leastPeriodsAcross = 4

func historiesInRows(d *detector) bool {
	isName := func(cell string) bool { return !hasDigit(cell) && parse.Month(cell) == 0 }
	periods := d.where(func(i int) bool { return d.usual(i) == parse.Numeric })
	if len(d.Data) < 2 || len(periods) < leastPeriodsAcross || d.usual(0) != parse.Text || d.distinct(0) < len(d.Data) {
		return false
	}
	runsAcross := d.numberPeriods(periods) || d.allCells(0, isName) && d.steadierAcross(periods)
	if !runsAcross {
		return false
	}
	return d.refuse("has an asset in each row and no dates; put a date over each column, "+
		"or give each asset a column, or if the rows are periods, say %s", message.Setting("IDColumn").To("none"))
}

// numberPeriods reports whether the headers count periods, as "Day 1" and "Day 2" do.
func (d *detector) numberPeriods(columns []int) bool {
	var numbers []float64
	for _, i := range columns {
		name := key(d.Names[i])
		word := strings.TrimRight(name, "0123456789")
		number, err := strconv.Atoi(name[len(word):])
		if err != nil || !hasWord([]string{word}, "day week month quarter year period") {
			return false
		}
		numbers = append(numbers, float64(number))
	}
	return counts(numbers)
}

// steadierAcross reports whether positive values move along the rows as prices do, and jump down the columns.
func (d *detector) steadierAcross(columns []int) bool {
	const jump, steadier = 0.2, 3
	var across, down []float64
	step := func(a, b string) float64 {
		from, _ := number(a, parse.Point)
		to, _ := number(b, parse.Point)
		return math.Abs(math.Log(to) - math.Log(from))
	}
	columns = columns[:min(len(columns), mostFields)]
	for r := 1; r < len(d.Data); r++ {
		for k := 1; k < len(columns); k++ {
			cell := d.Data[r].At(columns[k])
			across = append(across, step(d.Data[r].At(columns[k-1]), cell))
			down = append(down, step(d.Data[r-1].At(columns[k]), cell))
		}
	}
	if slices.ContainsFunc(slices.Concat(across, down), math.IsNaN) {
		return false
	}
	_, usualAcross := float.Middle(across)
	_, usualDown := float.Middle(down)
	return usualDown > jump && usualDown > steadier*usualAcross
}
