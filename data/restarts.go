package data

import (
	"slices"
	"time"
)

// A period starts where the one before it ends, unless no asset was listed in between. The steps
// must not count that time: no exchange rate moves a holding then, and no fund resets.

// restartAt notes that period t starts later than the one before it ends.
func (m *Market) restartAt(t int, start time.Time) {
	if m.known.Restarts == nil {
		m.known.Restarts = map[time.Time]time.Time{}
	}
	m.known.Restarts[m.Dates[t]] = start
}

// restartOf is the start of period t, if it is not the end of the one before.
func (m *Market) restartOf(t int) (start time.Time, found bool) {
	if m.Dates == nil || t < 1 || t >= len(m.Dates) {
		return start, false
	}
	start, found = m.known.Restarts[m.Dates[t]]
	return start, found
}

// withRestarts is the market's timeline, with each period's start in place of the end before it.
func (m *Market) withRestarts(line moments) moments {
	line.written, line.real = slices.Clone(line.written), slices.Clone(line.real)
	for t := range m.Dates {
		if start, found := m.restartOf(t); found {
			line.written[line.first+t], line.real[line.first+t] = start.UnixMicro(), line.End(start.UnixMicro())
		}
	}
	return line
}
