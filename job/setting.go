package job

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/bsm-backtest/backtest/internal/field"
	"github.com/bsm-backtest/backtest/internal/text"
)

// setting joins a field of a [Spec] to its parser. Flags, TOML and Go values all go through it.
type setting struct {
	field string
	// set parses one value, and stores it in the field or adds it to the list.
	set func(text string) error
	// take empties the field, and returns what it held as it would be typed.
	take func() []string
	// isList is set if the field holds several values.
	isList bool
	// isSwitch is set if its flag takes no value.
	isSwitch bool
}

// key is the setting's name in TOML and JSON, and that of its flag.
func (s setting) key() string { return strings.TrimLeft(field.Flag(s.field), "-") }

// textSetting keeps a value as it was typed.
func textSetting[T ~string](name string, dst *T, parse func(string) error) setting {
	return setting{
		field: name,
		set: func(text string) error {
			*dst = T(text)
			return parse(text)
		},
		take: func() []string { return takeValue(dst) },
	}
}

// valueSetting is for a parser whose result is the field's own value.
func valueSetting[T comparable](name string, dst *T, parser func(dst *T) func(string) error) setting {
	return setting{field: name, set: parser(dst), take: func() []string { return takeValue(dst) }}
}

func takeValue[T comparable](dst *T) []string {
	var zero T
	taken := *dst
	*dst = zero
	if taken == zero {
		return nil
	}
	return []string{fmt.Sprint(taken)}
}

// listSetting keeps each value as it was typed.
func listSetting(name string, dst *[]string, parse func(string) error) setting {
	return setting{
		field: name, isList: true,
		set: func(text string) error {
			*dst = append(*dst, text)
			return parse(text)
		},
		take: func() []string {
			taken := *dst
			*dst = nil
			return taken
		},
	}
}

func boolSetting(name string, dst *bool) setting {
	s := valueSetting(name, dst, func(dst *bool) func(string) error {
		return func(text string) (err error) {
			*dst, err = strconv.ParseBool(text)
			if err != nil {
				return errors.New("want true or false")
			}
			return nil
		}
	})
	s.isSwitch = true
	return s
}

// anyText is the parser of a value that is checked only where it is used.
func anyText(string) error { return nil }

func findSetting(settings []setting, key string) (_ setting, found bool) {
	at := slices.IndexFunc(settings, func(s setting) bool { return s.key() == key })
	if at < 0 {
		return setting{}, false
	}
	return settings[at], true
}

// parseAll parses what the fields hold.
func parseAll(settings []setting) error {
	for _, s := range settings {
		for _, typed := range s.take() {
			if err := s.set(typed); err != nil {
				return specErrorf(s.field, "`%s` %s: %w", s.field, text.Quote(typed), err)
			}
		}
	}
	return nil
}

// Set does what the flag of that name does: it checks a value, and stores it in its field, or
// adds it if the field is a list. The error says what kind of value is wanted.
func (s *Spec) Set(key, value string) error {
	r := newRequest(*s)
	setting, found := findSetting(r.settings(), key)
	if !found {
		return fmt.Errorf("unknown key %s", text.Quote(key))
	}
	if setting.isList { // so that copies of the Spec do not share what is added
		for _, earlier := range setting.take() {
			_ = setting.set(earlier) // it is stored either way, and Run reports it
		}
	}
	if err := setting.set(value); err != nil {
		return &SpecError{Field: setting.field, Err: err}
	}
	*s = r.Spec
	return nil
}
