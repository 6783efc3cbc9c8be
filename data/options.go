package data

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/bsm-backtest/backtest/data/internal/calendar"
	"github.com/bsm-backtest/backtest/data/internal/layout"
	"github.com/bsm-backtest/backtest/data/internal/parse"
	"github.com/bsm-backtest/backtest/data/internal/source"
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
	// Assets selects assets by name, in this order. Neighbours that together are one name
	// with a comma in it count as that.
	Assets []string
	// From and To select the periods that end between them, both included. A To
	// without a time of day includes all that day. The periods before From are kept as [Market.Earlier].
	From, To time.Time
	// SideFiles are never assets, even if they are among the paths or in a folder that is read.
	SideFiles []SideFile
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

	// weights is set to read a file of weights.
	weights bool
	// geared names the sources of geared funds, whose own periods are kept.
	geared []string
}

// Validate returns an error if an option has a value that means nothing.
func (o Options) Validate() error {
	if _, err := parse.NewFormat(o.DateFormat); err != nil && o.DateFormat != "" {
		return fmt.Errorf("date format %q: %w", o.DateFormat, err)
	}
	if _, err := source.Lookup(o.Encoding); err != nil && o.Encoding != "" {
		return fmt.Errorf("encoding %q: %w", o.Encoding, err)
	}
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

// forFile translates the options for the layout and table stages.
func (o Options) forFile(name, stem string) table.Options {
	format, _ := parse.NewFormat(o.DateFormat) // only an empty one fails here
	t := table.Options{
		Flags: layout.Flags{
			Stem: stem, Column: o.Column, DateColumn: o.DateColumn, IDColumn: o.IDColumn, HeaderRow: o.HeaderRow,
			DateFormat: format, Mark: parse.Mark(o.Decimal), Alone: true,
		},
		Name: name, Table: o.Table, Sheet: o.Sheet, Order: parse.Order(o.DateOrder), MaxCells: o.maxCells(),
		Typed: append([]string{o.Column, o.DateColumn, o.IDColumn}, o.Assets...), Clock: &calendar.Clock{}, Weights: o.weights,
	}
	if o.Progress != nil {
		t.Progress = func(done, total int) { o.Progress(name, done, total) }
	}
	return t
}

// mostCommas is how many a name may have without quotes around it.
const mostCommas = 4

// loosely is a name without its case, and without spaces after its commas.
func loosely(name string) string { return strings.ReplaceAll(strings.ToLower(name), ", ", ",") }

// wanted tells the names that Assets may mean. It is nil if all assets are wanted.
func (o Options) wanted() func(name string) bool {
	if len(o.Assets) == 0 {
		return nil
	}
	names := map[string]bool{}
	for i := range o.Assets {
		for end := i + 1; end <= min(len(o.Assets), i+1+mostCommas); end++ {
			name := loosely(strings.Join(o.Assets[i:end], ","))
			names[name] = true
			if at := strings.LastIndex(name, " ("); at > 0 { // a name that two files share gets a tag later
				names[name[:at]] = true
			}
		}
	}
	return func(name string) bool { return names[loosely(name)] }
}

// rejoin mends the names that a list split at their commas.
func rejoin(pieces, names []string) (joined []string) {
	withCommas := slices.DeleteFunc(slices.Clone(names), func(name string) bool { return !strings.Contains(name, ",") })
	for len(pieces) > 0 {
		name, used := pieces[0], 1
		for count := 2; count <= min(len(pieces), 1+mostCommas); count++ {
			whole := loosely(strings.Join(pieces[:count], ","))
			if at := slices.IndexFunc(withCommas, func(name string) bool { return loosely(name) == whole }); at >= 0 {
				name, used = withCommas[at], count
			}
		}
		joined, pieces = append(joined, name), pieces[used:]
	}
	return joined
}
