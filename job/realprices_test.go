package job_test

import (
	"strings"
	"testing"

	"github.com/bsm-backtest/backtest/job"
)

func TestAPlanOnRealPricesDoesNotAskForInflation(t *testing.T) {
	for headers, areReal := range map[string]bool{"Oak (real),Elm (real)": true, "Oak (real),Elm": false} {
		spec := job.Spec{Kind: "prices", Withdraw: []string{"4%/year"}, Horizon: 1, NoReport: true}
		spec.Files = []string{monthly(t, "p.csv", headers, 24, func(m int) []float64 {
			return []float64{rising(0.01, m), rising(0.02, m)}
		})}
		said := strings.Join(strings.Fields(written(t, run(t, spec).Print)), " ")
		for _, words := range []string{"Inflation is left out", "never raised for inflation"} {
			if strings.Contains(said, words) == areReal {
				t.Errorf("%s: %q is wrongly there or missing in\n%s", headers, words, said)
			}
		}
	}
}
