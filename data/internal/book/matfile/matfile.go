// Package matfile reads the numeric matrices of a MATLAB file of level 5, which "save -v7" and
// "save -v6" write. Other variables of the right length give a matrix its dates and its assets' names.
// It has a row for each period, unless those fit it only when it is turned.
package matfile

import (
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/bsm-backtest/backtest/data/internal/cell"
	"github.com/bsm-backtest/backtest/data/internal/parse"
	"github.com/bsm-backtest/backtest/data/internal/source"
	"github.com/bsm-backtest/backtest/internal/text"
)

// table is one matrix, or all the vectors of one length side by side.
type table struct {
	members       []*variable
	rows, columns int
	// all are the file's variables, among which are the dates and the names.
	all []*variable
	// turned is set if the matrix is stored with a row for each asset. Its rows and columns are as it is read.
	turned bool
}

// Open returns a sheet for each table.
func Open(file *source.File) ([]cell.Sheet, error) {
	variables, err := variablesOf(file)
	if err != nil {
		return nil, err
	}
	// The variable without a name holds the insides of objects, as bytes.
	variables = slices.DeleteFunc(variables, func(v *variable) bool { return v.name == "" })
	tables, err := tablesOf(variables)
	if err != nil {
		return nil, err
	}
	if len(tables) == 0 {
		return nil, noMatrix(variables)
	}
	sheets := make([]cell.Sheet, len(tables))
	for i, t := range tables {
		if err := t.turnIfAcross(); err != nil {
			return nil, err
		}
		sheets[i] = cell.Sheet{Name: t.members[0].name, Size: t.rows * t.columns, Open: t.open}
	}
	return sheets, nil
}

func noMatrix(variables []*variable) error {
	var names []string
	for _, v := range variables {
		names = append(names, v.name)
	}
	if len(names) == 0 {
		return errors.New("has no variables")
	}
	return fmt.Errorf("has no matrix of real numbers, only %s; save a struct's fields with \"save -struct\", or a table as CSV with writetable", text.Few(names))
}

func tablesOf(variables []*variable) (tables []*table, _ error) {
	vectors := map[int]*table{} // by their length
	for _, v := range variables {
		if !v.isNumeric() || v.size() < 2 {
			continue
		}
		if !v.isVector() {
			tables = append(tables, &table{members: []*variable{v}, rows: v.rows, columns: v.columns, all: variables})
			continue
		}
		values, err := v.numbers()
		if err != nil {
			return nil, err
		}
		v.isDates = dateWriter(values, v.size()) != nil
		if v.isDates {
			continue
		}
		if vectors[v.size()] == nil {
			vectors[v.size()] = &table{rows: v.size(), all: variables}
			tables = append(tables, vectors[v.size()])
		}
		t := vectors[v.size()]
		t.members, t.columns = append(t.members, v), t.columns+1
	}
	return tables, nil
}

// column appends the cell of a row.
type column func(dst []byte, row int) []byte

// dateWriter returns a column of the first values, if they are dates: MATLAB's serial days
// between the years 1700 and 2200, or numbers such as 20240131. Otherwise it returns nil. Unlike
// prices of that size, dates run one way, but where a long table starts on its next asset.
func dateWriter(values element, rows int) column {
	const firstDay, lastDay, unixEpoch = 620_914, 803_535, 719_529
	const longestStep = 366
	serial, calendar, rises, falls, leaps := true, true, 0, 0, 0
	for i := 0; i < rows && (serial || calendar); i++ {
		v := values.at(i)
		_, isDay := parse.Days.Date(v)
		serial, calendar = serial && v >= firstDay && v < lastDay, calendar && isDay
		step := v - values.at(max(0, i-1))
		if step > 0 {
			rises++
		} else if step < 0 {
			falls++
		}
		if math.Abs(step) > longestStep {
			leaps++
		}
	}
	oneWay := max(rises, falls) > 4*min(rises, falls)
	serial = serial && 4*leaps < rises+falls
	switch {
	case !oneWay || !serial && !calendar:
		return nil
	case calendar:
		return values.appendNumber
	}
	return func(dst []byte, row int) []byte {
		return cell.AppendTime(dst, time.Unix(int64(math.Round((values.at(row)-unixEpoch)*86400)), 0).UTC())
	}
}

