package parse

import (
	"bytes"
	"strings"
	"time"

	"github.com/bsm-backtest/backtest/internal/timeline"
)

// Zone is a stamp's offset from UTC. The zero value is for a stamp that names none.
type Zone uint8

// UTC is the zone without an offset. Each step from it is a quarter of an hour.
const UTC Zone = 128

const quarterHour = timeline.OneDay / 96

// Offset is how far the zone is ahead of UTC, in the unit of [timeline.OneDay].
func (z Zone) Offset() int64 {
	if z == 0 {
		return 0
	}
	return (int64(z) - int64(UTC)) * quarterHour
}

// zoneNames are the abbreviations that have one meaning in market data, with their hours.
var zoneNames = map[string]int{
	"Z": 0, "UTC": 0, "GMT": 0, "CET": 1, "CEST": 2, "EET": 2, "EEST": 3, "MSK": 3, "HKT": 8, "SGT": 8, "JST": 9, "KST": 9,
	"EST": -5, "EDT": -4, "PST": -8, "PDT": -7,
}

// zoneOf reads Z, +01:00, -0500, GMT+1 or CET.
func zoneOf(written []byte) Zone {
	if len(written) == 0 {
		return 0
	}
	sign := bytes.IndexAny(written, "+-")
	if sign < 0 {
		if hours, known := zoneNames[strings.ToUpper(string(written))]; known {
			return Zone(int(UTC) + 4*hours)
		}
		return 0
	}
	rest := written[sign+1:]
	width := min(2, leadingDigits(rest))
	hours, minutes := digits(rest[:width]), 0
	rest = bytes.TrimPrefix(rest[width:], []byte(":"))
	if leadingDigits(rest) == 2 {
		minutes = digits(rest[:2])
	}
	if width == 0 || hours > 14 || minutes > 59 {
		return 0
	}
	quarters := 4*hours + minutes/15
	if written[sign] == '-' {
		quarters = -quarters
	}
	return Zone(int(UTC) + quarters)
}

// Clock reads a time of day such as 9:30, 09:30:00.25+01:00 or 4:00 PM.
func Clock(cell []byte) (clock time.Duration, zone Zone, ok bool) {
	hours := 0
	for i, unit := range []time.Duration{time.Hour, time.Minute, time.Second} {
		if i > 0 {
			cell, ok = bytes.CutPrefix(cell, []byte(":"))
			if !ok && i == 2 {
				break
			} else if !ok {
				return 0, 0, false
			}
		}
		n := leadingDigits(cell)
		value := digits(cell[:min(n, 3)])
		if n < 1 || n > 2 || value > 59 || i == 0 && value > 23 {
			return 0, 0, false
		}
		if i == 0 {
			hours = value
		}
		clock, cell = clock+time.Duration(value)*unit, cell[n:]
	}
	if len(cell) > 0 && (cell[0] == '.' || cell[0] == ',') {
		cell = cell[1:]
		for unit := time.Second / 10; leadingDigits(cell) > 0; unit, cell = unit/10, cell[1:] {
			clock += unit * time.Duration(cell[0]-'0')
		}
	}
	rest := bytes.TrimSpace(cell)
	if len(rest) > 0 && (isDigit(rune(rest[0])) || bytes.ContainsAny(rest, ",;|\t.")) { // not a zone, but the next cell
		return 0, 0, false
	}
	switch half := rest[:min(2, len(rest))]; {
	case bytes.EqualFold(half, []byte("pm")):
		rest = rest[2:]
		if hours < 12 {
			clock += 12 * time.Hour
		}
	case bytes.EqualFold(half, []byte("am")):
		rest = rest[2:]
		if hours == 12 {
			clock -= 12 * time.Hour
		}
	}
	return clock, zoneOf(bytes.TrimSpace(rest)), true
}
