package calendar

import "slices"

// findEarlier makes the periods before a date on which the market starts, as far back as one of
// its assets was listed. Under Common, all of them must be.
func (b *builder) findEarlier(start int) {
	var dates []int
	for date, dropped := range b.dropped[:start] {
		if !dropped {
			dates = append(dates, date)
		}
	}
	if len(dates) == 0 || b.Starts[0] != b.dates[start] {
		return
	}
	fewest, most := len(dates), 0
	for _, g := range b.groups {
		if !g.listed() {
			continue
		}
		quoted := b.presence(g, nil)
		if first := slices.IndexFunc(dates, func(date int) bool { return quoted[date] }); first >= 0 {
			g.Earlier = len(dates) - first
		}
		fewest, most = min(fewest, g.Earlier), max(most, g.Earlier)
	}
	if b.Common {
		most = fewest
	}
	for _, date := range dates[len(dates)-most:] {
		b.Earlier = append(b.Earlier, b.dates[date])
	}
}
