package job

import (
	"cmp"
	"path/filepath"
	"slices"

	"github.com/bsm-backtest/backtest/data"
)

// sideFiles are the files that the Spec names beside the prices, and that hold no asset. A
// benchmark is not among them: if it is an input too, it stays one.
func (j *job) sideFiles() []data.SideFile {
	files := []data.SideFile{
		{Path: j.riskFree.file.path, Column: cmp.Or(j.RiskFreeColumn, j.riskFree.file.name)},
		{Path: j.plan.inflation.file.path, Column: j.plan.inflation.file.name},
		{Path: j.Holdings},
	}
	for _, path := range j.AddHoldings {
		files = append(files, data.SideFile{Path: path})
	}
	files = slices.Concat(files, j.steps.Rates, j.judging.factors)
	specs := append(slices.Clone(j.Strategies), j.Benchmark)
	for _, p := range j.portfolios {
		specs = append(specs, p.strategy)
	}
	for _, spec := range specs {
		if path, found := fileOfRow(spec); found {
			files = append(files, data.SideFile{Path: path})
		}
	}
	for _, path := range j.runner.Inputs {
		if holdsPrices := slices.Contains(j.Files, path) && filepath.Ext(path) != ".toml"; !holdsPrices {
			files = append(files, data.SideFile{Path: path})
		}
	}
	return slices.DeleteFunc(files, func(f data.SideFile) bool { return f.Path == "" })
}

// protect adds files to those that no output may replace.
func (j *job) protect(files []data.SideFile) {
	j.runner.Inputs = slices.Clone(j.runner.Inputs) // the caller's stay as they are
	for _, f := range files {
		j.runner.Inputs = append(j.runner.Inputs, f.Path)
	}
}
