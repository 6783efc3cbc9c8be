package cli

import (
	"runtime/debug"
	"testing"
)

func TestTheVersionNamesItsCommit(t *testing.T) {
	revision := debug.BuildSetting{Key: "vcs.revision", Value: "0123456789abcdef0123456789abcdef01234567"}
	for want, settings := range map[string][]debug.BuildSetting{
		"":                                   {{Key: "GOOS", Value: "linux"}},
		"commit 0123456789ab, ":              {revision, {Key: "vcs.modified", Value: "false"}},
		"commit 0123456789ab with changes, ": {revision, {Key: "vcs.modified", Value: "true"}},
	} {
		if got := commitIn(settings); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
