package job

import (
	"strings"
	"testing"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/testing/expect"
	"github.com/bsm-backtest/backtest/portfolio"
	"github.com/bsm-backtest/backtest/portfolio/strategy"
)

func TestAllLeavesOutAStrategyThatRefuses(t *testing.T) {
	m, err := data.New([]string{"A", "B"}, []float64{1.1, 0.9, 1, 1.2})
	expect.NoError(t, err)
	b, err := portfolio.New(t.Context(), m, portfolio.Settings{})
	expect.NoError(t, err)
	j, rows := &job{request: newRequest(Spec{Strategies: []string{"all"}})}, []portfolio.Entry{strategy.Asset("absent"), strategy.Asset("A")}
	rows[0].Role = portfolio.DefaultRole
	runs, err := j.runRows(t.Context(), b, rows)
	if len(runs) != 1 || err != nil {
		t.Errorf("%d runs, %v", len(runs), err)
	}
	expect.Contains(t, strings.Join(m.Warnings, ""), "left out absent: ")
	j.Strategies, rows[0].Role = []string{"all", "absent"}, portfolio.OwnRole
	_, err = j.runRows(t.Context(), b, rows)
	expect.Error(t, err, "there is no asset")
}
