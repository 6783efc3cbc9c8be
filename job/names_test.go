package job_test

import (
	"math"
	"os"
	"testing"

	"github.com/bsm-backtest/backtest/job"
)

func TestTickersAndNamesOfFilesFindAssets(t *testing.T) {
	t.Chdir(t.TempDir())
	for name, content := range map[string]string{
		"Elm.csv": "Date,VL\n2024-01-30,100\n2024-01-31,110\n", "Oak.csv": "Date,VL\n2024-01-30,100\n2024-01-31,120\n",
		"HistoricalData_FIR.csv": "Date,Close\n2024-01-30,100\n2024-01-31,130\n",
		"Che\u0302ne.csv":        "Date,Close\n2024-01-30,100\n2024-01-31,140\n",
	} {
		if err := os.WriteFile(name, []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	for name, gain := range map[string]float64{
		"VL": 0.1, "Elm": 0.1, "VL (Oak.csv)": 0.2, "oak": 0.2, "FIR": 0.3, "Ch\u00eane": 0.4,
	} {
		for _, spec := range []job.Spec{
			{Strategies: []string{"crp:" + name + "=1"}},
			{Strategies: []string{name}},
			{Strategies: []string{"ucrp:assets=" + name}, Benchmark: name},
			{Strategies: []string{"ucrp"}, Assets: []string{name}},
			{Strategies: []string{"ucrp"}, Assets: []string{"Same"}, Funds: []string{"Same=1x" + name}},
			{Strategies: []string{"ucrp"}, Assets: []string{name}, Expenses: []string{name + "=0%"}},
		} {
			spec.Files, spec.NoReport = []string{"."}, true
			result, err := job.Run(t.Context(), spec)
			if err != nil {
				t.Errorf("%s in %v: %v", name, spec.Strategies, err)
			} else if got := math.Expm1(result.Runs[0].LogWealth); math.Abs(got-gain) > 1e-12 {
				t.Errorf("%s in %v gains %v, want %v", name, spec.Strategies, got, gain)
			}
		}
	}
}
