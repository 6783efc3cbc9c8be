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

func allControls() iter.Seq[control] {
	return func(yield func(control) bool) {
		for _, s := range sections {
			for _, c := range s.Controls {
				if !yield(c) {
					return
				}
			}
		}
	}
}

func findControl(matches func(control) bool) (_ control, found bool) {
	for c := range allControls() {
		if matches(c) {
			return c, true
		}
	}
	return control{}, false
}

func controlOf(field string) (_ control, found bool) {
	return findControl(func(c control) bool { return c.Field == field })
}
