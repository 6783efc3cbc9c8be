package job

import (
	"slices"
	"strings"

	"github.com/bsm-backtest/backtest/internal/message"
)

// checkInput refuses the settings of the input that no file could satisfy.
func (r *request) checkInput() error {
	if slices.Contains(r.Files, "") {
		return specErrorf("Files", "the name of a file is empty")
	}
	if r.readersOfStdin() > 1 {
		return specErrorf("Files", `"-" is given twice, but the standard input can be read only once`)
	}
	if err := r.steps.Validate(); err != nil {
		return specError(message.PlaceOf(err).Setting, err)
	}
	if strings.EqualFold(r.DateColumn, "none") {
		return r.checkWithoutDates()
	}
	if r.DateColumn != "" && r.DateColumn == r.IDColumn {
		return specErrorf("IDColumn", "%s and %s name the same column", field("DateColumn"), field("IDColumn"))
	}
	return nil
}

func (r *request) readersOfStdin() (count int) {
	for _, path := range slices.Concat([]string{r.UnitCosts, r.Holdings}, r.AddHoldings, r.Files) {
		if path == "-" {
			count++
		}
	}
	return count
}

func (r *request) checkWithoutDates() error {
	for _, s := range []struct {
		name       field
		needsDates bool
	}{
		{"From", r.From != "" && r.input.FirstPeriod == 0},
		{"To", r.To != "" && r.input.LastPeriod == 0},
		{"Frequency", r.Frequency != ""},
	} {
		if s.needsDates {
			return specErrorf(s.name, "this %s needs dates, and %s leaves none", s.name, field("DateColumn").To("none"))
		}
	}
	return nil
}
