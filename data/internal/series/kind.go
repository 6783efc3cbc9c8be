package series

import (
	"cmp"
	"fmt"
	"math"
	"path/filepath"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/bsm-backtest/backtest/data/internal/calendar"
	"github.com/bsm-backtest/backtest/data/internal/layout"
	"github.com/bsm-backtest/backtest/data/internal/table"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/internal/timeline"
)

// Kind is what a table's values are.
type Kind string

// The kinds. Empty is undecided.
const (
	Prices    Kind = "prices"
	Relatives Kind = "relatives"
	Returns   Kind = "returns"
	Percent   Kind = "percent"
	Log       Kind = "log"
)

const (
	// persistent divides lag-one autocorrelations. On real files the median is 0.94
	// or more for prices (0.64 on 20 rows), and 0.12 or less for all else.
	persistent = 0.5
	// fewRows is too few for autocorrelation to be trusted.
	fewRows = 18
	// The sample for medians.
	sampleColumns = 9
	sampleRows    = 1000
	sampleValues  = 1000
)

// verdict is a kind with the evidence for it. Doubt, if set, is why it may be wrong.
type verdict struct {
	kind            Kind
	evidence, doubt string
}

// detect tells the kind from the column's name, then persistence, sign and size, and then the file's name.
// It decides once for each table, from the assets that were chosen.
func detect(t *table.Table) verdict {
	named := "the column is called " + text.Quote(t.Layout.Field)
	switch {
	case t.Columns[0].Percent:
		return byTitle(t, measure(t), verdict{kind: Percent, evidence: "the values carry a percent sign"})
	case t.HadChange && len(t.Names) == 1:
		return verdict{kind: Prices, evidence: "another column has its changes"}
	case t.Layout.Meaning == layout.Prices && t.Layout.Field == "":
		return verdict{kind: Prices, evidence: "the columns are an open, a high, a low and a close"}
	case t.Layout.Meaning == layout.Prices:
		return verdict{kind: Prices, evidence: named}
	case t.Layout.Meaning == layout.Relatives:
		return verdict{kind: Relatives, evidence: "the header says so"}
	case t.Layout.Meaning == layout.LogReturns && t.Layout.Field == "":
		return verdict{kind: Log, evidence: "the header says so"}
	case t.Layout.Meaning == layout.LogReturns:
		return verdict{kind: Log, evidence: named}
	}

	p := measure(t)
	return byTitle(t, p, byValues(t, p))
}

// byValues is for a table whose headers say at most that it holds returns of some kind.
// Gross returns that stay near 1 persist somewhat, as prices do. They are relatives only if a name says return.
func byValues(t *table.Table, p profile) verdict {
	named := "the column is called " + text.Quote(t.Layout.Field)
	// The columns that said otherwise may have been left out since.
	allSayPercent := !slices.ContainsFunc(t.Names, func(name string) bool { return !layout.SaysPercent(name) })
	title := titleOf(t)
	titledReturns := layout.MeaningOfTitle(title) == layout.Returns
	p.calledPercent = t.Layout.InPercent || allSayPercent || titledReturns && layout.SaysPercent(title)
	persists := p.persistence > persistent
	history := fmt.Sprintf("lag-one autocorrelation %.2f", p.persistence)
	if math.IsNaN(p.persistence) {
		history = "no persistence can be measured"
	}
	if t.Layout.Meaning == layout.Returns && (!persists || p.least < 0 || p.size < 0.5) { // else an index of total return
		v := p.returnsOrPercent(named)
		if p.least > 0.5 && p.aroundOne {
			v = verdict{Relatives, named + ", and the values are positive around 1", "the column is called a return, but its values are near 1"}
		}
		return v
	}

	if !persists && (p.least <= 0 || p.size < 0.5) && allCalledReturns(t.Names) {
		return p.returnsOrPercent("the headers say return")
	}

	v := p.judge(t.Rows(), history)
	if v.kind == Prices && t.Rows() < fewRows && p.jumpsLikeGains() {
		v = p.gainsOr(v, t.File)
	}
	calledReturns := t.Layout.Meaning == layout.Returns || allCalledReturns(t.Names) || titledReturns
	switch {
	case v.kind != Prices || p.rebased:
	case calledReturns && p.reverting == p.columns:
		v.kind, v.evidence = Relatives, "a name says return, and the values keep coming back to 1"
		v.doubt = "the values are somewhat persistent"
	case p.reverting > 0:
		v.doubt = cmp.Or(v.doubt, "some values keep coming back to 1, as gross returns do")
	case calledReturns && math.Abs(p.size-1) < 0.02:
		v.doubt = cmp.Or(v.doubt, "a name says return, and the values are near 1, as gross returns are")
	}
	if v.kind != Prices && p.levels {
		v.doubt = "some columns look like prices"
	}
	return v
}

func allCalledReturns(names []string) bool {
	return !slices.ContainsFunc(names, func(name string) bool { return layout.MeaningOfWords(name) != layout.Returns })
}

