package job

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/bsm-backtest/backtest/internal/value"
	"github.com/bsm-backtest/backtest/portfolio"
)

// dateWord opens each part of a payment that says when.
var dateWord = regexp.MustCompile(`(?i)\s+(from|until|in)(?:\s+|$)`)

// parsePayment reads 500/month, 4%/year, 500/21, "6000/year from 2003 until year 20" or
// "50000 in 1999". An amount in percent is OfBalance. The example goes into its errors.
func parsePayment(written, example string) (f portfolio.DatedFlow, err error) {
	parts, words := dateWord.Split(written, -1), dateWord.FindAllStringSubmatch(written, -1)
	amount, unit, hasUnit := strings.Cut(parts[0], "/")
	amount = strings.TrimSpace(amount)
	f.Amount, f.OfBalance = value.ParseAmount(amount), strings.HasSuffix(amount, "%")
	if f.OfBalance {
		f.Amount = value.ParseRate(amount)
	}
	if !(f.Amount >= 0 && f.Amount < 1e100) {
		return f, errors.New("want an amount of zero or more and a unit, such as " + example)
	}
	for k, word := range words {
		if err := setDate(&f, strings.ToLower(word[1]), strings.TrimSpace(parts[k+1])); err != nil {
			return f, fmt.Errorf("%w, as in %s", err, datedExamples(example))
		}
	}
	if f.Once && hasUnit {
		return f, errors.New(`want no unit with "in", which pays once, as in ` + datedExamples(example))
	}
	if f.Once || written == "0" {
		return f, nil
	}
	f.Every, err = portfolio.ParseSchedule(strings.TrimSpace(unit))
	if err != nil || f.Every.Never() {
		return f, errors.New("want an amount and a unit, such as " + example + "; the units are day, week, month, quarter, year, or a number of periods. " +
			"It may say when, as in " + datedExamples(example))
	}
	return f, nil
}

// datedExamples adds dates to the first of some examples.
func datedExamples(example string) string {
	regular, _, _ := strings.Cut(example, " ")
	amount, _, _ := strings.Cut(regular, "/")
	return `"` + regular + ` from 2003 until 2020-06", "` + regular + ` from year 11" or "` + amount + ` in 1999"`
}

// setDate reads what follows from, until or in.
func setDate(f *portfolio.DatedFlow, word, written string) error {
	setsFrom, setsUntil := word != "until", word != "from"
	if repeated := setsFrom && !f.From.IsZero() || setsUntil && !f.Until.IsZero(); repeated {
		return errors.New(`want "from" and "until" at most once each, or "in" alone`)
	}
	first, last, ok := parseMoments(written)
	if !ok {
		return errors.New(`want a date, or a year of the plan from 1 up, after "` + word + `"`)
	}
	if setsFrom {
		f.From = first
	}
	if setsUntil {
		f.Until = last
	}
	f.Once = word == "in"
	return nil
}

// parseMoments reads "year 5" or a date, and returns where that stretch opens and closes.
func parseMoments(written string) (first, last portfolio.Moment, ok bool) {
	if number, isYear := strings.CutPrefix(strings.ToLower(written), "year"); isYear {
		year, err := strconv.Atoi(strings.TrimSpace(number))
		return portfolio.Moment{Year: year}, portfolio.Moment{Year: year}, err == nil && year >= 1 && year <= math.MaxInt32
	}
	err := errors.Join(value.Date(&first.Date, false)(written), value.Date(&last.Date, true)(written))
	return first, last, err == nil && !first.IsZero()
}
