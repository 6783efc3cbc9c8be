package data

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/bsm-backtest/backtest/data/internal/input"
	"github.com/bsm-backtest/backtest/data/internal/join"
	"github.com/bsm-backtest/backtest/data/internal/layout"
	"github.com/bsm-backtest/backtest/data/internal/market"
	"github.com/bsm-backtest/backtest/data/internal/parse"
	"github.com/bsm-backtest/backtest/data/internal/series"
	"github.com/bsm-backtest/backtest/data/internal/source"
	"github.com/bsm-backtest/backtest/data/internal/table"
	"github.com/bsm-backtest/backtest/internal/timeline"
)

// Kind is what a file's values are.
type Kind string

// The kinds, each with how it writes a rise of 1%.
const (
	Prices    Kind = "prices"    // 100, then 101
	Relatives Kind = "relatives" // 1.01
	Returns   Kind = "returns"   // 0.01
	Percent   Kind = "percent"   // 1
	Log       Kind = "log"       // 0.00995
)

// Missing is what to do about assets that are not listed throughout.
type Missing string

// The policies for missing assets.
const (
	// Wait keeps the share of an absent asset in cash, for a strategy that names its
	// assets. One that chooses among them chooses among those present.
	Wait Missing = "wait"
	// Spread divides the weight meant for an absent asset equally among those present.
	Spread Missing = "spread"
	// Common keeps only the periods in which every asset is present.
	Common Missing = "common"
	// Held keeps only the periods in which every asset of [Options].Held is present. Others are as under Wait.
	Held Missing = "held"
	// Refuse makes any absence or gap an error.
	Refuse Missing = "error"
)

// Calendar is which dates end a period.
type Calendar string

// The calendars.
const (
	// CommonDates brings the assets to one frequency, and leaves out the dates on which
	// some are closed. The moves of those dates count in the next period.
	CommonDates Calendar = "common"
	// AllDates keeps every date on which some asset is quoted. The others are halted then.
	AllDates Calendar = "all"
)

// Frequency is how often a date is kept.
type Frequency string

// The frequencies.
const (
	Daily     Frequency = "daily"
	Weekly    Frequency = "weekly"
	Monthly   Frequency = "monthly"
	Quarterly Frequency = "quarterly"
	Yearly    Frequency = "yearly"
)

// DateOrder is how to read a date such as 01/02/03.
type DateOrder string

// The date orders.
const (
	DMY DateOrder = "dmy"
	MDY DateOrder = "mdy"
	YMD DateOrder = "ymd"
)

// SideFile is a file that goes beside the market, such as one of rates, and so holds no asset.
type SideFile struct {
	Path string
	// Column, if set, is the only one that is left out of the market.
	Column string
}

// DefaultMaxCells is the default limit on a market's values.
const DefaultMaxCells = 500_000_000

// Options override what the reader would detect. The zero value works.
type Options struct {
	Kind Kind
	// Assets selects assets by name, in this order. Neighbours that together are one name
	// with a comma in it count as that.
	Assets []string
	// From and To select the periods that end between them, both included. A To
	// without a time of day includes all that day. The periods before From are kept as [Market.Earlier].
	From, To time.Time
	// FirstPeriod and LastPeriod stand in for From and To if the input has no dates. They count from 1, and
	// zero sets no limit. A bound may be given both ways, and the one that suits the input counts.
	FirstPeriod, LastPeriod int
	// SideFiles are never assets, even if they are among the paths or in a folder that is read.
	SideFiles []SideFile
	// Files are options for single files. They go before those here.
	Files []FileOptions
	// Column is the header of the field to read, such as "Close".
	Column string
	// DateColumn and IDColumn are the columns of the dates, and of a long table's assets: a
	// header, a number from 1, or "none".
	DateColumn, IDColumn string
	// HeaderRow is the header's line, from 1, or −1 if there is no header.
	HeaderRow int
	// DateFormat is how dates are written, such as "%d/%m/%Y" or "dd/mm/yyyy".
	DateFormat string
	// Encoding is that of a text, such as "shift-jis" or "windows-1251".
	Encoding string
	// Table is a table's number, from 1, or words of its title.
	Table string
	// Sheet is a sheet's name, or its number from 1.
	Sheet     string
	DateOrder DateOrder
	// Decimal is the decimal mark, '.' or ','.
	Decimal byte
	// Missing is [Wait] by default.
	Missing Missing
	// Held names the assets that decide the dates under the policy [Held]. A name that the market lacks is skipped.
	Held []string
	// Calendar is [CommonDates] by default.
	Calendar Calendar
	// Frequency asks for longer periods than the input's own.
	Frequency Frequency
	// UnitCosts is a file of production costs. The one input file then holds sale
	// prices in the same shape, and each relative is a price over its cost.
	UnitCosts string
	// PeriodsPerYear is taken from the dates by default.
	PeriodsPerYear float64
	// MaxCells is [DefaultMaxCells] by default.
	MaxCells int
	// Checksums fills in [Source].SHA256, at the cost of reading each file once more.
	Checksums bool
	// SignedWeights lets [Market.LoadTargets] read weights that are negative, or that sum to more than 1.
	SignedWeights bool
	// Stdin is what the path "-" reads; by default, the standard input.
	Stdin io.Reader
	// Progress, if set, is told how many lines of a file have been read.
	Progress func(file string, done, total int)

	// geared names the sources of geared funds, whose own periods are kept.
	geared []string
}

