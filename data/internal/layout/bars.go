package layout

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/data/internal/parse"
	"github.com/bsm-backtest/backtest/internal/indices"
	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/text"
)

// This file recognises one asset's open, high, low and close by how they move, under any
// names and in any order.

const (
	// leastBars is how many rows show that without a column of changes.
	leastBars = 10
	// mostBarColumns is the widest table that is looked at.
	mostBarColumns = 16
)

// history is the sample's numbers for one asset, by column, from the oldest row.
type history [][]float64

func (d *detector) history() history {
	var rows []Row
	var stamps []parse.Stamp
	for _, row := range d.Data {
		cells := make([][]byte, len(row.Text))
		for i, s := range row.Text {
			cells[i] = []byte(s)
		}
		if stamp, ok := d.Dates.OfRow(cells); (ok || d.Dates.Column == Absent) && row.At(d.ID) == d.Data[0].At(d.ID) {
			rows, stamps = append(rows, row), append(stamps, stamp)
		}
	}
	order := indices.Below(len(rows))
	if d.Dates.Column != Absent && len(rows) > 0 {
		if times := parse.Resolve(stamps, "").Times; times != nil {
			slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(times[a], times[b]) })
		}
	}
	h, mark := make(history, len(d.Names)), d.decimals(d.flags.Mark).Mark
	for _, i := range d.columns {
		for _, r := range order {
			v, _ := number(rows[r].At(i), mark)
			h[i] = append(h[i], v)
		}
	}
	return h
}

// distance is the mean of |a_t − b_(t−lag)|, or +Inf if they share no rows.
func distance(a, b []float64, lag int) float64 {
	sum, count := 0.0, 0.0
	for t := lag; t < len(a); t++ {
		if gap := math.Abs(a[t] - b[t-lag]); !math.IsNaN(gap) {
			sum, count = sum+gap, count+1
		}
	}
	if count == 0 {
		return math.Inf(1)
	}
	return sum / count
}

// between reports whether a column lies from low to high in all but the odd row.
func between(low, v, high []float64) bool {
	inside, outside := 0, 0
	for t, x := range v {
		if x >= low[t] && x <= high[t] && low[t] > 0 {
			inside++
		} else if !math.IsNaN(x+low[t]+high[t]) && low[t] != 0 {
			outside++
		}
	}
	quotedTogether := 2*inside > min(len(v), 2*leastBars)
	return quotedTogether && 25*outside <= inside
}

// bars is a high and a low, and the columns that they enclose.
type bars struct {
	high, low int
	inner     []int
}

// enclosing finds the pair that encloses most columns, two at least, in a range of the size
// of their moves. Different assets can keep their order too, but further apart.
func (h history) enclosing(columns []int) (best bars) {
	const widest = 6 // a random walk's range is about twice its move
	for _, high := range columns {
		for _, low := range columns {
			found := bars{high: high, low: low}
			for _, i := range columns {
				if i != high && i != low && high != low && between(h[low], h[i], h[high]) {
					found.inner = append(found.inner, i)
				}
			}
			if len(found.inner) < max(2, len(best.inner)+1) {
				continue
			}
			if span := distance(h[high], h[low], 0); span > 0 && span < widest*distance(h[found.inner[0]], h[found.inner[0]], 1) && h.narrow(found) {
				best = found
			}
		}
	}
	return best
}

// narrow reports whether a high is mostly less than three times its low. Volumes can lie
// between two other columns too, but far apart.
func (h history) narrow(b bars) bool {
	wide := 0
	for t, high := range h[b.high] {
		if high > 3*h[b.low][t] {
			wide++
		}
	}
	return 2*wide < len(h[b.high])
}

