package record

import (
	"io"
	"time"

	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/reports/internal/view"
)

// Inspection writes how a market was read as JSON.
func Inspection(w io.Writer, v *view.Inspection) error {
	type move struct {
		At     label  `json:"at"`
		Return number `json:"return"`
	}
	type listing struct {
		Name     string `json:"name"`
		First    label  `json:"first"`
		Last     label  `json:"last"`
		Periods  int    `json:"periods"`
		Gaps     int    `json:"gaps"`
		Worst    move   `json:"worst"`
		Best     move   `json:"best"`
		Currency label  `json:"currency"`
	}
	m := v.Market
	var listings []listing
	for i, l := range m.Listings {
		at := func(t int) move { return move{moment(m, t), number(m.Row(t)[i] - 1)} }
		listings = append(listings, listing{
			m.Assets[i], moment(m, l.From), moment(m, l.To-1), l.To - l.From, l.Gaps, at(v.Extremes[i][0]), at(v.Extremes[i][1]), label(l.Currency),
		})
	}
	return text.WriteJSON(w, struct {
		document
		Listings  []listing      `json:"listings"`
		SideFiles []sideFileJSON `json:"side_files"`
		Warnings  []string       `json:"warnings"`
	}{newDocument(m, v.Timeline), listings, newSideFiles(v.SideFiles), v.Warnings.Strings(message.Flags)})
}

type sideFileJSON struct {
	sourceJSON
	Role      string   `json:"role"`
	Columns   []string `json:"columns"`
	Meaning   string   `json:"meaning"`
	FirstDate label    `json:"first_date"`
	LastDate  label    `json:"last_date"`
}

func newSideFiles(files []view.SideFile) []sideFileJSON {
	all := []sideFileJSON{}
	for _, f := range files {
		out := sideFileJSON{sourceJSON: newSource(f.Source), Role: f.Role.Key, Columns: f.Columns, Meaning: f.Meaning}
		if !f.First.IsZero() {
			out.FirstDate, out.LastDate = label(f.First.Format(time.DateOnly)), label(f.Last.Format(time.DateOnly))
		}
		all = append(all, out)
	}
	return all
}
