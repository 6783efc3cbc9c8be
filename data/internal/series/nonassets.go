package series

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/bsm-backtest/backtest/data/internal/layout"
	"github.com/bsm-backtest/backtest/data/internal/table"
	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/parallel"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/internal/timeline"
)

// This file finds the columns of a wide table that are no assets, by how they behave.

const (
	// behaviourRows is how many of its values show how a column behaves.
	behaviourRows = 256
	// comparedColumns is the widest table whose columns are compared with each other.
	comparedColumns = 48
	// richYield is the annual return that no smooth, positive series of real returns keeps up.
	richYield = 0.18
)

// behaviour is one column's.
type behaviour struct {
	name    string
	percent bool
	// values are its last ones, and rows the table's last rows, with their holes.
	values, rows []float64
	// changes is set if it goes up and down around zero, as a return does.
	changes bool
	// calledPrice is set if it is never below 1, and its name says price.
	calledPrice bool
	// nonAsset says what it is, if no asset.
	nonAsset string
	// ofOnlyPrice is set if it is the change of the table's one price.
	ofOnlyPrice bool
}

func observe(t *table.Table, asset int) *behaviour {
	c := &behaviour{name: t.Names[asset], percent: t.Columns[asset].Percent}
	c.values = make([]float64, 0, min(behaviourRows, t.Rows()))
	negatives := 0
	for r := t.Rows() - 1; r >= 0 && len(c.values) < behaviourRows; r-- {
		v := t.Row(r)[asset]
		if isMissingCode(v) || isCRSPCode(v) {
			v = math.NaN()
		}
		if len(c.rows) < behaviourRows && len(t.Names) <= comparedColumns {
			c.rows = append(c.rows, v)
		}
		if !math.IsNaN(v) {
			c.values = append(c.values, v)
		}
		if v < 0 {
			negatives++
		}
	}
	slices.Reverse(c.values)
	slices.Reverse(c.rows)
	persists := len(c.values) >= fewRows && autocorrelation(c.values) > 0.8
	c.changes = 10*negatives >= len(c.values) && negatives > 0 && !persists
	if len(c.values) > 0 && len(t.Names) <= comparedColumns {
		meaning := layout.MeaningOfWords(c.name)
		c.calledPrice = meaning == layout.Prices && floats.Min(c.values) >= 1 && !c.percent
		// An index of total return is called a return too, but is far from zero.
		c.changes = c.changes || meaning == layout.Returns && !persists && floats.Min(c.values) <= 0
	}
	return c
}

// smooth reports whether a column is positive, and stays near its last value.
func (c *behaviour) smooth() bool {
	if len(c.values) < 3 || floats.Min(c.values) < 0 && len(c.values) < fewRows {
		return false
	}
	mean, deviation := stat.MeanStdDev(c.values, nil)
	return mean > 0 && (deviation < mean/4 || len(c.values) >= 6 && autocorrelation(c.values) > persistent)
}

// logSteps are the sizes of a positive column's moves over some rows.
func (c *behaviour) logSteps(rows int) (steps []float64) {
	for t := rows; t < len(c.values); t++ {
		if c.values[t] > 0 && c.values[t-rows] > 0 {
			steps = append(steps, math.Abs(math.Log(c.values[t]/c.values[t-rows])))
		}
	}
	return steps
}

// survey is the columns of a table.
type survey struct {
	columns []*behaviour
	perYear float64 // zero without dates
}

func (s survey) where(meets func(c *behaviour) bool) (found []*behaviour) {
	for _, c := range s.columns {
		if c.nonAsset == "" && len(c.values) > 0 && meets(c) {
			found = append(found, c)
		}
	}
	return found
}

