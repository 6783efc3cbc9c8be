package job_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/bsm-backtest/backtest/internal/testing/expect"
	"github.com/bsm-backtest/backtest/job"
)

// answerOf is what a run on the sample prints, on one line.
func answerOf(t *testing.T, spec job.Spec) (*job.Result, string) {
	t.Helper()
	var out strings.Builder
	result := run(t, spec)
	expect.NoError(t, result.Print(&out))
	return result, strings.Join(strings.Fields(out.String()), " ")
}

func TestWeightsThatMoveAreMatchedAtTheRiskThatTheyTook(t *testing.T) {
	for _, row := range []string{"SynthTech:vol=10%,safe=SynthBond", "glide:SynthTech=0%..60%,SynthBond,years=10"} {
		result, answer := answerOf(t, job.Spec{Strategies: []string{row}})
		expect.Contains(t, answer, fmt.Sprintf("With a volatility of at most %.1f%%,", 100*result.Runs[0].Volatility))
	}
}

func TestALimitAboveARowsVolatilityIsExplained(t *testing.T) {
	row := "crp:SynthEnergy=40%,SynthBond=60%,name=Mine"
	_, answer := answerOf(t, job.Spec{Strategies: []string{row}, Rebalance: "never"})
	expect.Contains(t, answer, "like the weights of Mine held steady")
}

func TestALongTitleIsNotCutInsideANumber(t *testing.T) {
	_, answer := answerOf(t, job.Spec{
		Strategies: []string{"glide:SynthTech=90%..30%,SynthBond=10%..70%,years=15"}, NoReport: true,
	})
	expect.Contains(t, answer, "A glide from 90% SynthTech and 10% … over 15 years", "Key: glide is glide:")
}
