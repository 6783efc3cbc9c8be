package memory

import (
	"math"
	"testing"
	"testing/fstest"
)

func TestTheTightestControlGroupBinds(t *testing.T) {
	const (
		v2        = "30 23 0:26 / /cg rw shared:4 - cgroup2 cgroup2 rw\n"
		v1        = "33 32 0:30 / /cg/cpu rw - cgroup cgroup rw,cpu\n36 32 0:33 / /cg/mem rw - cgroup cgroup rw,memory\n"
		unlimited = "9223372036854771712\n"
	)
	for _, c := range []struct {
		name, mounts, groups string
		files                map[string]string
		want                 uint64
	}{
		{"no limit", v2, "0::/a\n", map[string]string{"cg/a/memory.max": "max\n"}, math.MaxUint64},
		{"its own, less what cannot be dropped", v2, "0::/a\n", map[string]string{
			"cg/a/memory.max": "1000\n", "cg/a/memory.stat": "anon 100\nfile 700\nshmem 50\nanon_thp 9\n",
		}, 850},
		{"a parent's, which a sibling uses too", v2, "0::/a/b/c\n", map[string]string{
			"cg/a/b/c/memory.max": "900\n", "cg/a/b/memory.max": "max\n", "cg/a/memory.max": "1000\n", "cg/a/memory.stat": "anon 600\n",
		}, 400},
		{"a container's own namespace", v2, "0::/\n", map[string]string{"cg/memory.max": "500\n"}, 500},
		{"used beyond the limit", v2, "0::/\n", map[string]string{"cg/memory.max": "500\n", "cg/memory.stat": "anon 600\n"}, 0},
		{"version 1, below the root", v1, "4:memory:/a/b\n1:cpu:/\n0::/\n", map[string]string{
			"cg/mem/a/b/memory.limit_in_bytes": unlimited, "cg/mem/a/memory.limit_in_bytes": "1000\n", "cg/mem/a/memory.stat": "rss 1\ntotal_rss 300\n",
		}, 700},
		{"version 1, a parent that does not count its children", v1, "4:memory:/a/b\n", map[string]string{
			"cg/mem/a/b/memory.limit_in_bytes": "2000\n", "cg/mem/a/memory.limit_in_bytes": "1000\n", "cg/mem/a/memory.use_hierarchy": "0\n",
		}, 2000},
		{"version 1, a parent outside the container", `36 32 0:33 /pod/box /c\040g rw - cgroup cgroup rw,cpu,memory`, "4:cpu,memory:/pod/box\n", map[string]string{
			"c g/memory.limit_in_bytes": unlimited, "c g/memory.stat": "hierarchical_memory_limit 800\ntotal_rss 100\n",
		}, 700},
	} {
		system := fstest.MapFS{"proc/self/mountinfo": {Data: []byte(c.mounts)}, "proc/self/cgroup": {Data: []byte(c.groups)}}
		for name, content := range c.files {
			system[name] = &fstest.MapFile{Data: []byte(content)}
		}
		if got := min(cgroupV1.available(system), cgroupV2.available(system)); got != c.want {
			t.Errorf("%s: %d bytes are left, want %d", c.name, got, c.want)
		}
	}
}
