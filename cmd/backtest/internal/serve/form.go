package serve

import (
	"cmp"
	"iter"
	"reflect"
	"slices"

	"github.com/bsm-backtest/backtest/internal/setting"
	"github.com/bsm-backtest/backtest/job"
)

// section is some controls under one title.
type section struct {
	setting.Section
	Controls []control `json:"controls"`
}

// control is a field of [job.Spec] on the page.
type control struct {
	setting.Control
	Field string `json:"-"`
	Key   string `json:"key"`
}

// sections are the page's form.
var sections = newForm()

func newForm() (form []section) {
	for _, title := range setting.Sections {
		var controls []control
		for _, s := range setting.OfSpec {
			if s.Page.Section == title.ID {
				controls = append(controls, newControl(s))
			}
		}
		slices.SortStableFunc(controls, func(a, b control) int { return cmp.Compare(a.Order, b.Order) })
		form = append(form, section{title, controls})
	}
	return form
}

func newControl(s setting.Setting) control {
	c := control{Control: s.Page, Field: s.Field, Key: s.Key}
	c.Kind = cmp.Or(c.Kind, usualKind(setting.FieldIn(&job.Spec{}, s)))
	return c
}

func usualKind(field reflect.Value) setting.Kind {
	switch field.Kind() {
	case reflect.String:
		return setting.Text
	case reflect.Bool:
		return setting.Switch
	case reflect.Slice:
		return setting.List
	}
	return setting.Number
}

// allControls includes those that the page's script makes, and that are in no section.
func allControls() iter.Seq[control] {
	return func(yield func(control) bool) {
		for _, s := range setting.OfSpec {
			if s.OnPage() && !yield(newControl(s)) {
				return
			}
		}
	}
}
