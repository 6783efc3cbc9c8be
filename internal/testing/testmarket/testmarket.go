// Package testmarket makes seeded markets for tests and benchmarks, as row-major
// price relatives, and finds the real data sets where they are installed.
package testmarket

import (
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"testing"
)

// Noise returns independent log-normal relatives with mean 1 and that volatility.
func Noise(seed uint64, periods, assets int, sigma float64) []float64 {
	rng := rand.New(rand.NewPCG(seed, 1))
	rows := make([]float64, periods*assets)
	for i := range rows {
		rows[i] = math.Exp(sigma*rng.NormFloat64() - sigma*sigma/2)
	}
	return rows
}

// Drift is [Noise] of 1% in which the first asset gains 0.2% more each period.
func Drift(seed uint64, periods, assets int) []float64 {
	rows := Noise(seed, periods, assets, 0.01)
	for i := 0; i < len(rows); i += assets {
		rows[i] *= 1.002
	}
	return rows
}

// Factor returns daily relatives of stocks that share one market factor.
func Factor(seed uint64, periods, assets int) []float64 {
	rng := rand.New(rand.NewPCG(seed, 2))
	beta, sigma := make([]float64, assets), make([]float64, assets)
	for i := range assets {
		beta[i], sigma[i] = 0.5+rng.Float64(), 0.01+0.02*rng.Float64()
	}
	rows := make([]float64, 0, periods*assets)
	for range periods {
		market := 0.0003 + 0.01*rng.NormFloat64()
		for i := range assets {
			rows = append(rows, math.Exp(beta[i]*market+sigma[i]*rng.NormFloat64()))
		}
	}
	return rows
}

// Real returns the path of a file of real data, or skips the test. The data is not
// part of the project: it is looked for in $BACKTEST_DATA, else beside the checkout.
func Real(tb testing.TB, name string) string {
	tb.Helper()
	root := os.Getenv("BACKTEST_DATA")
	if root == "" {
		_, here, _, _ := runtime.Caller(0)
		root = filepath.Join(filepath.Dir(here), "..", "..", "..", "..", "shared", "data")
	}
	path := filepath.Join(root, filepath.FromSlash(name))
	if _, err := os.Stat(path); err != nil {
		tb.Skipf("the real data set %s is not installed; see docs/development.md", name)
	}
	return path
}
