package atomicdir

import (
	"context"
	"io"
	"os"
	"path/filepath"
	"syscall"
	"testing"

	"github.com/bsm-backtest/backtest/internal/testing/expect"
)

func file(name, content string, after func() error) File {
	return File{Name: name, Write: func(w io.Writer) error {
		if _, err := io.WriteString(w, content); err != nil || after == nil {
			return err
		}
		return after()
	}}
}

func wantFolder(t *testing.T, dir, want string) {
	t.Helper()
	entries, err := os.ReadDir(dir)
	expect.NoError(t, err)
	got := ""
	for _, entry := range entries {
		content, _ := os.ReadFile(filepath.Join(dir, entry.Name())) // a folder has none
		got += entry.Name() + "=" + string(content) + " "
	}
	if got != want {
		t.Errorf("the folder has %q, want %q", got, want)
	}
}

func TestAllOrNothing(t *testing.T) {
	dir := t.TempDir()
	expect.NoError(t, Write(t.Context(), dir, []File{file("a", "old", nil), file("mine", "kept", nil)}, nil))

	full := file("b", "half", func() error { return syscall.ENOSPC })
	expect.Error(t, Write(t.Context(), dir, []File{file("a", "new", nil), full}, nil), "cannot write "+filepath.Join(dir, "b"))
	expect.Error(t, Write(t.Context(), filepath.Join(dir, "new", "deeper"), []File{full}, nil), "cannot write")
	wantFolder(t, dir, "a=old mine=kept ")

	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	expect.Error(t, Write(ctx, dir, []File{file("a", "new", func() error { cancel(); return nil })}, nil), "canceled")
	expect.Error(t, Write(t.Context(), dir, []File{file("a", "new", nil)}, []string{filepath.Join(dir, ".", "a")}), "it is an input")
	wantFolder(t, dir, "a=old mine=kept ")

	// The last rename fails, after the others have been made.
	blocked := file("c", "new", func() error { return os.Mkdir(filepath.Join(dir, "c"), 0o700) })
	expect.Error(t, Write(t.Context(), dir, []File{file("a", "new", nil), file("b", "new", nil), blocked}, nil), "cannot write")
	wantFolder(t, dir, "a=old c= mine=kept ")

	expect.NoError(t, Write(t.Context(), dir, []File{file("a", "new", nil), file("b", "new", nil)}, nil))
	wantFolder(t, dir, "a=new b=new c= mine=kept ")
}
