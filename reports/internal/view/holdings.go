package view

import (
	"math"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/float"
	"github.com/bsm-backtest/backtest/internal/text"
)

// HoldingsReading tells how each row of a holdings file was understood.
type HoldingsReading struct {
	Heading string
	// Table has the rows with an amount, and Rest accounts for the other lines.
	Table Table
	Rest  string
}

var uncountedRows = map[data.HoldingKind]string{
	data.HoldingOther: "left alone", data.HoldingTotal: "a total, skipped", data.HoldingLot: "a lot, skipped",
}

// newHoldingsReadings has a reading for each file.
func newHoldingsReadings(rows []data.HoldingRow) (readings []HoldingsReading) {
	for rest := rows; len(rest) > 0; {
		file, count := rest[0].File, 1
		for count < len(rest) && rest[count].File == file {
			count++
		}
		reading := newHoldingsReading(rest[:count])
		if readings != nil {
			reading.Heading = "Those of " + filepath.Base(file) + " were added to them:"
		} else if count < len(rows) {
			reading.Heading = "Your holdings in " + filepath.Base(file) + " were read as:"
		}
		readings, rest = append(readings, reading), rest[count:]
	}
	return readings
}

func newHoldingsReading(rows []data.HoldingRow) HoldingsReading {
	const nameWidth = 24
	r := HoldingsReading{
		Heading: "Your holdings were read as:", Table: NewTable("row", "line", "read as", "shares", "value"),
	}
	for _, row := range rows {
		meaning := uncountedRows[row.Kind]
		switch row.Kind {
		case data.HoldingNote:
			continue
		case data.HoldingCash:
			meaning = "money"
		case data.HoldingAsset:
			meaning = text.Short(row.Asset, nameWidth)
		}
		shares := Cell{Undefined, row.Shares}
		if float.Finite(row.Shares) {
			shares.Text = strconv.FormatFloat(math.Round(row.Shares*1e8)/1e8, 'f', -1, 64)
		}
		r.Table.Add(Word(row.Name), Cell{strconv.Itoa(row.Line), float64(row.Line)}, Word(meaning), shares,
			amount(row.Value))
	}
	switch spans := noteSpans(rows); {
	case len(spans) == 1 && !strings.Contains(spans[0], " "): // the header alone
	case len(spans) > 0:
		r.Rest = "No holdings are on lines " + text.List(spans) + ": they are headers, notes or other tables."
	}
	return r
}

// noteSpans lists the lines of each run of rows that are notes, as "3" or "7 to 9".
func noteSpans(rows []data.HoldingRow) (spans []string) {
	first := ""
	for _, row := range rows {
		switch line := strconv.Itoa(row.Line); {
		case row.Kind != data.HoldingNote:
			first = ""
		case first == "":
			first, spans = line, append(spans, line)
		default:
			spans[len(spans)-1] = first + " to " + line
		}
	}
	return spans
}
