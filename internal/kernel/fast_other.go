//go:build !amd64 || noasm

package kernel

// Without assembly each fast path finishes no element and leaves all to its twin.

func rowsFast(_, _, _, _ []float64) int                                    { return 0 }
func columnsFast(_, _ []float64, _ [][]float64, _ int, _, _ []float64) int { return 0 }
func matVecFast(_, _, _ []float64) int                                     { return 0 }
func dotFast(_, _ []float64) (float64, int)                                { return 0, 0 }
func axpyFast(_ []float64, _ float64, _ []float64) int                     { return 0 }
func vecMatFast(_, _, _ []float64) int                                     { return 0 }
func reciprocalsFast(_, _ []float64) int                                   { return 0 }
func productFast(_ []float64) (float64, int, float64, int)                 { return 1, 0, 1, 0 }
func tileFast(_ []float64, _ int, _, _ []float64) bool                     { return false }
func shiftAboveFast(_, _ []float64, _, _ float64) (float64, int)           { return 0, 0 }

func clippedLevelsFast(_, _, _ []float64, _ []Holding, _ int) int         { return 0 }
func tradedLevelsFast(_, _ []float64, _ []Holding, _ int) int             { return 0 }
func clippedSumsFast(_, _, _ []float64, _ Prices) (float64, float64, int) { return 0, 1, 0 }
func tradedSumFast(_, _, _ []float64, _ Prices) (float64, int)            { return 0, 0 }
func deviationsFast(_, _, _, _ []float64, _ Prices) int                   { return 0 }
