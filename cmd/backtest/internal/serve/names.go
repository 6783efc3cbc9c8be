package serve

import (
	"cmp"
	"errors"
	"math"
	"reflect"
	"slices"
	"strings"

	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/rowspec"
	"github.com/bsm-backtest/backtest/internal/setting"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/internal/value"
	"github.com/bsm-backtest/backtest/job"
)

// This file finds the names of files in a Spec.

// renamer gives what takes the place of a file's name. For a name that it lacks, the error is [errUnknown].
type renamer func(name string) (string, error)

// renameFiles returns a Spec with each name of a file replaced, but for the benchmark, which may be much else.
func renameFiles(spec job.Spec, rename renamer) (_ job.Spec, err error) {
	var errs [4]error
	spec.Files, errs[0] = each(spec.Files, func(name string) (string, error) { return rename.whole("Files", name) })
	spec.Strategies, errs[1] = each(spec.Strategies, rename.inAccount)
	spec.Portfolios, errs[2] = each(spec.Portfolios, func(p job.Portfolio) (_ job.Portfolio, err error) {
		p.Strategy, err = rename.inAccount(p.Strategy)
		return p, err
	})
	spec.FileSettings, errs[3] = each(spec.FileSettings, func(f job.File) (_ job.File, err error) {
		if f.Path, err = rename.whole("FileSettings", f.Path); err == nil && f.UnitCosts != "" {
			f.UnitCosts, err = rename.whole("UnitCosts", f.UnitCosts)
		}
		return f, err
	})
	err = cmp.Or(errs[:]...)
	for c := range allControls() {
		if field := reflect.ValueOf(&spec).Elem().FieldByName(c.Field); err == nil && !field.IsZero() {
			err = rename.inField(c, field)
		}
	}
	return spec, err
}

// each converts a list, as far as its first error.
func each[T any](list []T, convert func(T) (T, error)) (converted []T, _ error) {
	for _, item := range list {
		item, err := convert(item)
		if err != nil {
			return list, err
		}
		converted = append(converted, item)
	}
	return converted, nil
}

func (rename renamer) inField(c control, field reflect.Value) error {
	switch c.Kind {
	case setting.FileList:
		inEntry := func(written string) (string, error) { return rename.withColumn(c.Field, written) }
		renamed, err := each(field.Interface().([]string), inEntry)
		field.Set(reflect.ValueOf(renamed))
		return err
	case setting.OneFile:
		renamed, err := rename.whole(c.Field, field.String())
		field.SetString(renamed)
		return err
	case setting.RateOrFile:
		if isRate := !math.IsNaN(value.ParseRate(field.String())); isRate {
			return nil
		}
		renamed, err := rename.withColumn(c.Field, field.String())
		if errors.Is(err, errUnknown) {
			return refuseRate(message.Setting(c.Field))
		}
		field.SetString(renamed)
		return err
	}
	return nil
}

// inAccount renames the file of a row such as account:file=mine.csv. Any other row stays.
func (rename renamer) inAccount(written string) (string, error) {
	if !rowspec.Head(written).Is(account) {
		return written, nil
	}
	row, _ := rowspec.Split(written, nil) // what is not found of a faulty row is refused
	renamed, err := rename.whole("Portfolios", accountFile(row))
	parts := []string{account + ":file=" + renamed}
	for _, modifier := range row.Modifiers {
		parts = append(parts, modifier.String())
	}
	return strings.Join(parts, ","), err
}

func accountFile(row rowspec.Spec) string {
	_, name, _ := strings.Cut(row.Arguments, "=")
	return strings.TrimSpace(name)
}

func refuseRate(field message.Setting) error {
	wanted := errors.New("want a yearly rate such as 3%, or one of the files on this page")
	return refuse(string(field), message.About(field, wanted))
}

// whole renames a file that a field names.
func (rename renamer) whole(field, name string) (string, error) {
	renamed, err := rename(name)
	switch {
	case errors.Is(err, errUnknown):
		return "", refusef(field, "%s %w", text.Quote(name), err)
	case err != nil:
		return "", message.InFile(name, err)
	}
	return renamed, nil
}

// withColumn renames the file of NAME or NAME:COLUMN. The job first tries the whole as a path, so a
// column may not climb out of a folder.
func (rename renamer) withColumn(field, written string) (string, error) {
	for end := len(written); end > 0; end = strings.LastIndex(written[:end], ":") {
		column := written[end:]
		climbs := strings.Contains(column, "..") && strings.ContainsAny(column, `/\`)
		if renamed, err := rename.whole(field, written[:end]); !errors.Is(err, errUnknown) && !climbs {
			return renamed + column, err
		}
	}
	return "", refusef(field, "%s %w", text.Quote(written), errUnknown)
}

// sideFilesOf lists the values of a Spec that may be NAME or NAME:COLUMN of a file beside the prices.
func sideFilesOf(spec job.Spec) (written []string) {
	for c := range allControls() {
		switch field := reflect.ValueOf(spec).FieldByName(c.Field); c.Kind {
		case setting.FileList:
			written = append(written, field.Interface().([]string)...)
		case setting.OneFile, setting.RateOrFile, setting.Benchmark:
			written = append(written, field.String())
		}
	}
	for _, f := range spec.FileSettings {
		written = append(written, f.UnitCosts)
	}
	rows := slices.Clone(spec.Strategies)
	for _, p := range spec.Portfolios {
		rows = append(rows, p.Strategy)
	}
	for _, typed := range rows {
		if row, _ := rowspec.Split(typed, nil); row.Is(account) {
			written = append(written, accountFile(row))
		}
	}
	return written
}
