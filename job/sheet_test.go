package job_test

import (
	"testing"

	"github.com/bsm-backtest/backtest/internal/testing/expect"
	"github.com/bsm-backtest/backtest/job"
)

func TestASheetOfATextFileGetsAWarning(t *testing.T) {
	spec := job.Spec{Files: []string{inFile(t, "market.csv", accountMarket)}, Sheet: "Prices", NoReport: true}
	expect.Contains(t, warningsOf(run(t, spec)), "market.csv: --sheet has no effect on a file without sheets")
}