// judge tells the kind from the values alone.
//
// A price stays near the one before it, so values that persist are prices. Of the others, those of both signs are
// returns, positive ones around 1 are relatives, and the rest are prices. A few years that all gained, such as 20,
// 10 and 25, could be percent too, so they are prices with a doubt.
func (p profile) judge(rows int, history string) verdict {
	persists, short := p.persistence > persistent, ""
	if rows < fewRows {
		short = "there are too few rows to be sure"
	}
	switch {
	case p.least < 0 && (!persists || p.negativeShare > 0.1 && (short != "" || p.size < 0.02)):
		v := p.returnsOrPercent(history + ", and both signs")
		if persists {
			v.doubt = "the values persist like levels, but many are negative"
		}
		return v
	case persists && p.nearOne && !p.rebased:
		return verdict{Prices, history, "the values persist like prices, but stay as close to 1 as a money-market fund's relatives"}
	case persists && p.aroundOne && !p.rebased:
		return verdict{Prices, history, short}
	case persists && p.size < 0.02 && short == "":
		return verdict{Prices, history, "the values persist like prices, but are as small as interest rates"}
	case persists:
		return verdict{kind: Prices, evidence: history}
	case p.rebased && short != "":
		return verdict{Prices, "every asset starts at 1", short}
	case p.aroundOne && short == "" && p.persistence > persistent/2 && rows < 3*fewRows:
		return verdict{Relatives, history + ", and positive around 1", "the values are somewhat persistent"}
	case p.aroundOne:
		return verdict{Relatives, history + ", and positive around 1", short}
	case short != "" && p.jumpsLikeGains():
		return verdict{Prices, "positive and far from 1", "the few values jump as returns in percent would"}
	case p.size < 0.25 && short != "":
		return verdict{Prices, "positive and far from 1", short}
	case short == "" && !math.IsNaN(p.persistence):
		return verdict{Prices, "positive and far from 1", "the values do not persist as prices do"}
	}
	return verdict{kind: Prices, evidence: "positive and far from 1"}
}

// jumpsLikeGains reports whether a few positive months or years move as returns do, and prices seldom.
func (p profile) jumpsLikeGains() bool { return p.perYear < 13 && p.size < 40 && p.step > 0.25 }

// gainsOr takes such values for returns if the headers or the file's name say so.
func (p profile) gainsOr(prices verdict, file string) verdict {
	if !p.calledPercent && layout.MeaningOfWords(filepath.Base(file)) != layout.Returns {
		return prices
	}
	v := p.returnsOrPercent("the values jump as returns do, and a name says so")
	v.doubt = cmp.Or(v.doubt, "none of the few values is a loss")
	return v
}

// profile sums up a table's values, apart from the codes for a missing return.
type profile struct {
	persistence   float64 // the median lag-one autocorrelation; NaN if no column has one
	least         float64
	size          float64 // the median absolute value, without zeros
	negativeShare float64
	step          float64 // in a short table, the median size of the logarithm's change from row to row
	perYear       float64
	calledPercent bool // the headers say so
	rarelyLarge   bool // one sampled value at most, or one in fifty, is past ±1
	aroundOne     bool // the typical value of most columns is between 1/2 and 2
	nearOne       bool // all sampled values are within 2% of 1
	levels        bool // some column is large and persistent
	rebased       bool // the first row is all ones, and the rest is not
	// Of the sampled columns, the reverting ones keep coming back to 1.
	columns, reverting int
}

// largestFraction is the median size past which returns are too large for fractions: 4% for
// days, and more for longer periods.
func largestFraction(perYear float64) float64 {
	return min(0.2, 0.04*math.Sqrt(calendar.TradingDays/perYear))
}

// rowsAYear is how many rows a year has; without dates, trading days.
func rowsAYear(t *table.Table) float64 {
	if len(t.Times) < 2 {
		return calendar.TradingDays
	}
	return timeline.Rate(t.Times)
}

// returnsOrPercent tells the unit of returns. No simple return in fractions is below −1, so
// such a value means percent, unless it is a rare one among small ones.
// A median size above 0.25 means percent too. There are three exceptions:
//
// A rare value below −1 among small ones means log returns, with a doubt. Small is under [largestFraction]. If
// that value is below −10, it is an error.
//
// Yearly returns with a loss, none below −1 and a median size under 1 are fractions.
//
// A header such as "Return (%)" means percent, unless the values are as small as fractions.
func (p profile) returnsOrPercent(evidence string) verdict {
	const lowestLog = -10 // all but a twenty-thousandth is lost
	outlier := p.least < -1 && p.rarelyLarge && p.size < largestFraction(p.perYear)
	low := fmt.Sprintf("%s; %g is below −1", evidence, p.least)
	// A year's return of a half is no rarity, and years in percent are seldom all above −1.
	yearsInFractions := p.perYear < 1.5 && p.least >= -1 && p.least < 0 && p.size < 1
	switch {
	case p.calledPercent && (p.least < -1 || p.size > 0.75*largestFraction(p.perYear) && !yearsInFractions):
		return verdict{kind: Percent, evidence: evidence + "; the header says percent"}
	case p.calledPercent:
		return verdict{Returns, evidence, "the header says percent, for the values are as small as fractions"}
	case yearsInFractions:
		return verdict{kind: Returns, evidence: evidence + "; the rows are years, and none is below −1"}
	case outlier && p.least < lowestLog: // the value is refused, with its place
		return verdict{kind: Returns, evidence: evidence}
	case outlier:
		return verdict{Log, low + ", and the rest are small", fmt.Sprintf("only a rare value below −1 (%g) among small ones says that these are log returns", p.least)}
	case p.least < -1 && p.rarelyLarge && p.size < 0.12:
		return verdict{Percent, low, "the values are small for percent, and may be log returns"}
	case p.least < -1:
		return verdict{kind: Percent, evidence: low}
	case p.size > 0.25:
		return verdict{Percent, fmt.Sprintf("%s; the median size is %.2g", evidence, p.size), "only the values' size says percent"}
	}
	v := verdict{kind: Returns, evidence: fmt.Sprintf("%s; the median size is %.2g", evidence, p.size)}
	if p.size > 0.12 {
		v.doubt = "the values are large for returns, and small for percent"
	}
	return v
}

