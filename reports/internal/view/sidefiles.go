package view

import (
	"fmt"
	"time"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/analysis"
	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/internal/timeline"
)

// Role is what a file beside the prices is for.
type Role struct {
	// Key is for programs, and Title for people.
	Key, Title string
}

// The roles.
var (
	RiskFreeRole  = Role{"risk-free", "the risk-free rate"}
	InflationRole = Role{"inflation", "inflation"}
	BenchmarkRole = Role{"benchmark", "the benchmark"}
	WeightsRole   = Role{"weights", "a strategy's weights"}
	AccountRole   = Role{"account", "an account's record"}
	FactorsRole   = Role{"factors", "factors"}
)

// SideFile is how a file beside the prices was understood.
type SideFile struct {
	Role   Role
	Source data.Source
	data.Reading
	// Result says what the file comes to on the market's periods, so that a reader can judge it.
	Result   string
	warnings message.List
}

// SeriesFile describes a series, if it is one of the market and came from a file.
func SeriesFile(role Role, l *timeline.Timeline, s *data.Series) []SideFile {
	if s == nil || s.Source.Name == "" || len(s.Growth) != l.Periods {
		return nil
	}
	result := fmt.Sprintf("%s a year over the market's dates", Share(AnnualRate(l, s), 2).Text)
	return []SideFile{{role, s.Source, s.Reading, result, message.ListOf(s, s.Warnings)}}
}

// WeightsFiles describes some files of weights.
func WeightsFiles(m *data.Market, all []*data.Targets) (files []SideFile) {
	for _, targets := range all {
		if targets == nil {
			continue
		}
		var bought []data.Target
		for _, row := range targets.Rows {
			if row.Period >= 0 && row.Period < m.Periods() {
				bought = append(bought, row)
			}
		}
		result := "no row is bought within the market's dates"
		if len(bought) > 0 {
			result = fmt.Sprintf("%s bought, the first for the period dated %s", text.Count(len(bought), "row"), m.Label(bought[0].Period))
		}
		warnings := message.ListOf(targets, targets.Warnings)
		files = append(files, SideFile{WeightsRole, targets.Source, targets.Reading, result, warnings})
	}
	return files
}

// AccountFiles describes the records of some accounts.
func AccountFiles(l *timeline.Timeline, all []*data.Account) (files []SideFile) {
	for _, account := range all {
		if account != nil {
			files = append(files, SeriesFile(AccountRole, l, account.Series)...)
		}
	}
	return files
}

// FactorFiles describes the files of some factors, which may be nil.
func FactorFiles(f *data.Factors) (files []SideFile) {
	if f == nil {
		return nil
	}
	result := text.Count(len(f.Periods), "whole period") + " within the market's dates"
	for k := range min(len(f.Sources), len(f.Readings)) {
		files = append(files, SideFile{FactorsRole, f.Sources[k], f.Readings[k], result, nil})
	}
	if files != nil {
		files[0].warnings = message.ListOf(f, f.Warnings)
	}
	return files
}

// warnOfJudging takes in the files and the warnings of the factors and the episodes.
func (h *Head) warnOfJudging(result *analysis.Result) {
	if f := result.Factors; f != nil {
		h.Warnings.AddNew(message.ListOf(f, f.Warnings)...)
		h.Others = append(h.Others, f.Sources...)
	}
	h.Warnings.AddNew(result.Warnings...)
}

// Heading names the file and its role.
func (s SideFile) Heading() string { return s.Source.Name + ", as " + s.Role.Title }

// Lines tell how the file was read.
func (s SideFile) Lines() []string {
	columns, dates := "Column: ", "none, so its rows go with the market's in order"
	if len(s.Columns) > 1 {
		columns = "Columns: "
	}
	if !s.First.IsZero() {
		dates = s.First.Format(time.DateOnly) + " to " + s.Last.Format(time.DateOnly)
	}
	return []string{
		"Format: " + s.Source.Format, columns + text.List(s.Columns), "Read as: " + s.Meaning,
		fmt.Sprintf("Dates: %s; %s", dates, text.Count(s.Source.Rows, "row")), "Comes to: " + s.Result,
	}
}
