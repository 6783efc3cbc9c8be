package message

import (
	"fmt"
	"slices"

	"github.com/bsm-backtest/backtest/internal/setting"
)

// Setting is the name of a Go field that users set, such as "MaxCells".
type Setting string

// String returns the name in backquotes.
func (s Setting) String() string { return "`" + string(s) + "`" }

// To returns the setting with a value, written as it would be typed.
func (s Setting) To(value any) Choice { return Choice{s, fmt.Sprint(value)} }

// Errorf returns an error about the setting, which begins with its name.
func (s Setting) Errorf(format string, args ...any) error { return About(s, New(format, args...)) }

// Row returns the setting's row in the table. It is zero for a field that only Go can set.
func (s Setting) Row() setting.Setting {
	field := string(s)
	if s == "Dir" { // as reports.Files calls it
		field = "Out"
	}
	rows := append([]setting.Setting{setting.Named(field)}, setting.OfPortfolio...)
	if at := slices.IndexFunc(rows, func(row setting.Setting) bool { return row.Field == field }); at >= 0 {
		return rows[at]
	}
	return setting.Setting{}
}

// Choice is a setting and a value of it. The value is empty where only the setting is meant.
type Choice struct {
	Setting Setting
	Value   string
}

// String returns the choice with Go's name.
func (c Choice) String() string { return c.After(c.Setting.String()) }

// After writes the value after a name of the setting.
func (c Choice) After(name string) string {
	if c.Value == "" {
		return name
	}
	return name + " " + c.Value
}

func (c Choice) asFlag() string {
	row := c.Setting.Row()
	isExample := c.Value != "" // it reads best as people type it
	switch {
	case row.Key == "":
		return c.String()
	case row.Short != "" && (isExample || c.Setting == "Dir"):
		return c.After("-" + row.Short)
	}
	return c.After("--" + row.Key)
}

func choiceOf(arg any) (_ Choice, ok bool) {
	if s, ok := arg.(Setting); ok {
		return Choice{Setting: s}, true
	}
	choice, ok := arg.(Choice)
	return choice, ok
}

// Parameter is one of a strategy's, or a modifier, with a value that may be empty.
type Parameter struct{ Name, Value string }

// String returns it as it is typed after a strategy.
func (p Parameter) String() string { return p.Name + "=" + p.Value }

// Param is a [Parameter] without a value.
func Param(name string) Parameter { return Parameter{Name: name} }

// To returns the parameter with a value.
func (p Parameter) To(value any) Parameter { return Parameter{p.Name, fmt.Sprint(value)} }
