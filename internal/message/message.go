// Package message has errors and warnings as values. A message has a place, and refers to
// settings by value, so that each reader gets its own names for them: the command writes
// flags, Go its fields, and the page its labels.
//
// # Writing a message
//
// A [Setting] is an argument, never a part of the format. An error that names no setting and
// has no place needs nothing from here, and fmt.Errorf with %w keeps a message whole.
//
//	message.Errorf("raise %s", message.Setting("MaxCells"))      // raise --max-cells
//	message.New("use %s", message.Setting("Missing").To("wait")) // use --missing wait
//	message.Setting("Fee").Errorf("%v is negative", fee)         // --fee: -1 is negative
//	message.About(message.Setting("Fee").To(`"x"`), err)         // --fee "x": ...
//	message.InFile(path, err)                                    // prices.csv: ...
//	message.InRow(2, "olmar", err)                               // olmar: ...
//	message.New("line %d: ...", n).OnLine(n)                     // a place with no heading
//
// A *Message is both an error and a warning, and may be an argument of another. Pass it on as it
// is. Its Error method writes Go's names, so text made from that has lost its settings.
//
// # How warnings travel
//
// Unexported fields and internal packages hold a [List]. An exported struct has strings, and
// embeds a [Store] under an unexported name, which remembers the value behind each string:
//
//	type messages = message.Store
//
//	type Market struct {
//		Warnings []string
//		messages
//	}
//
//	message.Add(m, &m.Warnings, message.New(...)) // in data, portfolio or job
//	warnings := message.ListOf(m, m.Warnings)     // in job, reports or the server
//
// The strings say which warnings there are, so a caller may still add and delete them. A copy of
// the struct has the values too. To move warnings to another struct, use ListOf and then Add.
// [Keep] and [Find] do the same for one string, such as the text of an exported type of error:
//
//	e := &SettingError{}
//	e.Problem = message.Keep(e, message.New(...))
//
// A report gathers a List. It writes [List.Strings] with [Flags] for the terminal, the JSON and the
// saved page, and has a Store too, from which the server takes the values for its own [Naming].
// Where the library hands over only text, the server asks for that naming with an [Audience].
package message

import (
	"cmp"
	"fmt"
)

// Message is an error or a warning. It does not change once it is made.
type Message struct {
	format string
	args   []any
	// plain has the text with Go's names, and wraps what the format does.
	plain error
	place Place
	// hasHeading is set if the first argument says the place in words, and the second is the rest.
	hasHeading bool
}

// Place is what a message is about. Any part may be zero.
type Place struct {
	Setting Setting
	// Row is the number of a portfolio. It counts from 1, as Line does.
	Row int
	// RowName tells the portfolio where its number is not known.
	RowName string
	// Parameter is the name of one of that portfolio's, or of a modifier.
	Parameter string
	File      string
	Line      int
}

// New formats as fmt.Errorf does. The arguments are kept, and must not change afterwards.
func New(format string, args ...any) *Message {
	return &Message{format: format, args: args, plain: fmt.Errorf(format, args...)}
}

// Errorf is [New] for where the type must be error.
func Errorf(format string, args ...any) error { return New(format, args...) }

// Plain is a message that is only text.
func Plain(text string) *Message { return New("%s", text) }

// Error returns the text with Go's names.
func (m *Message) Error() string { return m.plain.Error() }

// Unwrap returns what the format wraps with %w.
func (m *Message) Unwrap() error { return m.plain }

// At returns the message with a place, and the same text.
func (m *Message) At(place Place) *Message {
	placed := New("%w", m)
	placed.place = place
	return placed
}

// OnLine is [Message.At] a line.
func (m *Message) OnLine(line int) *Message { return m.At(Place{Line: line}) }

// Under puts a heading, which says the place, and a colon before an error. Text that stands beside
// that place leaves the heading out.
func Under(heading any, place Place, err error) *Message {
	m := New("%v: %w", heading, err)
	m.place, m.hasHeading = place, true
	return m
}

// Body returns what follows the message's heading, or the message itself if it has none.
func (m *Message) Body() error {
	if m.hasHeading {
		return m.args[1].(error)
	}
	return m
}

// InFile puts a file's name before an error.
func InFile(name string, err error) *Message { return Under(name, Place{File: name}, err) }

// InRow puts a portfolio's name before an error. Its number is zero if that is not known.
func InRow(row int, name string, err error) *Message {
	return Under(name, Place{Row: row, RowName: name}, err)
}

// InParameter puts a strategy's parameter, as it was typed, before an error.
func InParameter(name, typed string, err error) *Message {
	return Under(name+"="+typed, Place{Parameter: name}, err)
}

// About puts a setting before an error.
func About[S Setting | Choice](setting S, err error) *Message {
	choice, _ := choiceOf(setting)
	return Under(choice, Place{Setting: choice.Setting}, err)
}

// PlaceOf gathers the place of an error from all the messages in it. The outer ones count first.
// If none is about a setting, the setting is the first that the text names.
func PlaceOf(err error) Place {
	var place Place
	var firstNamed Setting
	var visit func(part any)
	visit = func(part any) {
		if choice, ok := choiceOf(part); ok {
			firstNamed = cmp.Or(firstNamed, choice.Setting)
		}
		switch part := part.(type) {
		case *Message:
			place = place.or(part.place)
			for _, arg := range part.args {
				visit(arg)
			}
		case error:
			for _, inner := range within(part) {
				visit(inner)
			}
		}
	}
	visit(err)
	return place.or(Place{Setting: firstNamed})
}

// or fills the parts that are zero from another place.
func (p Place) or(other Place) Place {
	return Place{
		Setting: cmp.Or(p.Setting, other.Setting), Row: cmp.Or(p.Row, other.Row), RowName: cmp.Or(p.RowName, other.RowName),
		File: cmp.Or(p.File, other.File), Line: cmp.Or(p.Line, other.Line),
		Parameter: cmp.Or(p.Parameter, other.Parameter),
	}
}

// without returns the place less the part that a heading says, and whether it has that part.
// Only the first heading of a kind is that of the place: a second may be of a member of a mix.
func (p Place) without(heading Place) (_ Place, found bool) {
	rest := p
	switch {
	case heading.File != "" && heading.File == p.File:
		rest.File = ""
	case heading.Setting != "" && heading.Setting == p.Setting:
		rest.Setting = ""
	case heading.Parameter != "" && heading.Parameter == p.Parameter:
		rest.Parameter = ""
	case heading.RowName != "" && (heading.Row == 0 || heading.Row == p.Row):
		rest.Row = 0
	}
	return rest, rest != p
}

// within returns the errors whose text is a part of this one's.
func within(err error) []error {
	if holder, ok := err.(Holder); ok {
		if m := holder.store().find(err.Error()); m != nil {
			return []error{m}
		}
	}
	switch err := err.(type) { //nolint:errorlint // one step of unwrapping
	case interface{ Unwrap() []error }:
		return err.Unwrap()
	case interface{ Unwrap() error }:
		if inner := err.Unwrap(); inner != nil {
			return []error{inner}
		}
	}
	return nil
}
