package memory

import (
	"io/fs"
	"math"
	"os"
	"strconv"
	"strings"

	"golang.org/x/sys/unix"
)

// available is the least of what the machine, the process's limits and its control groups allow.
func available() uint64 {
	system := os.DirFS("/")
	free := uint64(math.MaxUint64)
	if machine, ok := read(system, "proc/meminfo", "MemAvailable:"); ok {
		swap, _ := read(system, "proc/meminfo", "SwapFree:")
		free = 1024 * (machine + swap)
	}
	for resource, usage := range map[int]string{unix.RLIMIT_AS: "VmSize:", unix.RLIMIT_DATA: "VmData:"} {
		var limit unix.Rlimit
		if used, ok := read(system, "proc/self/status", usage); ok && unix.Getrlimit(resource, &limit) == nil {
			free = min(free, left(limit.Cur, 1024*used+reserve)) // the runtime maps address space in large steps
		}
	}
	return min(free, cgroupV1.available(system), cgroupV2.available(system))
}

// left is what remains of a limit.
func left(limit, used uint64) uint64 { return limit - min(limit, used) }

// read returns the number that follows a label at the start of a line of a file.
func read(system fs.FS, path, label string) (uint64, bool) {
	content, _ := fs.ReadFile(system, path)
	for line := range strings.Lines(string(content)) {
		if rest, found := strings.CutPrefix(line, label); found {
			number, err := strconv.ParseUint(strings.TrimSuffix(strings.TrimSpace(rest), " kB"), 10, 64)
			return number, err == nil
		}
	}
	return 0, false
}
