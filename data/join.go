package data

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"time"

	"github.com/bsm-backtest/backtest/data/internal/series"
	"github.com/bsm-backtest/backtest/data/internal/table"
	"github.com/bsm-backtest/backtest/internal/text"
)

// joiner is the last stage: it lays the files' series on one calendar.
type joiner struct {
	Options
	market  *Market
	parts   []part
	offered []string // every asset in the files, wanted or not
	members []member
	times   []int64 // of the periods
	jumps   []jump  // for each member
}

// part is one file's series.
type part struct {
	*series.Series
	window series.Window
	times  []int64 // the dates, or stand-ins for them
}

// member is an asset of the market, and where it comes from.
type member struct {
	name         string
	part, column int
	from, to     int64 // it is listed in the periods that end in from..to
}

func (j *joiner) join() (*Market, error) {
	for _, step := range []func() error{j.chooseMembers, j.alignUndated, j.choosePeriods, j.assemble, j.fill} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	m := j.market
	if m.PeriodsPerYear = j.PeriodsPerYear; m.PeriodsPerYear == 0 {
		m.PeriodsPerYear = j.periodsPerYear()
	}
	j.report()
	return m, nil
}

func (j *joiner) warnf(format string, args ...any) {
	j.market.Warnings = append(j.market.Warnings, fmt.Sprintf(format, args...))
}

// files names the input in a message.
func (j *joiner) files() string {
	if len(j.parts) == 1 {
		return j.parts[0].File
	}
	return fmt.Sprintf("%s and %s", j.parts[0].File, text.Count(len(j.parts)-1, "other file"))
}

// chooseMembers names the assets and applies the selection.
func (j *joiner) chooseMembers() error {
	var names, tags []string
	for p, part := range j.parts {
		for column, name := range part.Names {
			j.members = append(j.members, member{part: p, column: column})
			names, tags = append(names, name), append(tags, filepath.ToSlash(part.File))
		}
	}
	if len(names) > table.MaxAssets {
		return table.TooWide(j.files())
	}
	if len(j.parts) > 1 {
		var renamed []string
		for i, name := range table.Distinguish(names, tags) {
			if name != names[i] {
				names[i], renamed = name, append(renamed, name)
			}
		}
		if len(renamed) > 0 {
			j.warnf("assets in different files have one name, and were kept apart: %s", text.List(renamed))
		}
	}
	for i, name := range names {
		j.members[i].name = name
	}
	if len(j.Assets) == 0 {
		return nil
	}
	var chosen []member
	for _, name := range j.Assets {
		i := text.Index(names, name)
		if i < 0 {
			return fmt.Errorf("--assets: there is no asset %s; %s", text.Quote(name), text.Suggest(name, j.offered))
		}
		if !slices.Contains(chosen, j.members[i]) {
			chosen = append(chosen, j.members[i])
		}
	}
	j.members = chosen
	return nil
}

// firstPeriod is the first row that can be a period: a first price is only a start.
func (p part) firstPeriod() int {
	if p.Kind == series.Prices {
		return 1
	}
	return 0
}

// alignUndated numbers the rows of files without dates, which can only be joined
// row by row.
func (j *joiner) alignUndated() error {
	first := j.parts[0]
	for i := range j.parts {
		p := &j.parts[i]
		if (p.Times == nil) != (first.Times == nil) {
			return fmt.Errorf("%s and %s cannot be joined: only one of them has dates", first.File, p.File)
		}
		if p.Times != nil {
			continue
		}
		if a, b := first.Rows()-first.firstPeriod(), p.Rows()-p.firstPeriod(); a != b {
			return fmt.Errorf("%s and %s cannot be joined: they have no dates, and %d and %d periods", first.File, p.File, a, b)
		}
		p.times = make([]int64, p.Rows())
		for r := range p.times {
			p.times[r] = int64(r - p.firstPeriod())
		}
	}
	if first.Times == nil && len(j.parts) > 1 {
		j.warnf("the files have no dates, so they were joined row by row")
	}
	return nil
}

