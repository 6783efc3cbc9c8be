// Package series is the reader's fifth stage: it tells what a table's values are,
// and leaves either checked prices or price relatives.
package series

import (
	"math"

	"github.com/bsm-backtest/backtest/data/internal/layout"
	"github.com/bsm-backtest/backtest/data/internal/table"
	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/text"
)

// The range of a positive relative. Past it, sums over a market could overflow.
const (
	Smallest = 1e-100
	Largest  = 1e100
)

// Series is a table whose Values are prices if that is its Kind, and else relatives.
// Where a value is NaN, the asset had no quote.
type Series struct {
	*table.Table
	Kind     Kind
	Evidence string
	// Window is in rows.
	Window Window
	// Resumes has, for each asset, the row of its first quote past the window, or zero.
	Resumes []int
	// PlainClose is set if some prices are a close to which no dividends were added.
	PlainClose      bool
	UnusedDividends []UnusedDividends
}

// Window is the rows that matter: those whose period is wanted.
type Window struct {
	From, To int
	// InPeriods is set if From and To count periods, of which a first price is none.
	InPeriods bool
}

// Convert reads t in place, as kind or, if that is empty, as detected. Before the window
// a value that cannot be right is taken as missing; past it, none is looked at.
// Unless the assets were chosen, it leaves out the columns that are none.
func Convert(t *table.Table, kind Kind, window Window, chosen bool) (*Series, error) {
	if !chosen {
		dropNonAssets(t, kind)
	}
	percent, err := Percentages(t)
	if err != nil {
		return nil, err
	}
	v := verdict{kind: kind, evidence: "as it was set"}
	switch {
	case kind == "" && t.Layout.Meaning == layout.Cumulative:
		v = fromCumulative(t, percent)
	case kind == "":
		v = detect(t)
	case percent && kind == Returns:
		v.kind = Percent // the signs say how these returns are scaled
	case percent && kind != Percent:
		for i := range t.Values {
			t.Values[i] /= 100
		}
	}
	if v.doubt != "" {
		t.Warnf("read as %s, though %s; %s settles it", v.kind, v.doubt, message.Setting("Kind"))
	}
	if err := t.Code(); err != nil && (v.kind == Prices || v.kind == Relatives) {
		return nil, err
	}

	if window.InPeriods && v.kind == Prices {
		window.To = min(window.To+1, t.Rows())
		if window.From > 0 {
			window.From++
		}
	}
	window.InPeriods = false
	s := &Series{Table: t, Kind: v.kind, Evidence: v.evidence, Window: window, Resumes: make([]int, len(t.Names))}
	for r := t.Rows() - 1; r >= max(1, window.To); r-- {
		for i, value := range t.Row(r) {
			if v.kind == Prices && value > 0 || v.kind != Prices && !math.IsNaN(s.relative(value)) {
				s.Resumes[i] = r
			}
		}
	}
	if v.kind == Prices {
		s.adjust()
		return s, s.checkPrices(window)
	}
	return s, s.fromChanges(window)
}

// Percentages reports whether a table's values carry a percent sign. All must, or none.
func Percentages(t *table.Table) (bool, error) {
	var signed, bare []string
	for i, c := range t.Columns {
		if c.Percent {
			signed = append(signed, t.Names[i])
		} else {
			bare = append(bare, t.Names[i])
		}
	}
	if len(signed) > 0 && len(bare) > 0 {
		return false, message.InFile(t.File, message.New(
			"has percentages (%s) beside columns without a percent sign (%s); choose columns of one kind with %s",
			text.List(signed), text.List(bare), message.Setting("Assets")))
	}
	return len(signed) > 0, nil
}

// checkPrices blanks what is no quote. A zero is a total loss if it is the last of an
// asset's prices, and else a hole.
func (s *Series) checkPrices(window Window) error {
	n := len(s.Names)
	lastPositive, before := make([]int, n), make([]float64, n)
	for i := range n {
		r := s.Rows() - 1
		for r >= 0 && !(s.Values[r*n+i] > 0) {
			r--
		}
		lastPositive[i], before[i] = r, math.NaN()
	}
	zeros := make([]bool, n)
	for r := range window.To {
		row := s.Row(r)
		for i, price := range row {
			if price > 0 && !(price < Smallest*before[i] || price > Largest*before[i]) {
				before[i] = price
				continue
			}
			row[i] = math.NaN()
			switch {
			case price < 0 && r >= window.From:
				return s.Errorf(r, i, "the price %v is negative, and no return can be taken from it; %s, "+
					"or say with %s if these are not prices", price, s.howToLeaveOut(), message.Setting("Kind"))
			case price < 0: // no return reaches across it
				for earlier := r - 1; !math.IsNaN(before[i]) && earlier >= 0; earlier-- {
					s.Row(earlier)[i] = math.NaN()
				}
				before[i] = math.NaN()
			case math.IsNaN(price) || before[i] == 0:
			case price == 0 && (math.IsNaN(before[i]) || r < lastPositive[i]):
				zeros[i] = zeros[i] || r >= window.From
			case price == 0:
				row[i], before[i] = 0, 0
			default:
				return s.Errorf(r, i, "the price %v is %g times the one before, which cannot be right", price, price/before[i])
			}
		}
	}
	var names []string
	for i, name := range s.Names {
		if zeros[i] {
			names = append(names, name)
		}
	}
	if len(names) > 0 {
		s.Warnf("a price of zero before a positive one was taken as no quote: %s", text.Few(names))
	}
	return nil
}

// howToLeaveOut is the advice on a bad value that this table allows.
func (s *Series) howToLeaveOut() *message.Message {
	const from, to, assets message.Setting = "From", "To", "Assets"
	switch {
	case s.Times != nil && len(s.Names) > 1:
		return message.New("leave it out with %s, %s or %s", from, to, assets)
	case s.Times != nil:
		return message.New("leave it out with %s or %s", from, to)
	case len(s.Names) > 1:
		return message.New("empty the cell, leave the asset out with %s", assets)
	}
	return message.New("empty the cell")
}

// IsRelative reports whether a price relative is zero or within range.
func IsRelative(c float64) bool { return c == 0 || c >= Smallest && c <= Largest }

// fromChanges converts relatives and the kinds of return.
func (s *Series) fromChanges(window Window) error {
	for r := range window.To {
		row := s.Row(r)
		if s.Kind == Relatives && Within(row, Smallest, Largest) {
			continue
		}
		for i, v := range row {
			row[i] = s.relative(v)
			if math.IsNaN(row[i]) || IsRelative(row[i]) {
				continue
			}
			problem := "is too extreme to be"
			if row[i] < 0 {
				problem = "would lose more than everything as"
			}
			row[i] = math.NaN()
			if r >= window.From {
				advice := message.New("correct it")
				if len(s.Names) > 1 {
					advice = message.New("correct it, choose other columns with %s", message.Setting("Assets"))
				}
				return s.Errorf(r, i, "%v %s %s; %s, or say with %s what the values are",
					v, problem, s.Kind, advice, message.Setting("Kind"))
			}
		}
	}
	return nil
}

func (s *Series) relative(v float64) float64 {
	switch {
	case s.Kind == Relatives:
		return v
	case isMissingCode(v) || s.Kind != Percent && isCRSPCode(v):
		return math.NaN()
	case s.Kind == Percent:
		return 1 + v/100
	case s.Kind == Log:
		return math.Exp(v)
	}
	return 1 + v
}

// Within reports whether every value lies in [low, high]; NaN does not.
func Within(values []float64, low, high float64) bool {
	for _, v := range values {
		if !(v >= low && v <= high) {
			return false
		}
	}
	return true
}
