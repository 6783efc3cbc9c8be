//go:build !amd64 || noasm

package kernel

// Without assembly each fast path finishes no element and leaves all to its twin.

func rowsFast(_, _, _, _ []float64) int                                    { return 0 }
func columnsFast(_, _ []float64, _ [][]float64, _ int, _, _ []float64) int { return 0 }
func matVecFast(_, _, _ []float64) int                                     { return 0 }
func dotFast(_, _ []float64) (float64, int)                                { return 0, 0 }
func axpyFast(_ []float64, _ float64, _ []float64) int                     { return 0 }
func excessFast(_, _, _ []float64) int                                     { return 0 }
func productFast(_ []float64) (float64, int, float64, int)                 { return 1, 0, 1, 0 }
func tileFast(_ []float64, _ int, _, _ []float64) bool                     { return false }
func shiftAboveFast(_, _ []float64, _, _ float64) (float64, int)           { return 0, 0 }
