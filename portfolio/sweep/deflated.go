package sweep

import (
	"math"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

const eulerGamma = 0.5772156649015329

// shape returns the skewness and the kurtosis, which is 3 for a normal distribution.
func shape(returns []float64) (skew, kurtosis float64) {
	mean := stat.Mean(returns, nil)
	var second, third, fourth float64
	for _, r := range returns {
		d := r - mean
		second, third, fourth = second+d*d, third+d*d*d, fourth+d*d*d*d
	}
	n := float64(len(returns))
	return third / n / math.Pow(second/n, 1.5), fourth * n / (second * second)
}

// deflateWinner deflates the first trial's Sharpe ratio by the spread of all.
func deflateWinner(trials []Trial, periods int, perYear float64) float64 {
	var sharpes []float64
	for _, trial := range trials {
		if !math.IsNaN(trial.Sharpe) {
			sharpes = append(sharpes, trial.Sharpe/math.Sqrt(perYear))
		}
	}
	luck := 0.0
	if len(sharpes) > 1 {
		luck = expectedMaximum(len(trials)) * stat.StdDev(sharpes, nil)
	}
	winner := trials[0]
	return probabilityAbove(winner.Sharpe/math.Sqrt(perYear), luck, periods, winner.skew, winner.kurtosis)
}

// expectedMaximum approximates the mean of the largest of n standard normal draws.
func expectedMaximum(n int) float64 {
	quantile := distuv.UnitNormal.Quantile
	return (1-eulerGamma)*quantile(1-1/float64(n)) + eulerGamma*quantile(1-1/(float64(n)*math.E))
}

// probabilityAbove is the probabilistic Sharpe ratio: the chance that the true ratio
// exceeds the threshold. Both ratios are for one period.
func probabilityAbove(sharpe, threshold float64, periods int, skew, kurtosis float64) float64 {
	variance := (1 - skew*sharpe + (kurtosis-1)/4*sharpe*sharpe) / float64(periods-1)
	return distuv.UnitNormal.CDF((sharpe - threshold) / math.Sqrt(variance))
}
