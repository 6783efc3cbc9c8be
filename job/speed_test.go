//go:build unix

package job_test

import (
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"strconv"
	"syscall"
	"testing"

	"github.com/bsm-backtest/backtest/internal/testing/expect"
	"github.com/bsm-backtest/backtest/internal/testing/testmarket"
	"github.com/bsm-backtest/backtest/job"
)

// processorSeconds is the user and system time of a job, from reading its files to saving its report.
func processorSeconds(b *testing.B, spec job.Spec) float64 {
	b.Helper()
	used := func() float64 {
		var usage syscall.Rusage
		expect.NoError(b, syscall.Getrusage(syscall.RUSAGE_SELF, &usage))
		return float64(usage.Utime.Nano()+usage.Stime.Nano()) / 1e9
	}
	if spec.Command != job.Best {
		spec.Out = b.TempDir()
	}
	runtime.GC()
	before := used()
	result, err := job.Run(b.Context(), spec)
	expect.NoError(b, err)
	expect.NoError(b, result.Print(io.Discard))
	_, err = result.Save(b.Context())
	expect.NoError(b, err)
	return used() - before
}

// compareTimes runs a job as it is and changed, by turns, and reports the least time of each and their ratio.
func compareTimes(b *testing.B, plain job.Spec, change func(*job.Spec)) {
	b.Helper()
	changed := plain
	change(&changed)
	without, with := math.Inf(1), math.Inf(1)
	for b.Loop() {
		without, with = min(without, processorSeconds(b, plain)), min(with, processorSeconds(b, changed))
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(without, "s-without")
	b.ReportMetric(with, "s-with")
	b.ReportMetric(with/without, "ratio")
}

// marketFile saves relatives as a CSV file.
func marketFile(b *testing.B, relatives []float64, assets int) []string {
	b.Helper()
	text := []byte("S0")
	for i := 1; i < assets; i++ {
		text = fmt.Appendf(text, ",S%d", i)
	}
	for at, c := range relatives {
		separator := byte(',')
		if at%assets == 0 {
			separator = '\n'
		}
		text = strconv.AppendFloat(append(text, separator), c, 'f', 6, 64)
	}
	path := filepath.Join(b.TempDir(), "market.csv")
	expect.NoError(b, os.WriteFile(path, text, 0o600))
	return []string{path}
}

func nyseFile(b *testing.B) []string {
	b.Helper()
	return []string{testmarket.Real(b, "classic/nyse-o.csv")}
}

// BenchmarkTerms is what some terms cost, over the same run without them.
func BenchmarkTerms(b *testing.B) {
	withFee := func(s *job.Spec) { s.Fee = "10bp" }
	b.Run("fee", func(b *testing.B) { compareTimes(b, job.Spec{Files: nyseFile(b)}, withFee) })
	b.Run("fee-and-volatility", func(b *testing.B) {
		compareTimes(b, job.Spec{Files: nyseFile(b)}, func(s *job.Spec) { s.Fee, s.MaxVolatility = "10bp", "20%" })
	})
	b.Run("caps", func(b *testing.B) {
		compareTimes(b, job.Spec{Files: marketFile(b, testmarket.Factor(1, 504, 2000), 2000)}, func(s *job.Spec) { s.MaxWeight = "0.2%" })
	})
	b.Run("sweep-with-replays", func(b *testing.B) {
		sweep := job.Spec{Command: job.Sweep, Files: nyseFile(b), Strategies: []string{"olmar:window=3..42"}}
		compareTimes(b, sweep, func(s *job.Spec) { s.Start, s.Withdraw, s.Horizon = "1000000", []string{"3000/month"}, 15 })
	})
	b.Run("million-periods", func(b *testing.B) {
		compareTimes(b, job.Spec{Files: marketFile(b, testmarket.Noise(1, 1_000_000, 4, 0.001), 4)}, withFee)
	})
	b.Run("million-volatile-periods", func(b *testing.B) {
		compareTimes(b, job.Spec{Files: marketFile(b, testmarket.Noise(1, 1_000_000, 4, 0.01), 4)}, withFee)
	})
}

// BenchmarkDefaultSolver is what the command best costs by default, over the same with Newton steps alone.
func BenchmarkDefaultSolver(b *testing.B) {
	for _, c := range []struct {
		name                          string
		fee, maxWeight, maxVolatility string
	}{{"fee", "10bp", "", ""}, {"volatility", "", "", "15%"}, {"fee-and-volatility", "10bp", "", "15%"}, {"all", "1%", "10%", "15%"}} {
		run := func(b *testing.B, files []string) {
			b.Helper()
			spec := job.Spec{Command: job.Best, Files: files, Solver: "newton", Fee: c.fee, MaxWeight: c.maxWeight, MaxVolatility: c.maxVolatility}
			compareTimes(b, spec, func(s *job.Spec) { s.Solver = "" })
		}
		b.Run("nyse-o/"+c.name, func(b *testing.B) { run(b, nyseFile(b)) })
		b.Run("2000x100/"+c.name, func(b *testing.B) { run(b, marketFile(b, testmarket.Factor(1, 2000, 100), 100)) })
	}
}

// BenchmarkDefaultReport is the processor time of the run with no flags on nyse-o, with all its files.
func BenchmarkDefaultReport(b *testing.B) {
	spec, least := job.Spec{Files: nyseFile(b)}, math.Inf(1)
	for b.Loop() {
		least = min(least, processorSeconds(b, spec))
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(least, "s")
}

// BenchmarkStudy is the processor time of ten quick strategies on the six classic markets, at two fees.
func BenchmarkStudy(b *testing.B) {
	spec, least := job.Spec{
		Command: job.Study, Files: []string{testmarket.Real(b, "classic")}, Fees: []string{"0", "10bp"},
		Strategies: []string{"bsm,ucrp,bah,eg,ons,olmar,pamr,cwmr,rmr,ppt"},
	}, math.Inf(1)
	for b.Loop() {
		least = min(least, processorSeconds(b, spec))
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(least, "s")
}
