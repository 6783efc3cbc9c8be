package memory

import (
	"io/fs"
	"math"
	"path"
	"slices"
	"strings"
)

// cgroupVersion names the files of the kernel's memory controller, as its documents
// "Memory Resource Controller" and "Control Group v2" give them.
type cgroupVersion struct {
	// filesystem is the type of the mount. The controller is named in its options and in
	// /proc/self/cgroup, but only in version 1.
	filesystem, controller string
	limit                  string
	// used are the lines of memory.stat that count what the kernel cannot drop, as it can
	// the cache of files. They include the groups below.
	used []string
}

var (
	cgroupV1 = cgroupVersion{filesystem: "cgroup", controller: "memory", limit: "memory.limit_in_bytes", used: []string{"total_rss ", "total_shmem "}}
	cgroupV2 = cgroupVersion{filesystem: "cgroup2", limit: "memory.max", used: []string{"anon ", "shmem "}}
)

// available is the least that is left in the process's group and in each group above it.
func (v cgroupVersion) available(system fs.FS) uint64 {
	free := uint64(math.MaxUint64)
	for level, dir := range v.groups(system) {
		if shared, known := read(system, path.Join(dir, "memory.use_hierarchy"), ""); level > 0 && known && shared == 0 {
			break // in version 1 a parent may leave its children uncounted
		}
		stat, used := path.Join(dir, "memory.stat"), uint64(0)
		for _, label := range v.used {
			bytes, _ := read(system, stat, label)
			used += bytes
		}
		if limit, ok := read(system, path.Join(dir, v.limit), ""); ok {
			free = min(free, left(limit, used))
		}
		// Version 1 also tells the limit of parents that a container cannot see.
		if limit, ok := read(system, stat, "hierarchical_memory_limit "); ok {
			free = min(free, left(limit, used))
		}
	}
	return free
}

// groups lists the folders of the process's group and of its parents, as far up as they are mounted.
func (v cgroupVersion) groups(system fs.FS) (dirs []string) {
	own, member := v.ownGroup(system)
	if !member {
		return nil
	}
	mounts, _ := fs.ReadFile(system, "proc/self/mountinfo")
	for line := range strings.Lines(string(mounts)) {
		root, mountPoint, ok := v.mount(line)
		if !ok {
			continue
		}
		below, inside := strings.CutPrefix(own+"/", strings.TrimSuffix(root, "/")+"/")
		if !inside || strings.HasPrefix(below, "../") {
			dirs = []string{mountPoint} // the nearest that can be seen, unless another mount has the group
			continue
		}
		dirs = nil
		for dir := path.Clean(below); dir != "." && dir != "/"; dir = path.Dir(dir) {
			dirs = append(dirs, path.Join(mountPoint, dir))
		}
		return append(dirs, mountPoint)
	}
	return dirs
}

// ownGroup reads the process's group from lines such as "4:cpu,memory:/jobs/7" and "0::/jobs/7".
func (v cgroupVersion) ownGroup(system fs.FS) (group string, found bool) {
	groups, _ := fs.ReadFile(system, "proc/self/cgroup")
	for line := range strings.Lines(string(groups)) {
		fields := strings.SplitN(strings.TrimSpace(line), ":", 3)
		if len(fields) == 3 && slices.Contains(strings.Split(fields[1], ","), v.controller) {
			return strings.TrimSuffix(fields[2], "/"), true
		}
	}
	return "", false
}

var mountEscapes = strings.NewReplacer(`\040`, " ", `\011`, "\t", `\134`, `\`)

// mount reads a line of /proc/self/mountinfo. If it is this version's, it returns the group
// that is mounted, and where.
func (v cgroupVersion) mount(line string) (root, mountPoint string, ok bool) {
	before, after, _ := strings.Cut(line, " - ")
	place, kind := strings.Fields(before), strings.Fields(after)
	if len(place) < 5 || len(kind) < 3 || kind[0] != v.filesystem {
		return "", "", false
	}
	hasController := v.controller == "" || slices.Contains(strings.Split(kind[2], ","), v.controller)
	return mountEscapes.Replace(place[3]), strings.TrimPrefix(mountEscapes.Replace(place[4]), "/"), hasController
}