func measure(t *table.Table) profile {
	p := profile{least: math.Inf(1), persistence: math.NaN(), nearOne: true, perYear: rowsAYear(t)}
	for _, v := range t.Values {
		if v < p.least && !isMissingCode(v) && !isCRSPCode(v) {
			p.least = v
		}
	}

	n, rows := len(t.Names), t.Rows()
	var correlations, sizes, steps, column []float64
	columns, typical, negatives := 0, 0, 0
	for i := 0; i < n; i += 1 + n/(sampleColumns+1) {
		column = column[:0]
		for r := 0; r < rows && len(column) < sampleRows; r++ {
			if v := t.Values[r*n+i]; !math.IsNaN(v) && !isMissingCode(v) && !isCRSPCode(v) {
				column = append(column, v)
			}
		}
		if len(column) == 0 {
			continue
		}
		if c := autocorrelation(column); !math.IsNaN(c) {
			correlations = append(correlations, c)
			p.levels = p.levels || c > 0.8 && stat.Mean(column, nil) > 3
		}
		for r := 1; r < len(column) && rows < fewRows && len(column) > 2; r++ {
			steps = append(steps, math.Abs(math.Log(column[r]/column[r-1])))
		}
		from := len(sizes)
		for r := 0; r < len(column); r += 1 + len(column)*min(n, sampleColumns)/sampleValues {
			sizes = append(sizes, math.Abs(column[r]))
			p.nearOne = p.nearOne && math.Abs(column[r]-1) < 0.02
			if column[r] < 0 {
				negatives++
			}
		}
		if revertsToOne(column, median(sizes[from:])) {
			p.reverting++
		}
		// The mean serves where most values are zero, as in a horse race.
		if m, mean := median(sizes[from:]), stat.Mean(column, nil); m >= 0.5 && m <= 2 || m == 0 && mean >= 0.5 && mean <= 2 {
			typical++
		}
		columns++
	}
	if len(correlations) > 0 {
		p.persistence = median(correlations)
	}
	if len(steps) > 0 {
		p.step = median(steps)
	}
	if len(sizes) > 0 {
		p.negativeShare = float64(negatives) / float64(len(sizes))
	}
	if moves := slices.DeleteFunc(sizes, func(size float64) bool { return size == 0 }); len(moves) > 0 {
		p.size = median(moves)
		small, _ := slices.BinarySearch(moves, 1)
		p.rarelyLarge = len(moves)-small <= max(1, len(moves)/50)
	}
	p.aroundOne, p.columns = 4*typical >= 3*columns, columns
	notOne := func(v float64) bool { return v != 1 }
	p.rebased = rows > 2 && n > 1 && !slices.ContainsFunc(t.Row(0), notOne) && !slices.Contains(t.Row(1), 1)
	return p
}

// revertsToOne reports whether a long column lies about 1, and persists less than a price of its length would.
func revertsToOne(column []float64, usual float64) bool {
	const long, wandering = 3 * fewRows, 0.8
	return len(column) >= long && math.Abs(usual-1) < 0.02 && autocorrelation(column) < wandering
}

// autocorrelation is that of lag one, or NaN for a constant or very short column.
func autocorrelation(v []float64) float64 {
	if len(v) < 4 || slices.Min(v) == slices.Max(v) {
		return math.NaN()
	}
	mean := stat.Mean(v, nil)
	var lagged, squares, before float64
	for _, x := range v {
		d := x - mean
		lagged, squares, before = lagged+d*before, squares+d*d, d
	}
	return lagged / squares
}

// median sorts v.
func median(v []float64) float64 {
	slices.Sort(v)
	return (v[(len(v)-1)/2] + v[len(v)/2]) / 2
}

// isMissingCode reports whether v stands for a missing return.
func isMissingCode(v float64) bool { return v == -99.99 || v == -999 }

// isCRSPCode reports whether v stands for a missing return in fractions. In percent
// these are returns like any other.
func isCRSPCode(v float64) bool { return v <= -66 && (v == -66 || v == -77 || v == -88 || v == -99) }
