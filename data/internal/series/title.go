package series

import (
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/bsm-backtest/backtest/data/internal/layout"
	"github.com/bsm-backtest/backtest/data/internal/table"
	"github.com/bsm-backtest/backtest/internal/text"
)

// This file takes evidence from the name of a table's sheet or file, where its headers give none.

// titleOf is the sheet's name if that speaks of returns, and else the file's.
func titleOf(t *table.Table) string {
	if layout.MeaningOfTitle(t.Format.Sheet) != 0 {
		return t.Format.Sheet
	}
	return filepath.Base(t.File)
}

// logFirst tells log returns from a log of returns.
var logFirst = regexp.MustCompile(`(?i)(log|ln).*ret`)

// byTitle corrects a verdict that the values alone gave. It may scale them.
func byTitle(t *table.Table, p profile, v verdict) verdict {
	title := titleOf(t)
	isReturns := v.kind == Returns || v.kind == Percent || v.kind == Log
	saysSimple := slices.ContainsFunc(append([]string{t.Layout.Field}, t.Names...), func(name string) bool {
		return strings.Contains(text.Fold(name), "simple")
	})
	switch meaning := layout.MeaningOfTitle(title); {
	case meaning == layout.Cumulative && p.persistence > persistent && t.Layout.Meaning != layout.Prices:
		return fromCumulative(t, t.Columns[0].Percent)
	case meaning != layout.LogReturns || !isReturns || saysSimple:
		return v
	}
	log := verdict{kind: Log, evidence: "the name " + text.Quote(title) + " says so"}
	if v.kind == Percent {
		for i := range t.Values {
			t.Values[i] /= 100
		}
		log.evidence, log.doubt = log.evidence+"; they are in percent", v.doubt
	}
	if !logFirst.MatchString(title) {
		log.doubt = "only the name " + text.Quote(title) + " says so"
	}
	return log
}
