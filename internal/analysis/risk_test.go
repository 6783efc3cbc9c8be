package analysis_test

import (
	"math"
	"strings"
	"testing"

	"github.com/bsm-backtest/backtest/job"
)

func wantRisk(t *testing.T, spec job.Spec, want map[string]float64) {
	t.Helper()
	got, _ := firstRow(t, spec)
	for name, value := range want {
		if _, found := got.Risk[name]; !found {
			t.Errorf("there is no %s", name)
		}
		near(t, name, got.Risk[name], value)
	}
}

func TestRiskAgreesWithR(t *testing.T) {
	spec := fund()
	spec.RiskFree = "3%"
	// The part years 2019 and 2022 made about 10% each.
	wantRisk(t, spec, map[string]float64{
		"var_95": -0.032055, "cvar_95": -0.045, "ulcer_index": 0.0148682318606,
		"skewness": -0.2118560183803, "excess_kurtosis": -0.809719357138,
		"best_year": 0.648358153317, "worst_year": 0.502412495375, "tracking_error": 0.0712794945607,
		"up_capture": 1.300889392139, "down_capture": 1.1616740078203, "alpha_t": 0.7767857156602,
	})
}

func TestRiskUsesOnlyThePeriodsInWhichTheBenchmarkIsListed(t *testing.T) {
	spec := fund()
	lines := strings.Split(read(t, spec.Files[0]), "\n")
	for k := 1; k <= 6; k++ {
		lines[k] = lines[k][:strings.LastIndex(lines[k], ",")+1]
	}
	spec.Files[0] = write(t, "late.csv", strings.Join(lines, "\n"))
	wantRisk(t, spec, map[string]float64{
		"var_95": -0.032055, "tracking_error": 0.0666022962785,
		"up_capture": 1.2958340161724, "down_capture": 1.2522362991622, "alpha_t": 0.6230090549264,
	})
}

func TestNothingStraysFromItself(t *testing.T) {
	spec := fund()
	spec.Benchmark = "Fund"
	wantRisk(t, spec, map[string]float64{
		"tracking_error": 0, "up_capture": 1, "down_capture": 1, "alpha_t": math.NaN(),
	})
}

func TestRiskEndsWithRuin(t *testing.T) {
	spec := fund()
	spec.Files[0] = write(t, "ruin.csv", "Date,Fund,Rival\n2020-01-31,10,1\n2020-02-29,-10,2\n2020-03-31,-100,3\n"+
		"2020-04-30,0,-1\n2020-05-31,0,2\n")
	wantRisk(t, spec, map[string]float64{
		"var_95": -0.91, "cvar_95": -1, "ulcer_index": math.Sqrt(1.01 / 3), "excess_kurtosis": math.NaN(),
		"best_year": math.NaN(), "down_capture": math.NaN(),
	})
}

func TestUndefinedRiskIsNull(t *testing.T) {
	spec, nan := fund(), math.NaN()
	spec.Files[0] = write(t, "steady.csv", "Date,Fund,Rival\n202001,1%,2%\n202002,1%,2%\n202003,1%,2%\n202004,1%,2%\n")
	wantRisk(t, spec, map[string]float64{
		"var_95": 0.01, "cvar_95": 0.01, "ulcer_index": 0, "skewness": nan, "excess_kurtosis": nan,
		"worst_year": nan, "up_capture": 0.5, "down_capture": nan, "alpha_t": nan,
	})
	spec.Files[0] = write(t, "one.csv", "Date,Fund,Rival\n2020-01-31,1.5,2.5\n")
	wantRisk(t, spec, map[string]float64{"var_95": 0.015, "tracking_error": nan, "alpha_t": nan})
}
