package memory

import (
	"math"
	"unsafe"

	"golang.org/x/sys/windows"
)

// available is what the process can still commit.
func available() uint64 {
	var status struct { // MEMORYSTATUSEX
		length, _     uint32
		_             [3]uint64
		availPageFile uint64
		_             [3]uint64
	}
	status.length = uint32(unsafe.Sizeof(status))
	if ok, _, _ := windows.NewLazySystemDLL("kernel32.dll").NewProc("GlobalMemoryStatusEx").Call(uintptr(unsafe.Pointer(&status))); ok == 0 {
		return math.MaxUint64
	}
	return status.availPageFile
}
