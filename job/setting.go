package job

import (
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strconv"

	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/setting"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/internal/value"
)

// parsers has the parsers of some settings, each under the address of its field. A parser checks a
// value and keeps what it means. Its error says what is wanted. A setting with no syntax of its own
// needs none: see [usualParser].
type parsers map[any]func(typed string) error

// binding joins a row of the table of settings to its field and its parser. Flags, TOML and Go
// values all go through it.
type binding struct {
	setting.Setting
	held  reflect.Value
	parse func(typed string) error
}

// bind joins rows to the fields of a [Spec], a [Portfolio] or a [File].
func bind[T Spec | Portfolio | File](fields *T, rows []setting.Setting, own parsers) (bindings []binding) {
	for _, row := range rows {
		held := setting.FieldIn(fields, row)
		address := held.Addr().Interface()
		parse := own[address]
		if parse == nil {
			parse = usualParser(address)
		}
		bindings = append(bindings, binding{row, held, parse})
	}
	return bindings
}

// usualParser takes text that is not empty, any item of a list, true or false, or a count.
func usualParser(address any) func(string) error {
	switch dst := address.(type) {
	case *string:
		return value.Text(dst)
	case *[]string:
		return func(string) error { return nil }
	case *int:
		return value.Count(dst)
	case *bool:
		return func(typed string) (err error) {
			if *dst, err = strconv.ParseBool(typed); err != nil {
				return errors.New("want true or false")
			}
			return nil
		}
	}
	panic(fmt.Sprintf("job: a setting of type %T needs a parser", address))
}

func (b binding) name() field    { return field(b.Field) }
func (b binding) isList() bool   { return b.held.Kind() == reflect.Slice }
func (b binding) isSwitch() bool { return b.held.Kind() == reflect.Bool }

// holdsNames reports whether the field has a name in each item, though one value may give several.
func (b binding) holdsNames() bool { return b.Field == "Assets" }

// set parses one value. Text is stored, or added to its list, as it was typed. Anything else is
// stored by the parser.
func (b binding) set(typed string) error {
	switch {
	case b.held.Kind() == reflect.String:
		b.held.SetString(typed)
	case b.isList() && !b.holdsNames():
		b.held.Set(reflect.Append(b.held, reflect.ValueOf(typed)))
	}
	return b.parse(typed)
}

// take empties the field, and returns what it held as it would be typed.
func (b binding) take() (typed []string) {
	defer b.held.SetZero()
	if b.held.IsZero() {
		return nil
	}
	if !b.isList() {
		return []string{fmt.Sprint(reflect.Indirect(b.held))}
	}
	for _, item := range b.held.Seq2() {
		if b.holdsNames() {
			typed = append(typed, value.QuoteName(item.String()))
		} else {
			typed = append(typed, item.String())
		}
	}
	return typed
}

func findBinding(bindings []binding, key string) (_ binding, found bool) {
	at := slices.IndexFunc(bindings, func(b binding) bool { return b.Key == key })
	if at < 0 {
		return binding{}, false
	}
	return bindings[at], true
}

// parseAll parses what the fields hold.
func parseAll(bindings []binding) error {
	for _, b := range bindings {
		for _, typed := range b.take() {
			if err := b.set(typed); err != nil {
				return specError(b.name(), message.About(b.name().To(text.Quote(typed)), err))
			}
		}
	}
	return nil
}

// Set does what the flag of that name does: it checks a value, and stores it in its field, or
// adds it if the field is a list. The error says what kind of value is wanted.
func (s *Spec) Set(key, value string) error {
	r := newRequest(*s)
	b, found := findBinding(r.bindings(), key)
	if !found {
		return fmt.Errorf("unknown key %s", text.Quote(key))
	}
	if b.isList() { // so that copies of the Spec do not share what is added
		for _, earlier := range b.take() {
			_ = b.set(earlier) // it is stored either way, and Run reports it
		}
	}
	if err := b.set(value); err != nil {
		return specError(b.name(), err)
	}
	*s = r.Spec
	return nil
}