// dates is the column that another variable gives, or nil.
func (t *table) dates() (column, error) {
	for _, v := range t.all {
		if v.isDates && v.size() == t.rows {
			values, err := v.numbers()
			if err != nil {
				return nil, err
			}
			return dateWriter(values, t.rows), nil
		}
	}
	if written := t.texts(t.rows, parse.Dated); written != nil {
		return func(dst []byte, row int) []byte { return append(dst, written[row]...) }, nil
	}
	return nil, nil
}

// turnIfAcross turns a matrix whose dates or names fit it only the other way round.
func (t *table) turnIfAcross() error {
	if t.members[0].isVector() {
		return nil
	}
	dates, err := t.dates()
	if dates != nil || err != nil {
		return err
	}
	other := table{members: t.members, rows: t.columns, columns: t.rows, all: t.all, turned: true}
	dates, err = other.dates()
	namesRows := t.rows < t.columns && t.texts(t.rows, parse.Text) != nil && t.texts(t.columns, parse.Text) == nil
	if dates != nil || namesRows {
		*t = other
	}
	return err
}

// texts returns the first variable that has that many texts, and begins with one of the class.
func (t *table) texts(count int, class parse.Class) []string {
	for _, v := range t.all {
		fits := v.class == classChar && v.rows == count || v.class == classCell && v.isVector() && v.size() == count
		if !fits {
			continue
		}
		if texts := v.texts(); texts != nil && parse.Classify([]byte(strings.TrimSpace(texts[0]))) == class {
			return texts
		}
	}
	return nil
}

// load reads the table's columns, and their header if they have one.
func (t *table) load() (header []string, columns []column, err error) {
	if t.columns > cell.MaxCells {
		return nil, nil, fmt.Errorf("has a matrix of %s; transpose it, so that each row is a period", text.Count(t.columns, "column"))
	}
	if err := t.members[0].file.CheckValues(t.rows*t.columns, 8); err != nil {
		return nil, nil, err
	}
	var dates column
	for _, v := range t.members {
		values, err := v.numbers()
		if err != nil {
			return nil, nil, err
		}
		for k := range v.size() / t.rows {
			start, step := k*t.rows, 1
			if t.turned {
				start, step = k, t.columns
			}
			columns = append(columns, func(dst []byte, row int) []byte {
				return values.appendNumber(dst, start+row*step)
			})
		}
		if len(t.members) == 1 && !t.turned {
			dates = dateWriter(values, t.rows)
		}
	}
	if dates != nil { // the matrix has them in its first column
		columns = columns[1:]
	} else {
		dates, err = t.dates()
	}
	if err != nil {
		return nil, nil, err
	}
	header = t.names(len(columns))
	if dates != nil {
		columns = slices.Insert(columns, 0, dates)
	}
	if dates != nil && header != nil {
		header = slices.Insert(header, 0, "Date")
	}
	return header, columns, nil
}

// names returns those of the last columns, or nil.
func (t *table) names(count int) (names []string) {
	if len(t.members) > 1 {
		for _, v := range t.members {
			names = append(names, v.name)
		}
		return names
	}
	if count == 1 { // any one text, such as a title, would fit
		return nil
	}
	if all := t.texts(t.columns, parse.Text); all != nil {
		return all[t.columns-count:]
	}
	return t.texts(count, parse.Text)
}

func (t *table) open() (*cell.Reader, error) {
	header, columns, err := t.load()
	if err != nil {
		return nil, err
	}
	var b cell.Builder
	line, row := 0, 0
	return cell.FromCells(func() (int, [][]byte, error) {
		b.Reset()
		line++
		if line == 1 && header != nil {
			for _, name := range header {
				b.AddString(name)
			}
			return line, b.Cells(), nil
		}
		if row == t.rows {
			return 0, nil, io.EOF
		}
		for _, c := range columns {
			b.End(c(b.Begin(), row))
		}
		row++
		return line, b.Cells(), t.members[0].file.Stopped()
	}), nil
}
