package memory

import (
	"math"

	"golang.org/x/sys/unix"
)

// available is the machine's memory: the system compresses and swaps the rest to make room.
func available() uint64 {
	if size, err := unix.SysctlUint64("hw.memsize"); err == nil {
		return size
	}
	return math.MaxUint64
}
