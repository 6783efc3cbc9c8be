package message

import (
	"errors"
	"fmt"
	"strings"
)

// Naming is how one reader wants messages written.
type Naming struct {
	// Name writes a setting. If it is nil, settings have Go's names.
	Name func(Choice) string
	// Parameter writes one of a strategy. If it is nil, that is written as it is typed.
	Parameter func(Parameter) string
	// Beside is the place that the text will stand beside, and so need not name.
	Beside Place
	// InForm is set if settings are fields of a form. It leaves out what is [Syntax].
	InForm bool
}

// The namings of the command line, and of Go.
var (
	Flags  = Naming{Name: Choice.asFlag}
	Fields = Naming{}
)

// Audience lets a struct that is handed to the library ask for a naming, and exports nothing to it.
type Audience struct{ naming *Naming }

type addressee interface{ audience() *Audience }

func (a *Audience) audience() *Audience { return a }

// Prefer sets the naming of a pointer to a struct that embeds an [Audience].
func Prefer(a addressee, n Naming) { a.audience().naming = &n }

// NamingOf returns what was set with [Prefer], or else [Flags].
func NamingOf(reader any) Naming {
	if a, ok := reader.(addressee); ok && a.audience().naming != nil {
		return *a.audience().naming
	}
	return Flags
}

// Syntax is an argument that says how a value is typed, which does not hold for a field of a form.
type Syntax string

// Text writes any error, with this naming for each message in it.
func (n Naming) Text(err error) string {
	m, ok := err.(*Message) //nolint:errorlint // what wraps a message has words of its own
	if !ok {
		text := err.Error()
		for _, inner := range within(err) {
			text = strings.Replace(text, inner.Error(), n.Text(inner), 1)
		}
		return text
	}
	if rest, isBeside := n.Beside.without(m.place); isBeside && m.hasHeading {
		n.Beside = rest
		return n.Text(m.Body())
	}
	args := make([]any, len(m.args))
	for k, arg := range m.args {
		args[k] = n.argument(arg)
	}
	return fmt.Errorf(m.format, args...).Error()
}

// Sprintf writes a sentence that names settings, and is neither an error nor a warning.
func (n Naming) Sprintf(format string, args ...any) string { return n.Text(New(format, args...)) }

func (n Naming) argument(arg any) any {
	if choice, ok := choiceOf(arg); ok && n.Name != nil {
		return n.Name(choice)
	}
	switch arg := arg.(type) {
	case Parameter:
		if n.Parameter != nil {
			return n.Parameter(arg)
		}
	case Syntax:
		if n.InForm {
			return ""
		}
	case error:
		return errors.New(n.Text(arg))
	}
	return arg
}
