// Package value parses settings as people type them. Most functions return a parser that
// stores into dst, and whose error says what is wanted.
package value

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"
)

// Choice parses one of some words into dst.
func Choice[T ~string](dst *T, choices ...T) func(string) error {
	return func(s string) error {
		*dst = T(strings.ToLower(s))
		if slices.Contains(choices, *dst) {
			return nil
		}
		var words []string
		for _, choice := range choices {
			words = append(words, string(choice))
		}
		last := len(words) - 1
		return fmt.Errorf("want %s or %s", strings.Join(words[:last], ", "), words[last])
	}
}

// Positive parses a positive number into dst. The example goes into the error.
func Positive(dst *float64, example string) func(string) error {
	return func(s string) (err error) {
		*dst, err = strconv.ParseFloat(s, 64)
		if err != nil || !(*dst > 0) || math.IsInf(*dst, 0) {
			return errors.New("want a positive number, such as " + example)
		}
		return nil
	}
}

// Count parses a positive whole number, which may be written like 1e6, into dst.
func Count(dst *int) func(string) error {
	return func(s string) error {
		v, err := strconv.ParseFloat(s, 64)
		if err != nil || !(v >= 1 && v <= min(1e15, math.MaxInt)) || v != math.Trunc(v) {
			return errors.New("want a whole number, 1 or more")
		}
		*dst = int(v)
		return nil
	}
}

// Duration parses a time above zero into dst, and refuses anything else with the advice. A bare
// number is in seconds.
func Duration(dst *time.Duration, advice string) func(string) error {
	return func(s string) (err error) {
		if _, err := strconv.ParseFloat(s, 64); err == nil {
			s += "s"
		}
		*dst, err = time.ParseDuration(s)
		if err != nil || *dst <= 0 {
			return errors.New(advice)
		}
		return nil
	}
}

// Seed parses a seed for random numbers into dst.
func Seed(dst *uint64) func(string) error {
	return func(s string) (err error) {
		*dst, err = strconv.ParseUint(s, 10, 64)
		if err != nil {
			return errors.New("want a whole number, 0 or more")
		}
		return nil
	}
}

// Text parses a string that is not empty into dst.
func Text(dst *string) func(string) error {
	return func(s string) error {
		*dst = s
		if s == "" {
			return errors.New("want a value that is not empty")
		}
		return nil
	}
}

// Date parses a year, month, day or time into dst: its start, or with end its last moment.
func Date(dst *time.Time, end bool) func(string) error {
	return func(s string) error {
		for _, form := range []struct {
			layout              string
			years, months, days int
		}{
			{"2006", 1, 0, 0}, {"2006-1", 0, 1, 0}, {"2006-1-2", 0, 0, 1}, {"20060102", 0, 0, 1},
			{"2006-1-2 15:04", 0, 0, 0}, {"2006-1-2 15:04:05", 0, 0, 0},
		} {
			t, err := time.Parse(form.layout, strings.Replace(s, "T", " ", 1))
			if err != nil {
				continue
			}
			*dst = t
			if end && form.years+form.months+form.days > 0 {
				*dst = t.AddDate(form.years, form.months, form.days-1) // a To without a time includes all its day
			} else if end {
				*dst = t.Add(time.Microsecond)
			}
			return nil
		}
		return errors.New("want a date such as 2020-01-31, 2020-01, 2020 or 2020-01-31T16:00")
	}
}

// Bound parses a [Date], or the number of a period from 1. Some, such as 2020, are both.
func Bound(date *time.Time, period *int, end bool) func(string) error {
	return func(s string) error {
		*date, *period = time.Time{}, 0
		err := Date(date, end)(s)
		if number, notNumber := strconv.ParseUint(s, 10, 31); notNumber == nil && number > 0 {
			*period = int(number)
		} else if err != nil {
			return fmt.Errorf("%w, or in data without dates the number of a period, from 1", err)
		}
		return nil
	}
}
