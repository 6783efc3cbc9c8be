//go:build unix

package job_test

import (
	"testing"

	"github.com/bsm-backtest/backtest/job"
)

// BenchmarkLeveredReport is what a report on nyse-o costs at twice the wealth, over the plain one.
func BenchmarkLeveredReport(b *testing.B) {
	for _, c := range []struct{ name, fee, rebalance, maxShort string }{
		{"free", "", "", ""}, {"fee-monthly", "10bp", "monthly", ""}, {"fee", "10bp", "", ""}, {"short", "", "", "30%"},
	} {
		b.Run(c.name, func(b *testing.B) {
			compareTimes(b, job.Spec{Files: nyseFile(b)}, func(s *job.Spec) {
				s.MaxLeverage, s.RiskFree, s.BorrowSpread = "2", "5%", "1%"
				s.Fee, s.Rebalance, s.MaxShort = c.fee, c.rebalance, c.maxShort
			})
		})
	}
}
