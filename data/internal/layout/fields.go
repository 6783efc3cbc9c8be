package layout

import (
	"slices"
	"strings"

	"github.com/bsm-backtest/backtest/data/internal/parse"
)

// This file recognises a table in which each row holds one field, such as Open or Close.

// fieldRules find the column that names each row's field.
var fieldRules = []rule{
	{
		name: "a column names each row's field", apply: fieldsInRows,
		example: "Date,Ticker,Field,Value\n2024-01-02,OAK,Open,5\n2024-01-02,OAK,Close,6", reads: "long, dated by Date, by Ticker: Close",
	},
}

// namesFields reports whether a column's cells are fields. One alone could be a ticker, as LOW is.
func (d *detector) namesFields(i int) bool {
	if d.usual(i) != parse.Text {
		return false
	}
	var labels []string
	for _, row := range d.Data {
		labels = append(labels, row.At(i))
	}
	labels = slices.Compact(slices.Sorted(slices.Values(labels)))
	if len(labels) == 1 {
		return fieldOf(labels[0]).quoted() && (labels[0] != strings.ToUpper(labels[0]) || len(labels[0]) > len("price"))
	}
	return mostlyFields(append([]string{""}, labels...)) && slices.ContainsFunc(labels, func(label string) bool { return fieldOf(label) >= adjustedClose && fieldOf(label) <= closePrice })
}

func fieldsInRows(d *detector) bool {
	if d.Shape != Across && len(d.Names) > mostFields {
		return false
	}
	values := d.where(func(i int) bool { return d.usual(i) == parse.Numeric && d.fields[i] < dateField })
	oneValue := len(values) == 1 && d.Shape == "" || d.Shape == Across
	if !oneValue || d.flags.Plain || d.flags.Field == None {
		return false
	}
	columns := d.where(func(i int) bool {
		return (d.flags.IDColumn == "" || key(d.Names[i]) != key(d.flags.IDColumn)) && d.namesFields(i)
	})
	if len(columns) == 0 {
		return false
	}
	column := columns[0]
	d.FieldColumn, d.Roles[column] = column, Label
	first := d.Data[0].At(column)
	d.Field, d.fieldIsFixed = d.flags.Field, d.flags.Column != "" && !slices.Contains(d.Names, d.flags.Column)
	if d.fieldIsFixed {
		d.Field = d.flags.Column
	} else if d.Field == "" {
		d.Field = first
		for _, row := range d.Data {
			if d.Prefers(row.At(column)) {
				d.Field = row.At(column)
			}
		}
	}
	d.Meaning = fieldOf(d.Field).meaning()
	// One field's rows show the rest of the layout.
	d.Data = slices.DeleteFunc(slices.Clone(d.Data), func(row Row) bool { return row.At(column) != first })
	if d.Shape == "" {
		d.fields[values[0]] = anyValue
	}
	return true
}

// valueOfField takes the one column of numbers, in a table whose rows name their fields.
func valueOfField(d *detector) bool {
	if d.FieldColumn == Absent {
		return false
	}
	column := d.columns[max(0, slices.IndexFunc(d.columns, func(i int) bool { return d.usual(i) == parse.Numeric }))]
	return d.take(Single, []Pick{{Column: column, Asset: d.flags.Stem, Date: Absent}})
}

// IsField reports whether a row's label is that of the field to read.
func (l *Layout) IsField(label string) bool { return label == l.Field || key(label) == key(l.Field) }

// Prefers reports whether a row's label is a better field than the one to read.
func (l *Layout) Prefers(label string) bool {
	other, own := fieldOf(label), fieldOf(l.Field)
	return !l.fieldIsFixed && other.tradable() && (!own.tradable() || other < own)
}

// FieldIsUsable reports whether the field to read is a price or a return, or the user's choice.
func (l *Layout) FieldIsUsable() bool { return l.fieldIsFixed || fieldOf(l.Field).tradable() }
