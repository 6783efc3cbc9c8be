package outdir

import (
	"context"
	"errors"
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
		if entry.Name() != InventoryName {
			got += entry.Name() + "=" + string(content) + " "
		}
	}
	if got != want {
		t.Errorf("the folder has %q, want %q", got, want)
	}
}

func report(identity string, files ...File) Report {
	return Report{Kind: Run, Identity: identity, Files: files}
}

func put(t *testing.T, dir, name, content string) {
	t.Helper()
	expect.NoError(t, os.WriteFile(filepath.Join(dir, name), []byte(content), 0o600))
}

func TestAllOrNothing(t *testing.T) {
	dir := t.TempDir()
	expect.NoError(t, report("1", file("a", "old", nil), file("z", "old", nil)).Write(t.Context(), dir))

	full := file("b", "half", func() error { return syscall.ENOSPC })
	expect.Error(t, report("2", file("a", "new", nil), full).Write(t.Context(), dir), "cannot write "+filepath.Join(dir, "b"))
	expect.Error(t, report("2", full).Write(t.Context(), filepath.Join(dir, "new", "deeper")), "cannot write")
	wantFolder(t, dir, "a=old z=old ")

	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	expect.Error(t, report("2", file("a", "new", func() error { cancel(); return nil })).Write(ctx, dir), "canceled")
	wantFolder(t, dir, "a=old z=old ")

	// The last rename fails, after the others have been made.
	blocked := file("c", "new", func() error { return os.Mkdir(filepath.Join(dir, "c"), 0o700) })
	expect.Error(t, report("2", file("a", "new", nil), file("b", "new", nil), blocked).Write(t.Context(), dir), "cannot write")
	wantFolder(t, dir, "a=old c= z=old ")

	expect.NoError(t, report("2", file("a", "new", nil), file("b", "new", nil)).Write(t.Context(), dir))
	wantFolder(t, dir, "a=new b=new c= ")
}

func TestOnlyAReportsOwnFilesAreTouched(t *testing.T) {
	dir := t.TempDir()
	put(t, dir, "mine", "kept")
	over := report("1", file("a", "1", nil), file("mine", "lost", nil))
	expect.Error(t, over.Write(t.Context(), dir), "mine", "`Force`")
	over.Force, over.Inputs = true, []string{filepath.Join(dir, ".", "mine")}
	expect.Error(t, over.Write(t.Context(), dir), "it is an input")
	wantFolder(t, dir, "mine=kept ")

	expect.NoError(t, report("1", file("a", "1", nil), file("edited", "1", nil), file("png", "1", nil)).Write(t.Context(), dir))
	expect.NoError(t, Report{Kind: Sweep, Files: []File{file("sweep", "1", nil)}}.Write(t.Context(), dir))
	expect.NoError(t, report("1", file("a", "1", nil), file("pdf", "1", nil)).Write(t.Context(), dir))
	wantFolder(t, dir, "a=1 edited=1 mine=kept pdf=1 png=1 sweep=1 ")

	put(t, dir, "edited", "notes")
	put(t, dir, ".backtest-ABCDEFGHIJKLMNOPQRSTUVWXYZ.new", "left by a kill")
	put(t, dir, ".backtest-notes.new", "kept")
	expect.Error(t, report("2", file("edited", "2", nil)).Write(t.Context(), dir), "changed since")
	expect.NoError(t, report("2", file("a", "2", nil)).Write(t.Context(), dir))
	wantFolder(t, dir, ".backtest-notes.new=kept a=2 edited=notes mine=kept sweep=1 ")
}

func TestOneRunWaitsForTheOther(t *testing.T) {
	dir, waiting, second := t.TempDir(), make(chan struct{}), make(chan error)
	first := report("1", file("only-first", "1", nil), file("a", "1", func() error {
		other := report("2", file("a", "2", nil))
		other.Waiting = func() { close(waiting) }
		go func() { second <- other.Write(t.Context(), dir) }()
		select {
		case <-waiting:
			return nil
		case err := <-second:
			return errors.Join(errors.New("the second run did not wait"), err)
		}
	}))
	expect.NoError(t, first.Write(t.Context(), dir))
	expect.NoError(t, <-second)
	wantFolder(t, dir, "a=2 ")
}

func TestAnInterruptStopsAFileHalfway(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	dir, blocks := t.TempDir(), 0
	err := WriteFile(ctx, filepath.Join(dir, "a"), func(w io.Writer) (err error) {
		for cancel(); err == nil && blocks < 100; blocks++ {
			_, err = w.Write(make([]byte, 1<<16))
		}
		return err
	}, nil)
	if !errors.Is(err, context.Canceled) || blocks > 2 {
		t.Errorf("%d blocks were written, then %v", blocks, err)
	}
	wantFolder(t, dir, "")
}