// dropNonAssets leaves out, with a warning, the columns that are no assets.
func dropNonAssets(t *table.Table, kind Kind) {
	if t.Layout.Shape != layout.Wide || t.Layout.Exported || len(t.Names) < 2 {
		return
	}
	var s survey
	if len(t.Times) > 1 {
		s.perYear = timeline.Rate(t.Times)
	}
	s.columns = make([]*behaviour, len(t.Names))
	parallel.Each(len(t.Names), func(asset int) { s.columns[asset] = observe(t, asset) })
	s.findFlags(kind)
	if t.Layout.Meaning != layout.Cumulative {
		s.partReturnsFromLevels(kind)
	}
	s.findOtherUnits()
	s.findDifferences()
	s.findVolumes()
	s.findInterestRates(kind)

	keep := make([]bool, len(t.Names))
	var reasons []string
	dropped := map[string][]string{}
	for i, c := range s.columns {
		keep[i] = c.nonAsset == ""
		t.HadChange = t.HadChange || c.ofOnlyPrice
		if isExpected := c.ofOnlyPrice && layout.SaysChange(c.name); keep[i] || isExpected {
			continue
		}
		if dropped[c.nonAsset] == nil {
			reasons = append(reasons, c.nonAsset)
		}
		dropped[c.nonAsset] = append(dropped[c.nonAsset], text.Short(c.name, 44))
	}
	for k, reason := range reasons {
		reasons[k] = fmt.Sprintf("%s (%s)", text.List(dropped[reason]), reason)
	}
	if len(dropped) > 0 {
		t.Warnf("left out, for not behaving like the assets: %s (%s keeps a column)",
			strings.Join(reasons, "; "), message.Setting("Assets"))
	}
	t.Keep(keep)
}

// findOtherUnits marks the few columns with a percent sign among many without, such as a total.
// Few is under a quarter.
func (s survey) findOtherUnits() {
	signed := s.where(func(c *behaviour) bool { return c.percent })
	if 4*len(signed) < len(s.where(func(*behaviour) bool { return true })) {
		for _, c := range signed {
			c.nonAsset = "a percentage, among plain numbers"
		}
	}
}

// findFlags marks the columns that switch between 0, 1 and −1, beside others with fractions.
func (s survey) findFlags(kind Kind) {
	const enough = 10
	flags := s.where(func(c *behaviour) bool {
		onlySwitches := !slices.ContainsFunc(c.values, func(v float64) bool { return v != 0 && math.Abs(v) != 1 })
		return len(c.values) >= enough && onlySwitches && floats.Min(c.values) < floats.Max(c.values) && !c.percent
	})
	if kind == Relatives || len(flags) == 0 || len(s.where(func(c *behaviour) bool { return slices.ContainsFunc(c.values, hasFraction) })) == 0 {
		return
	}
	for _, c := range flags {
		c.nonAsset = "a flag"
	}
}

func hasFraction(v float64) bool { return v != math.Trunc(v) }

// partReturnsFromLevels keeps one of the two, where a table has both.
// Among prices, a change is left out. Among returns, a level is: a column that is smooth, and either too large for
// a return or called a yield or a ratio. A bill's return is smooth and small, and is kept.
func (s survey) partReturnsFromLevels(kind Kind) {
	returns := s.where(func(c *behaviour) bool { return c.changes || c.percent && !c.smooth() })
	if len(returns) == 0 {
		s.findLevelsAmongRelatives(kind)
		return
	}
	// The returns' own size says whether they are in percent, and what is too large for one.
	var sizes []float64
	for _, c := range returns {
		for _, v := range c.values {
			sizes = append(sizes, math.Abs(v))
		}
	}
	size, unit := median(sizes), 1.0
	if size > 0.25 || kind == Percent || returns[0].percent {
		unit = 100
	}
	prices := s.where(func(c *behaviour) bool {
		return !c.changes && !c.percent && (c.smooth() || len(c.values) < fewRows) && floats.Min(c.values) > 12*size
	})
	unexplained := len(prices)
	for _, price := range prices {
		if slices.ContainsFunc(returns, func(c *behaviour) bool { return layout.IsChange(c.rows, price.rows) }) {
			unexplained--
		}
	}
	besideOnePrice := len(prices) == 1 && unexplained == 0
	// A balance of cash changes its sign too, but stays where it is for a while.
	balances := s.where(func(c *behaviour) bool {
		return c.changes && len(c.values) >= 6 && autocorrelation(c.values) > persistent
	})
	morePrices := unexplained > len(returns) || len(balances) == len(returns) && size > 1
	if len(prices) > 0 && (kind == Prices || kind == "" && (besideOnePrice || morePrices)) {
		for _, c := range slices.Concat(returns, s.where(func(c *behaviour) bool { return c.percent })) {
			c.nonAsset = "a change, beside prices"
			c.ofOnlyPrice = besideOnePrice && layout.IsChange(c.rows, prices[0].rows)
		}
		return
	} else if kind == Prices {
		return
	}
	for _, c := range s.where(func(c *behaviour) bool { return !slices.Contains(returns, c) }) {
		tooRich := stat.Mean(c.values, nil)/unit*max(1, s.perYear) > richYield
		unsigned := returns[0].percent && !c.percent && floats.Min(c.values) > 1
		if unsigned || c.calledPrice || slices.Contains(prices, c) && tooRich || c.smooth() && (tooRich || layout.EndsInIndicator(c.name)) {
			c.nonAsset = "a level, among returns"
		}
	}
	s.findDerived()
}

