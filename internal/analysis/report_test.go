package analysis_test

import (
	"bytes"
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/bsm-backtest/backtest/internal/testing/expect"
	"github.com/bsm-backtest/backtest/job"
)

// The files in testdata are 30 months of drawn returns, in percent. The values that the tests want of
// them are R's, from quantile, sd and lm.

// figure is NaN if the JSON has null.
type figure float64

func (f *figure) UnmarshalJSON(written []byte) error {
	*f = figure(math.NaN())
	return json.Unmarshal(written, (*float64)(f))
}

type row struct {
	Risk    map[string]figure
	Factors struct {
		Periods  int
		From, To string
		Alpha    figure
		AlphaT   figure `json:"alpha_t"`
		RSquared figure `json:"r_squared"`
		Loadings []struct {
			Name       string
			Loading, T figure
		}
	}
	Episodes []struct {
		Name, From, To string
		Return         figure
		MaxDrawdown    figure `json:"max_drawdown"`
	}
}

func fund() job.Spec {
	return job.Spec{
		Files: []string{"testdata/returns.csv"}, Kind: "percent", NoReport: true,
		Strategies: []string{"crp:Fund=1"}, Benchmark: "Rival",
	}
}

// firstRow runs a Spec, and gives its first row and its warnings.
func firstRow(t *testing.T, spec job.Spec) (_ row, warnings string) {
	t.Helper()
	result, err := job.Run(t.Context(), spec)
	expect.NoError(t, err)
	var out bytes.Buffer
	expect.NoError(t, result.Report.WriteJSON(&out))
	var report struct{ Strategies []row }
	expect.NoError(t, json.Unmarshal(out.Bytes(), &report))
	return report.Strategies[0], strings.Join(result.Report.Warnings(), "\n")
}

func write(t *testing.T, name, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	expect.NoError(t, os.WriteFile(path, []byte(content), 0o600))
	return path
}

func read(t *testing.T, path string) string {
	t.Helper()
	content, err := os.ReadFile(path)
	expect.NoError(t, err)
	return string(content)
}

func near(t *testing.T, what string, got figure, want float64) {
	t.Helper()
	expect.Near(t, what, float64(got), want, 1e-9)
}