// choosePeriods keeps the dates that have a quote and on which something is listed,
// and the assets that are listed on one of them.
func (j *joiner) choosePeriods() error {
	var quoted []int64
	for _, p := range j.parts {
		for r := p.window.From; r < p.window.To; r++ {
			if slices.ContainsFunc(p.Row(r), func(v float64) bool { return !math.IsNaN(v) }) ||
				slices.ContainsFunc(p.Lives, func(l series.Life) bool { return l.First == r }) {
				quoted = append(quoted, p.times[r])
			}
		}
	}
	slices.Sort(quoted)
	j.times = slices.Compact(quoted)

	var dropped []string
	j.members = slices.DeleteFunc(j.members, func(m member) bool {
		p := j.parts[m.part]
		life := p.Lives[m.column]
		if life.First >= 0 {
			if from, to := j.span(p.times[life.First]+int64(p.firstPeriod()), p.times[life.Last]); from < to {
				return false
			}
		}
		dropped = append(dropped, m.name)
		return true
	})
	if len(j.members) == 0 {
		return j.noPeriods()
	}
	if len(dropped) > 0 {
		j.warnf("left out, with no whole period in the range: %s", text.List(dropped))
	}

	changes := make([]int, len(j.times)+1) // in the number of listed assets
	for i := range j.members {
		m := &j.members[i]
		p := j.parts[m.part]
		life := p.Lives[m.column]
		m.from, m.to = p.times[life.First]+int64(p.firstPeriod()), p.times[life.Last]
		from, to := j.span(m.from, m.to)
		changes[from]++
		changes[to]--
	}
	needed, listed := 1, 0
	if j.Missing == Common {
		needed = len(j.members)
	}
	var kept []int64
	for t, time := range j.times {
		if listed += changes[t]; listed >= needed {
			kept = append(kept, time)
		}
	}
	if len(kept) == 0 {
		return fmt.Errorf("%s: there is no period in which all assets are listed (--missing common); choose some with --assets", j.files())
	}
	if lost := len(j.times) - len(kept) - j.parts[0].firstPeriod(); j.Missing == Common && lost > 0 {
		j.warnf("--missing common kept %s, in which all assets are listed", text.Count(len(kept), "period"))
	}
	j.times = kept
	return nil
}

// span returns the periods that end in from..to, as a half-open range.
func (j *joiner) span(from, to int64) (first, end int) {
	first, _ = slices.BinarySearch(j.times, from)
	end, _ = slices.BinarySearch(j.times, to+1)
	return first, end
}

func (j *joiner) noPeriods() error {
	p := j.parts[0]
	if (!j.From.IsZero() || !j.To.IsZero()) && p.Rows() > 0 {
		return fmt.Errorf("%s: no period ends between --from and --to; the dates run from %s to %s",
			j.files(), table.FormatTime(p.Times[0]), table.FormatTime(p.Times[p.Rows()-1]))
	}
	return fmt.Errorf("%s: there is no whole period; read as %s, an asset needs at least %s (--kind)",
		j.files(), p.Kind, text.Count(1+p.firstPeriod(), "value"))
}

// assemble lays the members' relatives out by period. One file is rearranged in
// place, so that a large market is never in memory twice.
func (j *joiner) assemble() error {
	m, n := j.market, len(j.members)
	if n*len(j.times) > j.maxCells() {
		return table.TooMany(j.files(), j.maxCells())
	}
	columns := make([][][2]int, len(j.parts)) // for each part, pairs of its column and the market's
	inOrder := len(j.parts) == 1 && n == len(j.parts[0].Names)
	for i, member := range j.members {
		from, to := j.span(member.from, member.to)
		listing := Listing{From: from, To: to}
		if price := j.parts[member.part].Lives[member.column].Price; price > 0 {
			listing.Price = price
		}
		m.Assets, m.Listings = append(m.Assets, member.name), append(m.Listings, listing)
		columns[member.part] = append(columns[member.part], [2]int{member.column, i})
		inOrder = inOrder && member.column == i
	}

	if len(j.parts) == 1 {
		m.Relatives = j.parts[0].Values[:n*len(j.times)]
	} else {
		m.Relatives = slices.Repeat([]float64{math.NaN()}, n*len(j.times))
	}
	var row []float64
	for index, p := range j.parts {
		for r, t := 0, 0; r < p.Rows() && t < len(j.times); {
			switch {
			case p.times[r] < j.times[t]:
				r++
				continue
			case p.times[r] > j.times[t]:
				t++
				continue
			case inOrder && r != t:
				copy(m.Row(t), p.Row(r))
			case !inOrder:
				row = append(row[:0], p.Row(r)...)
				for _, pair := range columns[index] {
					m.Relatives[t*n+pair[1]] = row[pair[0]]
				}
			}
			r, t = r+1, t+1
		}
	}

	if j.parts[0].Times != nil {
		m.Dates = make([]time.Time, len(j.times))
		for t, micros := range j.times {
			m.Dates[t] = time.UnixMicro(micros).UTC()
		}
	}
	return nil
}
