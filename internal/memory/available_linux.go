package memory

import (
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"golang.org/x/sys/unix"
)

// available is the least of what the machine, the process's control group and its limits allow.
func available() uint64 {
	free := uint64(math.MaxUint64)
	less := func(limit, used uint64) { free = min(free, limit-min(limit, used)) }
	if machine, ok := read("/proc/meminfo", "MemAvailable:"); ok {
		swap, _ := read("/proc/meminfo", "SwapFree:")
		free = 1024 * (machine + swap)
	}
	for resource, usage := range map[int]string{unix.RLIMIT_AS: "VmSize:", unix.RLIMIT_DATA: "VmData:"} {
		var limit unix.Rlimit
		if used, ok := read("/proc/self/status", usage); ok && unix.Getrlimit(resource, &limit) == nil {
			less(limit.Cur, 1024*used+reserve) // the runtime maps address space in large steps
		}
	}
	groups, _ := os.ReadFile("/proc/self/cgroup")
	_, own, _ := strings.Cut(string(groups), "0::")
	for _, group := range []struct{ dir, limit, anonymous string }{
		{filepath.Join("/sys/fs/cgroup", strings.TrimSpace(own)), "memory.max", "anon "},
		{"/sys/fs/cgroup", "memory.max", "anon "},
		{"/sys/fs/cgroup/memory", "memory.limit_in_bytes", "total_rss "},
	} {
		if limit, ok := read(filepath.Join(group.dir, group.limit), ""); ok {
			used, _ := read(filepath.Join(group.dir, "memory.stat"), group.anonymous)
			less(limit, used)
		}
	}
	return free
}

// read returns the number that follows a label at the start of a line of a file.
func read(path, label string) (uint64, bool) {
	content, _ := os.ReadFile(path)
	for line := range strings.Lines(string(content)) {
		if rest, found := strings.CutPrefix(line, label); found {
			number, err := strconv.ParseUint(strings.TrimSuffix(strings.TrimSpace(rest), " kB"), 10, 64)
			return number, err == nil
		}
	}
	return 0, false
}
