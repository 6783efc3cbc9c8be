package view

import (
	"slices"
	"strings"

	"github.com/bsm-backtest/backtest/portfolio"
)

// fieldSpellings are the strategies that papers do not write as their names in capitals.
var fieldSpellings = map[string]string{
	"anticor": "Anticor", "bsm-adaptive": "Adaptive BSM", "softbayes": "Soft-Bayes", "olmar2": "OLMAR-2",
	"lbftrl": "LB-FTRL", "momentum": "Momentum", "trend": "Trend", "invvol": "Inverse vol.", "minvar": "Min. variance",
	"maxsharpe": "Max. Sharpe", "riskparity": "Risk parity", "mix": "Mix",
	"best-stock": "Best stock", "best-fixed": "BCRP",
}

// acronyms are those that they do.
var acronyms = strings.Fields(
	"aictr bah bcrp bnn bnn-u bsm corn corn-u crp cwmr eg ftl hrp olmar ons pamr ppt rmr rprt sp sspo tco ucrp up wmamr")

// FieldNames are the rows' names as papers write them, such as BSM or Best stock. They differ from each other.
// A name that the user chose stays as it is.
func (h Head) FieldNames(rows []*Row) []string {
	names := make([]string, len(rows))
	for k, r := range rows {
		names[k] = fieldName(r)
		if h.isOtherOptimum(r.Run) && names[k] == "BCRP" {
			names[k] = "BCRP for other terms"
		}
		if slices.Contains(names[:k], names[k]) {
			names[k] += " (" + r.Label + ")"
		}
	}
	return names
}

// FieldSpelling is a built-in strategy's name as papers write it, or else empty.
func FieldSpelling(name string) string {
	if name = strings.ToLower(strings.TrimSpace(name)); slices.Contains(acronyms, name) {
		return strings.ToUpper(name)
	}
	return fieldSpellings[name]
}

func fieldName(r *Row) string {
	if hasOwnName := r.Run.Title == r.Name && r.Name != portfolio.BestFixedName; hasOwnName {
		return r.Caption()
	}
	name, parameters, _ := strings.Cut(r.Name, ":")
	written := FieldSpelling(name)
	switch {
	case written == "":
		return r.Caption()
	case parameters == "":
		return written
	case r.Label == r.Name:
		return written + " (" + parameters + ")"
	}
	if _, values, shortened := strings.Cut(r.Label, " "); shortened {
		return written + " " + values
	}
	return r.Label
}
