package memory

import (
	"testing"

	"github.com/bsm-backtest/backtest/internal/testing/expect"
)

func TestAMatrixThatCannotFitIsRefusedWithItsSize(t *testing.T) {
	gigabyte := func() uint64 { return 1e9 }
	expect.NoError(t, check(100_000_000, gigabyte))
	expect.Error(t, check(200_000_000, gigabyte), "200,000,000 values", "1,667 MB", "1,000 MB is free")
}
