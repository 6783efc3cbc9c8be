package main

import (
	"os"
	"slices"

	"github.com/bsm-backtest/backtest/internal/setting"
	"github.com/bsm-backtest/backtest/job"
)

const studyHelp = `Usage: backtest study [MARKET...]

Runs the strategies on each market, and prints the table that papers have. A
MARKET is a file, or a folder of its assets' files. If the only one is a folder,
each file or folder in it is a market. --fee, --rebalance and --delay may be
repeated, and every combination is run. Writes study.html, study.csv and
study.json, by --format study.tex and study.md, and with three fees a chart.

Examples:
  backtest study markets/ -s bsm -s olmar --fee 0 --fee 10bp --format tex
  backtest study a.csv b.csv -s all --metric sharpe --metric max_drawdown
`

// isFileCalledStudy reports whether the only argument is a file or a folder with that command's name.
func isFileCalledStudy(args []string) bool {
	if !slices.Equal(args, []string{string(job.Study)}) {
		return false
	}
	_, err := os.Lstat(args[0])
	return err == nil
}

// takeRepeats gives a study every value of a flag that was repeated. For other commands the last one counts.
func (f *flags) takeRepeats() error {
	for _, list := range setting.OfSpec {
		typed := f.typed[setting.Named(list.Repeats).Key]
		if f.spec.Command != job.Study || list.Repeats == "" || len(typed) < 2 {
			continue
		}
		setting.FieldIn(&f.spec, setting.Named(list.Repeats)).SetZero()
		for _, value := range typed {
			if err := f.spec.Set(list.Key, value); err != nil {
				return err
			}
		}
	}
	return nil
}
