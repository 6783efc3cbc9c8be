//go:build !linux && !darwin && !windows

package memory

import "math"

// available is unknown here, so nothing is refused.
func available() uint64 { return math.MaxUint64 }
