package cli

import (
	"runtime"
	"runtime/debug"
	"strings"
)

// release is the version of a build that is of no tag. CITATION.cff and the manual's page on upgrading name it too.
const release = "v0.4.0"

// Version is the module's version.
func Version() string {
	if info, ok := debug.ReadBuildInfo(); ok && isOfATag(info.Main.Version) {
		return info.Main.Version
	}
	return release
}

// isOfATag reports whether the toolchain has found a tag. Without one it writes "(devel)", or v0.0.0 and a time.
func isOfATag(version string) bool {
	return strings.HasPrefix(version, "v") && !strings.HasPrefix(version, "v0.0.0-")
}

// Build is the version, the commit where the toolchain has recorded one, and the system.
func Build() string {
	var settings []debug.BuildSetting
	if info, ok := debug.ReadBuildInfo(); ok {
		settings = info.Settings
	}
	return Version() + " (" + commitIn(settings) + runtime.GOOS + "/" + runtime.GOARCH + ")"
}

// commitIn names the commit as the first item of a list. It is empty if there is none.
func commitIn(settings []debug.BuildSetting) string {
	var commit, changes string
	for _, s := range settings {
		switch {
		case s.Key == "vcs.revision":
			commit = s.Value[:min(12, len(s.Value))]
		case s.Key == "vcs.modified" && s.Value == "true":
			changes = " with changes"
		}
	}
	if commit == "" {
		return ""
	}
	return "commit " + commit + changes + ", "
}
