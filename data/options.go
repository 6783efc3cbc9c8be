package data

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/bsm-backtest/backtest/data/internal/parse"
	"github.com/bsm-backtest/backtest/data/internal/table"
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

// DefaultMaxCells is the default limit on a market's values.
const DefaultMaxCells = 500_000_000

// Options override what the reader would detect. The zero value works.
type Options struct {
	Kind Kind
	// Assets selects assets by name, in this order.
	Assets []string
	// From and To select the periods that end between them, both included. A To
	// without a time of day includes all that day.
	From, To time.Time
	// Column is the header of the field to read, such as "Close".
	Column string
	// Table is a table's number, from 1, or words of its title.
	Table string
	// Sheet is a sheet's name, or its number from 1.
	Sheet     string
	DateOrder DateOrder
	// Decimal is the decimal mark, '.' or ','.
	Decimal byte
	// Missing is [Wait] by default.
	Missing Missing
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
	// Stdin is what the path "-" reads; by default, the standard input.
	Stdin io.Reader
	// Progress, if set, is told how many lines of a file have been read.
	Progress func(file string, done, total int)
}

func (o Options) validate() error {
	switch {
	case !slices.Contains([]Kind{"", Prices, Relatives, Returns, Percent, Log}, o.Kind):
		return fmt.Errorf("data: unknown kind %q", o.Kind)
	case !slices.Contains([]Missing{"", Wait, Spread, Common, Refuse}, o.Missing):
		return fmt.Errorf("data: unknown policy for missing assets %q", o.Missing)
	case !slices.Contains([]Calendar{"", CommonDates, AllDates}, o.Calendar):
		return fmt.Errorf("data: unknown calendar %q", o.Calendar)
	case !slices.Contains([]Frequency{"", Daily, Weekly, Monthly, Quarterly, Yearly}, o.Frequency):
		return fmt.Errorf("data: unknown frequency %q", o.Frequency)
	case !slices.Contains([]DateOrder{"", DMY, MDY, YMD}, o.DateOrder):
		return fmt.Errorf("data: unknown date order %q", o.DateOrder)
	case o.Decimal != 0 && o.Decimal != '.' && o.Decimal != ',':
		return fmt.Errorf("data: unknown decimal mark %q", o.Decimal)
	case o.MaxCells < 0 || !(o.PeriodsPerYear >= 0):
		return fmt.Errorf("data: MaxCells %d or PeriodsPerYear %v is negative", o.MaxCells, o.PeriodsPerYear)
	}
	return nil
}

func (o Options) maxCells() int { return cmp.Or(o.MaxCells, DefaultMaxCells) }

// forFile translates the options for the table stage.
func (o Options) forFile(name, stem string) table.Options {
	t := table.Options{
		Name: name, Stem: stem, Column: o.Column, Table: o.Table, Sheet: o.Sheet,
		Order: parse.Order(o.DateOrder), Mark: parse.Mark(o.Decimal), MaxCells: o.maxCells(),
	}
	if o.Progress != nil {
		t.Progress = func(done, total int) { o.Progress(name, done, total) }
	}
	if len(o.Assets) > 0 {
		wanted := map[string]bool{}
		for _, asset := range o.Assets {
			bare, _, _ := strings.Cut(asset, " (") // a name that two files share gets a tag later
			wanted[strings.ToLower(asset)], wanted[strings.ToLower(bare)] = true, true
		}
		t.Wanted = func(name string) bool { return wanted[strings.ToLower(name)] }
	}
	return t
}
