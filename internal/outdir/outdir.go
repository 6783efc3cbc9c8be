// Package outdir writes a report's files into a folder: all of them or none, one run at a
// time, and over nothing but what an earlier report wrote.
package outdir

import (
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"

	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/parallel"
)

// File is a file's name and the function that writes it.
type File struct {
	Name  string
	Write func(w io.Writer) error
}

// Kind is a sort of report. Reports of different kinds share a folder, and leave each
// other's files alone.
type Kind string

// The kinds.
const (
	Run    Kind = "run"
	Sweep  Kind = "sweep"
	Study  Kind = "study"
	Orders Kind = "orders"
)

// Report is the files of one result.
type Report struct {
	Kind Kind
	// Identity tells the result from others. An earlier report's files that are not
	// written again stay if it had the same, and are removed if not.
	Identity string
	Files    []File
	// Inputs are never replaced or removed. "-" is the standard input.
	Inputs []string
	// Force also replaces files that no report wrote.
	Force bool
	// Waiting, if set, is called when another run has the folder.
	Waiting func()
}

// Write writes the files under temporary names, on all cores, and then renames them.
// If anything fails, or ctx ends first, the folder is left as it was.
func (r Report) Write(ctx context.Context, dir string) error {
	return transact(ctx, dir, r.Waiting, func(t *transaction) error {
		before := owned(dir)
		for _, file := range r.Files {
			if err := r.mayReplace(dir, file.Name, before); err != nil {
				return err
			}
		}
		written := make(inventory, len(r.Files))
		staged := make([]change, len(r.Files))
		err := parallel.For(len(r.Files), func(i int) (err error) {
			staged[i], err = t.stage(ctx, r.Files[i])
			written[i] = item{Name: r.Files[i].Name, Kind: r.Kind, Identity: r.Identity, SHA256: staged[i].sum}
			return err
		})
		if err != nil {
			return err
		}
		after, stale := before.succeed(written)
		for _, name := range stale {
			if path := filepath.Join(dir, name); !isInput(path, r.Inputs) {
				staged = append(staged, change{path: path})
			}
		}
		both := slices.Concat(before, written)
		return t.commitListed(ctx, staged, both.file(InventoryName), after.file(InventoryName))
	})
}

func (r Report) mayReplace(dir, name string, before inventory) error {
	path := filepath.Join(dir, name)
	if err := replaceable(path, r.Inputs); err != nil {
		return err
	}
	if host.inUse(path) {
		return failure(path, errInUse)
	}
	if _, err := os.Lstat(path); err == nil && !r.Force && !before.has(name) {
		return message.Errorf("cannot write %s: a report did not write that file, or it was changed since; "+
			"choose another folder with %s, or replace it with %s",
			path, message.Setting("Dir"), message.Setting("Force"))
	}
	return nil
}

// WriteFile replaces one file that the user has named, unless it is one of the inputs. A
// device or a pipe is written in place.
func WriteFile(ctx context.Context, path string, write func(io.Writer) error, inputs []string) error {
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() && !info.IsDir() {
		_, err := stream(ctx, path, os.O_WRONLY, 0, write)
		return failure(path, err)
	}
	if err := replaceable(path, inputs); err != nil {
		return err
	}
	return transact(ctx, filepath.Dir(path), nil, func(t *transaction) error {
		staged, err := t.stage(ctx, File{Name: filepath.Base(path), Write: write})
		if err != nil {
			return err
		}
		return t.commit(ctx, []change{staged})
	})
}

func replaceable(path string, inputs []string) error {
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		return fmt.Errorf("cannot write %s: a folder has that name", path)
	}
	if isInput(path, inputs) {
		return fmt.Errorf("cannot write %s: it is an input; choose another place", path)
	}
	return nil
}

func isInput(path string, inputs []string) bool {
	info, err := os.Stat(path)
	return err == nil && slices.ContainsFunc(inputs, func(input string) bool {
		other, err := os.Stat(input)
		if input == "-" {
			other, err = os.Stdin.Stat()
		}
		return err == nil && os.SameFile(info, other)
	})
}
