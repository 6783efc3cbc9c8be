package input

import (
	"io"
	"os"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/bsm-backtest/backtest/data/internal/calendar"
	"github.com/bsm-backtest/backtest/data/internal/table"
)

// Options are those of package data that apply to each file.
type Options struct {
	Assets []string
	// Tables has what is the same for all files. [Options.For] adds the rest.
	Tables    table.Options
	Encoding  string
	Files     []FileOptions
	Checksums bool
	Stdin     io.Reader
	Progress  func(file string, done, total int)
}

// For gives the options of the layout and table stages, for a file that is read alone.
func (o Options) For(in File) table.Options {
	t := o.Own(in).over(o.Tables)
	t.Name, t.Stem, t.Alone, t.Clock = in.Name, in.Stem, true, &calendar.Clock{}
	t.Typed = append([]string{t.Column, t.DateColumn, t.IDColumn}, o.Assets...)
	if o.Progress != nil {
		t.Progress = func(done, total int) { o.Progress(in.Name, done, total) }
	}
	return t
}

// mostCommas is how many a name may have without quotes around it.
const mostCommas = 4

// loosely is a name without its case, without spaces after its commas, and with each accent joined to its letter.
func loosely(name string) string {
	return strings.ReplaceAll(strings.ToLower(norm.NFC.String(name)), ", ", ",")
}

// Wanted tells the names that Assets may mean. It is nil if all assets are wanted.
func (o Options) Wanted() func(name string) bool {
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

// Rejoin mends the names that a list split at their commas.
func Rejoin(pieces, names []string) (joined []string) {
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

// NoAssetError is about a name among the Assets that no file has.
type NoAssetError struct{ Name, Problem string }

func (e NoAssetError) Error() string { return e.Problem }

// SideFile is a file, or one column of it, that goes beside the market.
type SideFile struct{ Path, Column string }

// Is reports whether a path leads to the side file, however it is spelt.
func (s SideFile) Is(path string) bool { return sameFile(s.Path, path) }

func sameFile(known, path string) bool {
	own, err := os.Stat(known)
	if err != nil {
		return false
	}
	other, err := os.Stat(path)
	return err == nil && os.SameFile(own, other)
}