// Validate returns an error if an option has a value that means nothing.
func (o Options) Validate() error {
	for _, f := range o.Files {
		if err := f.alone().Validate(); err != nil {
			return fmt.Errorf("%s: %w", f.Path, err)
		}
	}
	if _, err := parse.NewFormat(o.DateFormat); err != nil && o.DateFormat != "" {
		return fmt.Errorf("date format %q: %w", o.DateFormat, err)
	}
	if _, err := source.Lookup(o.Encoding); err != nil && o.Encoding != "" {
		return fmt.Errorf("encoding %q: %w", o.Encoding, err)
	}
	switch {
	case !slices.Contains([]Kind{"", Prices, Relatives, Returns, Percent, Log}, o.Kind):
		return fmt.Errorf("data: unknown kind %q", o.Kind)
	case !slices.Contains([]Missing{"", Wait, Spread, Common, Held, Refuse}, o.Missing):
		return fmt.Errorf("data: unknown policy for missing assets %q", o.Missing)
	case !slices.Contains([]Calendar{"", CommonDates, AllDates}, o.Calendar):
		return fmt.Errorf("data: unknown calendar %q", o.Calendar)
	case !slices.Contains([]Frequency{"", Daily, Weekly, Monthly, Quarterly, Yearly}, o.Frequency):
		return fmt.Errorf("data: unknown frequency %q", o.Frequency)
	case !slices.Contains([]DateOrder{"", DMY, MDY, YMD}, o.DateOrder):
		return fmt.Errorf("data: unknown date order %q", o.DateOrder)
	case o.Decimal != 0 && o.Decimal != '.' && o.Decimal != ',':
		return fmt.Errorf("data: unknown decimal mark %q", o.Decimal)
	case o.FirstPeriod < 0 || o.LastPeriod < 0:
		return fmt.Errorf("data: FirstPeriod %d or LastPeriod %d is negative", o.FirstPeriod, o.LastPeriod)
	case o.MaxCells < 0 || !(o.PeriodsPerYear >= 0):
		return fmt.Errorf("data: MaxCells %d or PeriodsPerYear %v is negative", o.MaxCells, o.PeriodsPerYear)
	}
	return nil
}

// plain translates the options for the inner packages.
func (o Options) plain() join.Options {
	format, _ := parse.NewFormat(o.DateFormat) // only an empty one fails here
	tables := table.Options{
		Flags: layout.Flags{
			Column: o.Column, DateColumn: o.DateColumn, IDColumn: o.IDColumn, HeaderRow: o.HeaderRow,
			DateFormat: format, Mark: parse.Mark(o.Decimal),
		},
		Table: o.Table, Sheet: o.Sheet, Order: parse.Order(o.DateOrder), MaxCells: cmp.Or(o.MaxCells, DefaultMaxCells),
	}
	return join.Options{
		Options: input.Options{
			Assets: o.Assets, Tables: tables, Encoding: o.Encoding, Checksums: o.Checksums, Stdin: o.Stdin,
			Progress: o.Progress, Files: each(o.Files, FileOptions.plain),
		},
		Kind: series.Kind(o.Kind), From: o.From, To: o.To, FirstPeriod: o.FirstPeriod, LastPeriod: o.LastPeriod,
		SideFiles: plainSideFiles(o.SideFiles), Missing: market.Missing(o.Missing), AllDates: o.Calendar == AllDates,
		Frequency: timeline.UnitCalled(string(o.Frequency)), UnitCosts: o.UnitCosts, PeriodsPerYear: o.PeriodsPerYear,
		Geared: o.geared, Held: o.Held,
	}
}

func plainSideFiles(files []SideFile) []input.SideFile {
	return each(files, func(f SideFile) input.SideFile { return input.SideFile(f) })
}