// IsChange reports whether a column is the change of a price from the row before: in money,
// as a fraction or in percent, simple or logarithmic.
func IsChange(change, price []float64) bool {
	for _, form := range []func(now, before float64) float64{
		func(now, before float64) float64 { return now - before },
		func(now, before float64) float64 { return now/before - 1 },
		func(now, before float64) float64 { return 100 * (now/before - 1) },
		func(now, before float64) float64 { return math.Log(now / before) },
	} {
		var misses, sizes []float64
		for t := 1; t < len(price); t++ {
			if expected := form(price[t], price[t-1]); !math.IsNaN(expected + change[t]) {
				misses, sizes = append(misses, math.Abs(change[t]-expected)), append(sizes, math.Abs(expected))
			}
		}
		// Rounding allows a small miss everywhere, and a dividend a large one here and there.
		slices.Sort(misses)
		if len(misses) >= 2 && misses[len(misses)*9/10] < 0.04*floats.Sum(sizes)/float64(len(sizes)) {
			return true
		}
	}
	return false
}

// closeByChange is the enclosed column whose change stands in another, or Absent.
func (h history) closeByChange(b bars, columns []int) int {
	for _, i := range b.inner {
		if slices.ContainsFunc(columns, func(other int) bool { return IsChange(h[other], h[i]) }) {
			return i
		}
	}
	return Absent
}

// closeByOpen is the enclosed column near which another starts the next row, or Absent.
func (h history) closeByOpen(b bars) int {
	closing, opening := Absent, Absent
	for _, c := range b.inner {
		for _, o := range b.inner {
			if distance(h[o], h[c], 0) > 0 && (closing == Absent || distance(h[o], h[c], 1) < distance(h[opening], h[closing], 1)) {
				closing, opening = c, o
			}
		}
	}
	// Few rows must show it more clearly.
	clearly := 0.85 - 2/float64(len(h[b.high]))
	if closing == Absent || distance(h[opening], h[closing], 1) > clearly*min(distance(h[closing], h[opening], 1), 1.5*distance(h[closing], h[closing], 1)) {
		return Absent
	}
	return closing
}

// cross reports whether two columns are each above the other in many rows.
func cross(a, b []float64) bool {
	above, below := 0, 0
	for t := range a {
		if a[t] > b[t] {
			above++
		} else if a[t] < b[t] {
			below++
		}
	}
	return min(above, below) >= max(1, len(a)/6)
}

// wanders reports whether a range changes from row to row about as much as its size, as a
// bar's does. The distance between two assets hardly does.
func (h history) wanders(b bars) bool {
	spans := floats.SubTo(make([]float64, len(h[b.high])), h[b.high], h[b.low])
	return distance(spans, spans, 1) > 0.2*distance(h[b.high], h[b.low], 0)
}

// barsByBehaviour finds an open, a high, a low and a close under unknown names: two columns that lie between two
// others, row by row. The close is the one whose change stands in another column. From [leastBars] rows, it can be
// the one near which the next row opens. If neither tells, it is the last of four in the usual order. In any
// other order, the user must name it.
func barsByBehaviour(d *detector) bool {
	if d.Tickers != nil || len(d.columns) < 4 || len(d.columns) > mostBarColumns {
		return false
	}
	h := d.history()
	b := h.enclosing(d.columns)
	if b.inner == nil {
		return false
	}
	closing, rows := h.closeByChange(b, d.columns), len(h[b.high])
	if closing == Absent && rows >= leastBars {
		closing = h.closeByOpen(b)
	}
	if closing == Absent {
		if rows < leastBars || !cross(h[b.inner[0]], h[b.inner[1]]) || !h.wanders(b) {
			return false
		}
		usualOrder := slices.Equal([]int{b.inner[0] + 1, b.inner[0] + 2, b.inner[0] + 3}, []int{b.high, b.low, b.inner[1]})
		if !usualOrder {
			return d.refuse("the columns move like one asset's open, high, low and close, "+
				"but the close cannot be told; choose one of %s with %s, or if they are assets, name them with %s",
				text.List(d.titles(b.inner)), message.Setting("Column"), message.Setting("Assets"))
		}
		closing = b.inner[1]
	}
	d.takeField([]int{closing})
	d.Meaning = Prices
	d.warnf("the columns move like one asset's open, high, low and close, so %s was read as its price (%s, %s)",
		text.Quote(d.title(closing)), message.Setting("Column"), message.Setting("Assets"))
	return true
}
