package serve

import (
	"context"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/parallel"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/job"
)

// marketSummary is what the page needs to offer assets and dates.
type marketSummary struct {
	Assets    []string `json:"assets"`
	Periods   int      `json:"periods"`
	Frequency string   `json:"frequency"`
	Dated     bool     `json:"dated"`
	// First and Last are the ends of the first and the last period, or without dates their numbers.
	First string `json:"first"`
	Last  string `json:"last"`
	// Uneven is set if some asset is not listed throughout.
	Uneven bool `json:"uneven"`
	// Shared is the first and the last date on which every asset is listed, unless that is always or never.
	Shared []string `json:"shared,omitempty"`
}

func summarise(m *data.Market) *marketSummary {
	summary := &marketSummary{Assets: m.Assets, Periods: m.Periods(), Frequency: m.Frequency()}
	summary.Dated, summary.First, summary.Last = m.Timeline().Dated(), m.Label(0), m.Label(m.Periods()-1)
	from, to := 0, m.Periods()
	for _, l := range m.Listings {
		from, to = max(from, l.From), min(to, l.To)
	}
	summary.Uneven = to-from < m.Periods()
	if from < to && summary.Uneven {
		summary.Shared = []string{m.Label(from), m.Label(to - 1)}
	}
	return summary
}

// reading tells how one file was read, or why it could not be.
type reading struct {
	File    string   `json:"file"`
	Problem *problem `json:"problem,omitempty"`
	// Narrowed is set if the file's reading depends on the dates and the assets that were chosen.
	Narrowed bool `json:"narrowed,omitempty"`
	// Offered are the assets that may be chosen, with those that are left out by default.
	Offered  []string       `json:"offered,omitempty"`
	Market   *marketSummary `json:"market,omitempty"`
	Kind     string         `json:"kind,omitempty"`
	Evidence string         `json:"evidence,omitempty"`
	Column   string         `json:"column,omitempty"`
	Format   string         `json:"format,omitempty"`
	Layout   string         `json:"layout,omitempty"`
	Warnings []string       `json:"warnings,omitempty"`
	// Meaning and Dates are for a file beside the prices, which is no Market.
	Meaning string `json:"meaning,omitempty"`
	Dates   string `json:"dates,omitempty"`
}

// serveReadings reads each of a Spec's files by itself, so that a bad one does not hide the others.
func (s *Server) serveReadings(w http.ResponseWriter, r *http.Request, asked request, allowed job.Spec) {
	readings := make([]reading, len(asked.Files))
	parallel.Each(len(readings), func(k int) {
		alone := allowed
		alone.Command, alone.Files = job.Inspect, allowed.Files[k:k+1]
		isOfAnother := func(f job.File) bool { return f.Path != alone.Files[0] }
		alone.FileSettings = slices.DeleteFunc(slices.Clone(allowed.FileSettings), isOfAnother)
		readings[k] = s.read(r.Context(), asked.Files[k], alone)
	})
	writeJSON(w, http.StatusOK, readings)
}

// read reads all of a file. If that fails, or leaves a column out, it reads the chosen dates and assets alone.
func (s *Server) read(ctx context.Context, name string, spec job.Spec) reading {
	whole := spec
	whole.From, whole.To, whole.Assets = "", "", nil
	found, options := s.inspect(ctx, name, whole)
	if found.Problem == nil && found.Warnings == nil { // a column that is left out gets a warning
		return found
	}
	identity, _ := data.Identify(ctx, spec.Files[0], options) // the reading has the error
	if isWhole := found.Problem == nil && len(identity.Assets) <= len(found.Market.Assets); isWhole {
		return found
	}
	isElsewhere := func(asset string) bool { return text.Index(identity.Assets, asset) < 0 }
	spec.Assets = slices.DeleteFunc(slices.Clone(spec.Assets), isElsewhere)
	if found.Problem == nil {
		spec.From, spec.To = "", ""
	}
	if spec.From+spec.To != "" || len(spec.Assets) > 0 {
		narrowed, _ := s.inspect(ctx, name, spec)
		if isOfAField := narrowed.Problem != nil && narrowed.Problem.File == ""; !isOfAField { // the run tells of that
			found = narrowed
		}
	}
	found.Narrowed, found.Offered = true, identity.Assets
	return found
}

// inspect also returns the options that the reader was given.
func (s *Server) inspect(ctx context.Context, name string, spec job.Spec) (_ reading, given data.Options) {
	load := func(ctx context.Context, files []string, options data.Options) (*data.Market, error) {
		given = options
		return s.load(ctx, files, options)
	}
	result, err := s.runJob(ctx, job.Runner{Load: load}, spec)
	if err != nil {
		return reading{File: name, Problem: s.describe(err, spec)}, given
	}
	m := result.Market
	found := s.readingOf(name, m.Sources[0], message.ListOf(m, m.Warnings))
	found.Market = summarise(m)
	return found, given
}

func (s *Server) readingOf(name string, source data.Source, warnings message.List) reading {
	found := reading{
		File: name, Kind: string(source.Kind), Evidence: source.Evidence,
		Column: source.Column, Format: source.Format, Layout: source.Layout,
	}
	for _, warning := range warnings {
		found.Warnings = append(found.Warnings, s.besideFile(name, warning))
	}
	return found
}

// sideReadings tell how a run read the files beside the prices.
func (s *Server) sideReadings(result *job.Result) (readings []reading) {
	settings := result.Backtest.Settings
	all := []*data.Series{settings.RiskFreeSeries, settings.BenchmarkSeries}
	if settings.Plan != nil {
		all = append(all, settings.Plan.Inflation)
	}
	all = append(all, exchangeRates(result.Market)...)
	for _, series := range slices.DeleteFunc(all, func(series *data.Series) bool { return series == nil || series.Source.Name == "" }) {
		name := s.files.hideFolder(series.Source.Name)
		found := s.readingOf(name, series.Source, message.ListOf(series, series.Warnings))
		found.Meaning, found.Column = text.Clean(series.Reading.Meaning), strings.Join(series.Reading.Columns, ", ")
		if first, last := series.Reading.First, series.Reading.Last; !last.IsZero() {
			found.Dates = first.Format(time.DateOnly) + " to " + last.Format(time.DateOnly)
		}
		readings = append(readings, found)
	}
	return readings
}

// exchangeRates has one series for each file of rates that was used, which tells of all its columns.
func exchangeRates(m *data.Market) (all []*data.Series) {
	for _, conversion := range m.Changes.Conversions {
		for _, rate := range conversion.Rates {
			at := slices.IndexFunc(all, func(s *data.Series) bool { return s.Source.Name == rate.Source.Name })
			if at < 0 {
				all = append(all, &data.Series{Source: rate.Source, Reading: rate.Reading})
			} else if reading := &all[at].Reading; !slices.Contains(reading.Columns, rate.Reading.Columns[0]) {
				reading.Columns = slices.Concat(reading.Columns, rate.Reading.Columns)
				reading.Meaning = rate.Quote + " for one " + rate.Base + ", and " + reading.Meaning
			}
		}
	}
	return all
}