// findDerived is for a table of returns, then what they compound to, then whatever else
// its author worked out from them, such as premiums and real returns. It marks that third part.
func (s survey) findDerived() {
	first := slices.IndexFunc(s.columns, func(c *behaviour) bool { return c.nonAsset != "" })
	if first < 2 {
		return
	}
	end := first
	compounds := func(c *behaviour) bool { return layout.IsChange(c.rows, s.columns[end].rows) }
	for end < len(s.columns) && s.columns[end].nonAsset != "" && slices.ContainsFunc(s.columns[:first], compounds) {
		end++
	}
	if end-first == first {
		for _, c := range s.columns[end:] {
			c.nonAsset = cmp.Or(c.nonAsset, "worked out from the assets")
		}
	}
}

// findLevelsAmongRelatives marks the few columns far from 1 where most lie around it and do not persist.
func (s survey) findLevelsAmongRelatives(kind Kind) {
	relatives := s.where(func(c *behaviour) bool {
		return len(c.values) >= fewRows && math.Abs(stat.Mean(c.values, nil)-1) < 0.2 && autocorrelation(c.values) < persistent/2
	})
	if kind != Prices && 2*len(relatives) > len(s.columns) && len(relatives) < len(s.columns) {
		for _, c := range s.where(func(c *behaviour) bool { return floats.Min(c.values) > 2 && c.smooth() }) {
			c.nonAsset = "a level, among relatives"
		}
	}
}

// findDifferences marks the returns that are one earlier column less another, as a risk premium is.
func (s survey) findDifferences() {
	kept := s.where(func(c *behaviour) bool { return len(c.rows) >= 6 && !floats.HasNaN(c.rows) })
	for k, c := range kept {
		spread := stat.StdDev(c.rows, nil)
		for _, a := range kept[:k] {
			for _, b := range kept[:k] {
				r := 0
				for c.changes && a != b && r < len(c.rows) && math.Abs(a.rows[r]-b.rows[r]-c.rows[r]) < 0.002*spread {
					r++
				}
				if r == len(c.rows) && floats.Norm(b.rows, 1) > 0.02*spread*float64(r) {
					c.nonAsset = "a difference of two others"
				}
			}
		}
	}
}

// findVolumes marks the columns that jump about a level, beside prices that wander.
func (s survey) findVolumes() {
	if len(s.columns) > comparedColumns || len(s.where(func(c *behaviour) bool { return c.changes })) > 0 {
		return
	}
	positive := s.where(func(c *behaviour) bool { return !c.percent && len(c.logSteps(4)) >= 6 })
	if len(positive) < 2 {
		return
	}
	calmest := math.Inf(1)
	for _, c := range positive {
		calmest = min(calmest, median(c.logSteps(1)))
	}
	for _, c := range positive {
		near, far := c.logSteps(1), c.logSteps(4)
		// A price's variance grows with time, four times over four rows. A volume's hardly does.
		growth := floats.Dot(far, far) / float64(len(far)) / (floats.Dot(near, near) / float64(len(near)))
		counted := floats.Min(c.values) >= 0 && floats.Max(c.values) >= 1000 && !slices.ContainsFunc(c.values, hasFraction)
		frequent := s.perYear == 0 || s.perYear > 40 || len(near) >= 30
		reverts := counted && frequent && growth < 2.5 || len(near) >= 60 && growth < 1.7 && floats.Max(c.values) > 10
		if step := median(near); step > 0.08 && step > 5*calmest && reverts {
			c.nonAsset = "a volume"
		}
	}
}
