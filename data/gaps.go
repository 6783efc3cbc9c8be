package data

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/bsm-backtest/backtest/data/internal/series"
	"github.com/bsm-backtest/backtest/internal/text"
)

// A relative outside this range may be an unadjusted split.
const (
	steepFall = 0.55
	steepRise = 2
)

// jump is an asset's largest suspicious move.
type jump struct {
	period int
	size   float64 // |ln relative|; zero if there was none
}

// fill gives a value to each relative that has none: 1 in a gap, and for an absent
// asset the mean of those present.
func (j *joiner) fill() error {
	m := j.market
	j.jumps = make([]jump, len(m.Assets))
	for t := range m.Periods() {
		row := m.Row(t)
		if series.Within(row, steepFall, steepRise) {
			continue
		}
		sum, present := 0.0, 0
		for i, c := range row {
			if math.IsNaN(c) && j.Missing == Refuse {
				return j.errorAt(t, i, "there is no value, and --missing error refuses that; --missing spread or common would go on")
			}
			if !m.Listings[i].Listed(t) {
				continue
			}
			if math.IsNaN(c) {
				row[i], c = 1, 1
				m.Listings[i].Gaps++
			} else if c < steepFall || c > steepRise {
				if size := math.Abs(math.Log(c)); size > j.jumps[i].size {
					j.jumps[i] = jump{t, size}
				}
			}
			sum, present = sum+c, present+1
		}
		if sum == 0 {
			return j.errorAt(t, slices.Index(row, 0),
				"every asset is 0 in this period, so every portfolio loses everything; correct the row, or end before it with --to")
		}
		for i, listing := range m.Listings {
			if !listing.Listed(t) {
				row[i] = sum / float64(present)
			}
		}
	}
	return nil
}

// errorAt names the place in the input of an asset's value for a period.
func (j *joiner) errorAt(t, asset int, problem string) error {
	member := j.members[asset]
	p := j.parts[member.part]
	if r, found := slices.BinarySearch(p.times, j.times[t]); found {
		return p.Errorf(r, member.column, "%s", problem)
	}
	return fmt.Errorf("%s: %s on %s: %s", p.File, text.Quote(member.name), j.market.when(t), problem)
}

// report adds the files' warnings, and one for each kind of irregularity in the market.
func (j *joiner) report() {
	m := j.market
	m.Warnings = append(j.fileWarnings(), m.Warnings...)
	var gaps, late, ended, lost, jumps []string
	for i, l := range m.Listings {
		name := text.Short(m.Assets[i], 40)
		if l.Gaps > 0 {
			gaps = append(gaps, fmt.Sprintf("%s (%d)", name, l.Gaps))
		}
		if l.From > 0 {
			late = append(late, fmt.Sprintf("%s (%s)", name, m.when(l.From)))
		}
		if m.Row(l.To - 1)[i] == 0 && j.parts[j.members[i].part].Kind == series.Prices {
			lost = append(lost, fmt.Sprintf("%s (%s)", name, m.when(l.To-1)))
			continue
		}
		if l.To < m.Periods() {
			ended = append(ended, fmt.Sprintf("%s (%s)", name, m.when(l.To-1)))
		}
		if move := j.jumps[i]; move.size > 0 && j.UnitCosts == "" {
			jumps = append(jumps, fmt.Sprintf("%s (%+.4g%%, %s)", name, math.Round(100*(m.Row(move.period)[i]-1)), m.when(move.period)))
		}
	}
	for _, group := range []struct {
		assets []string
		what   string
	}{
		{gaps, "periods without a quote, through which the price stays put"},
		{late, "listed late; until then their weight is spread over the others (--missing)"},
		{ended, "delisted, and sold at the last quote; their weight is then spread over the others (--missing)"},
		{lost, "the price ends at zero, a total loss"},
		{jumps, "a fall past 45% or a rise past 100% in one period, which may be an unadjusted split"},
	} {
		if len(group.assets) > 0 {
			j.warnf("%s: %s", group.what, text.List(group.assets))
		}
	}
	j.warnOfFrequencies()
}

// fileWarnings gives a warning that several files share once, with their names.
func (j *joiner) fileWarnings() (warnings []string) {
	var order []string
	files := map[string][]string{}
	for _, p := range j.parts {
		for _, warning := range p.Warnings {
			warning = strings.TrimPrefix(warning, p.File+": ")
			if files[warning] == nil {
				order = append(order, warning)
			}
			files[warning] = append(files[warning], p.File)
		}
	}
	for _, warning := range order {
		who := files[warning][0]
		if len(files[warning]) > 1 {
			who = text.List(files[warning])
		}
		warnings = append(warnings, who+": "+warning)
	}
	return warnings
}
