package value

import (
	"encoding/csv"
	"errors"
	"regexp"
	"strings"

	"github.com/bsm-backtest/backtest/data"
)

// Names parses names that are separated by commas, and adds them to dst.
func Names(dst *[]string) func(string) error {
	return func(s string) error {
		list := csv.NewReader(strings.NewReader(s))
		list.LazyQuotes, list.TrimLeadingSpace = true, true
		names, err := list.Read()
		if err != nil || strings.TrimSpace(strings.Join(names, "")) == "" {
			return errors.New("want names separated by commas, and quotes around a name that has a comma")
		}
		for _, name := range names {
			if trimmed := strings.TrimSpace(name); trimmed != "" {
				*dst = append(*dst, trimmed)
			}
		}
		return nil
	}
}

// QuoteName writes a name so that [Names] reads it as one.
func QuoteName(name string) string {
	if !strings.ContainsAny(name, ",\"\r\n") {
		return name
	}
	return `"` + strings.ReplaceAll(name, `"`, `""`) + `"`
}

// quotedName is a name in quotes as CSV writes it.
var quotedName = regexp.MustCompile(`^"((?:[^"]|"")*)"$`)

// UnquoteName undoes [QuoteName]. Other quotes are part of the name.
func UnquoteName(written string) string {
	if parts := quotedName.FindStringSubmatch(written); parts != nil {
		return strings.TrimSpace(strings.ReplaceAll(parts[1], `""`, `"`))
	}
	return written
}

// HeaderRow parses [data.Options].HeaderRow.
func HeaderRow(dst *int) func(string) error {
	return func(s string) error {
		if s == "none" || s == "0" {
			*dst = -1
		} else if Count(dst)(s) != nil {
			return errors.New("want a line's number, from 1, or none")
		}
		return nil
	}
}

// DateFormat parses [data.Options].DateFormat.
func DateFormat(dst *string) func(string) error {
	return func(s string) error {
		*dst = s
		return errors.Unwrap(data.Options{DateFormat: s}.Validate())
	}
}

// Encoding parses [data.Options].Encoding.
func Encoding(dst *string) func(string) error {
	return func(s string) error {
		*dst = s
		return errors.Unwrap(data.Options{Encoding: s}.Validate())
	}
}

// DateOrder parses [data.Options].DateOrder.
func DateOrder(dst *data.DateOrder) func(string) error {
	return Choice(dst, data.DMY, data.MDY, data.YMD)
}

// Decimal parses [data.Options].Decimal.
func Decimal(dst *byte) func(string) error {
	return func(s string) error {
		switch strings.ToLower(s) {
		case "point", ".":
			*dst = '.'
		case "comma", ",":
			*dst = ','
		default:
			return errors.New("want point or comma")
		}
		return nil
	}
}
