package value

import (
	"errors"
	"strconv"
	"strings"

	"github.com/bsm-backtest/backtest/internal/message"
)

// Fee parses the share of a trade that is lost into dst.
func Fee(dst *float64) func(string) error {
	return func(written string) error {
		*dst = ParseRate(written)
		if !(*dst >= 0 && *dst < 1) {
			return message.Errorf("want a fee from 0 to below 100%%, written as %s0.1%% or 10bp",
				message.Syntax("0.001, "))
		}
		return nil
	}
}

// Band is a band around a target.
type Band struct {
	Points, Relative float64
	// HadZero is set if one of two limits was zero. That lets no rebalance pass, so both are then zero.
	HadZero bool
}

// ParseBand reads 5%, or 5%,25%.
func ParseBand(written string) (Band, error) {
	points, relative, both := strings.Cut(written, ",")
	band := Band{Points: ParseRate(points)}
	valid := band.Points >= 0 && band.Points <= 1 && PlausibleRate(band.Points, points)
	if both {
		band.Relative = ParseRate(relative)
		valid = valid && band.Relative >= 0 && PlausibleRate(band.Relative, relative)
	}
	if !valid {
		return Band{}, errors.New("want points, as in 5%, or points and a share of the target, as in 5%,25%")
	}
	if both && (band.Points == 0) != (band.Relative == 0) {
		return Band{HadZero: true}, nil
	}
	return band, nil
}

// Delay parses a number of periods, which may be zero, into dst.
func Delay(dst *int) func(string) error {
	return func(written string) error {
		*dst = 0
		if written != "0" && Count(dst)(written) != nil {
			return errors.New("want a whole number of periods, such as 1")
		}
		return nil
	}
}

// LongestWindow is the most periods that a strategy may look back on.
const LongestWindow = 10_000_000

// ParseWindow reads a number of periods, or of months or years. One of the results is zero.
func ParseWindow(written string) (periods, months int, _ error) {
	count, err := strconv.Atoi(strings.TrimRight(written, "ym"))
	switch unit := strings.TrimLeft(written, "0123456789"); {
	case err != nil || count > LongestWindow || count < 1 || len(unit) > 1 || unit == "" && count < 2:
		return 0, 0, errors.New("want 2 or more periods, or years or months, as in 250, 3y or 6m")
	case unit == "y":
		return 0, 12 * count, nil
	case unit == "m":
		return 0, count, nil
	}
	return count, 0, nil
}
