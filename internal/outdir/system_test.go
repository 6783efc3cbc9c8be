package outdir

import (
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/bsm-backtest/backtest/internal/testing/expect"
)

// holdOpen plays Windows, where some program has the file open, until the returned function is called.
func holdOpen(t *testing.T, path string, mayRead bool) (closeIt func()) {
	t.Helper()
	actual := host
	host = system{
		name: "windows",
		open: func(name string) (*os.File, error) {
			if name == path && !mayRead {
				return nil, &fs.PathError{Op: "open", Path: name, Err: errorSharingViolation}
			}
			return os.Open(name)
		},
		rename: func(from, to string) error {
			switch path {
			case from:
				return &os.LinkError{Op: "rename", Old: from, New: to, Err: errorSharingViolation}
			case to:
				return &os.LinkError{Op: "rename", Old: from, New: to, Err: errorAccessDenied}
			}
			return os.Rename(from, to)
		},
	}
	closeIt = func() { host = actual }
	t.Cleanup(closeIt)
	return closeIt
}

func TestAFileThatIsOpenInExcelLeavesTheOldReportWhole(t *testing.T) {
	for _, c := range []struct {
		open    string
		mayRead bool
	}{{"m", true}, {"m", false}, {"stale", true}} {
		dir := t.TempDir()
		old := report("1", file("a", "old", nil), file("m", "old", nil), file("stale", "old", nil))
		fresh := report("2", file("a", "new", nil), file("b", "new", nil), file("m", "new", nil))
		expect.NoError(t, old.Write(t.Context(), dir))

		closeIt := holdOpen(t, filepath.Join(dir, c.open), c.mayRead)
		expect.Error(t, fresh.Write(t.Context(), dir), filepath.Join(dir, c.open), "Excel", "close it")
		closeIt()
		wantFolder(t, dir, "a=old m=old stale=old ")
		if got := slices.Sorted(slices.Values(Written(dir))); !slices.Equal(got, []string{"a", "m", "stale"}) {
			t.Errorf("the inventory has %v", got)
		}

		holdOpen(t, "nothing", true)
		expect.NoError(t, fresh.Write(t.Context(), dir))
		wantFolder(t, dir, "a=new b=new m=new ")
	}
}

func TestTheNumbersOfWindowsMeanNothingElsewhere(t *testing.T) {
	expect.Error(t, system{name: "linux"}.explain(errorSharingViolation), errorSharingViolation.Error())
}
