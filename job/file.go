package job

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/setting"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/internal/value"
)

// File says how one file is read. It may hold prices, or go beside them. See [data.FileOptions].
type File struct {
	// Path is a file, or a folder of files.
	Path string `toml:"path,omitempty" json:"path,omitempty"`
	// Name replaces the name of the file's one asset.
	Name string `toml:"name,omitempty" json:"name,omitempty"`

	// Each of these, if it is set, replaces the Spec's.

	Kind       string `toml:"kind,omitempty" json:"kind,omitempty"`
	Column     string `toml:"column,omitempty" json:"column,omitempty"`
	DateColumn string `toml:"date-column,omitempty" json:"date-column,omitempty"`
	IDColumn   string `toml:"id-column,omitempty" json:"id-column,omitempty"`
	HeaderRow  string `toml:"header-row,omitempty" json:"header-row,omitempty"`
	DateFormat string `toml:"date-format,omitempty" json:"date-format,omitempty"`
	Encoding   string `toml:"encoding,omitempty" json:"encoding,omitempty"`
	Table      string `toml:"table,omitempty" json:"table,omitempty"`
	Sheet      string `toml:"sheet,omitempty" json:"sheet,omitempty"`
	DateOrder  string `toml:"date-order,omitempty" json:"date-order,omitempty"`
	Decimal    string `toml:"decimal,omitempty" json:"decimal,omitempty"`
	UnitCosts  string `toml:"unit-costs,omitempty" json:"unit-costs,omitempty"`
}

// bindings parse a file's fields into options.
func (f *File) bindings(o *data.FileOptions) []binding {
	return bind(f, setting.OfFile, parsers{
		&f.Path:       value.Text(&o.Path),
		&f.Name:       value.Text(&o.Name),
		&f.Kind:       kindParser(&o.Kind),
		&f.Column:     value.Text(&o.Column),
		&f.DateColumn: value.Text(&o.DateColumn),
		&f.IDColumn:   value.Text(&o.IDColumn),
		&f.HeaderRow:  value.HeaderRow(&o.HeaderRow),
		&f.DateFormat: value.DateFormat(&o.DateFormat),
		&f.Encoding:   value.Encoding(&o.Encoding),
		&f.Table:      value.Text(&o.Table),
		&f.Sheet:      value.Text(&o.Sheet),
		&f.DateOrder:  value.DateOrder(&o.DateOrder),
		&f.Decimal:    value.Decimal(&o.Decimal),
		&f.UnitCosts:  value.Text(&o.UnitCosts),
	})
}

// checkPath returns an error if the file has no path, or that of an earlier one.
func (f File) checkPath(earlier []File) error {
	if f.Path == "" {
		return errors.New(`the file has no path; add one, as in path = "prices.csv"`)
	}
	if slices.ContainsFunc(earlier, func(e File) bool { return filepath.Clean(e.Path) == filepath.Clean(f.Path) }) {
		return fmt.Errorf("%s already has settings of its own; put them together", text.Quote(f.Path))
	}
	return nil
}

// parseFileSettings gives the reader each file's own options.
func (r *request) parseFileSettings() error {
	for k, f := range r.FileSettings {
		var options data.FileOptions
		err := f.checkPath(r.FileSettings[:k])
		if err == nil {
			err = parseAll(f.bindings(&options))
		}
		if err != nil {
			heading := fmt.Sprint("file ", k+1)
			return &SpecError{Field: "FileSettings", Err: message.Under(heading, message.Place{File: f.Path}, err)}
		}
		r.input.Files = append(r.input.Files, options)
	}
	return nil
}

// placeFileSettings looks at the files that have settings, and that nothing else names. They are
// the prices if the Spec has no Files. Otherwise they are not read, and get a warning.
func (j *job) placeFileSettings() (warnings message.List) {
	benchmark, _ := findColumn(j.Benchmark)
	named := append(slices.Clone(j.Files), benchmark.path, j.UnitCosts)
	for _, f := range j.sideFiles() {
		named = append(named, f.Path)
	}
	for _, f := range j.FileSettings {
		named = append(named, f.UnitCosts)
	}
	hasPrices := len(j.Files) > 0
	for _, f := range j.FileSettings {
		switch {
		case slices.Contains(named, f.Path) || slices.ContainsFunc(named, f.overlaps):
		case hasPrices:
			warnings = append(warnings, message.InFile(f.Path,
				message.New("has settings of its own, but is not among the files that are read")))
		default:
			j.Files = append(j.Files, f.Path)
		}
	}
	return warnings
}

// overlaps reports whether a path leads to the file, to its folder, or to one of its own files.
func (f File) overlaps(path string) bool {
	if _, err := os.Stat(f.Path); err != nil || path == "" {
		return false
	}
	return sameFile(f.Path, path) || sameFile(filepath.Dir(f.Path), path) || sameFile(f.Path, filepath.Dir(path))
}

func sameFile(a, b string) bool {
	first, errA := os.Stat(a)
	second, errB := os.Stat(b)
	return errA == nil && errB == nil && os.SameFile(first, second)
}
