package data

import "github.com/bsm-backtest/backtest/data/internal/table"

func (Options) withoutSideFiles(inputs []input) ([]input, error) { return inputs, nil }

func (*joiner) dropSideColumns(*table.Table) {}
