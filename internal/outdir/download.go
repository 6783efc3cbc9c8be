package outdir

import (
	"context"
	"os"
	"path/filepath"
	"slices"

	"github.com/bsm-backtest/backtest/internal/message"
)

// downloadsName lists a folder's downloads. They are inputs, so they are kept apart from a report's
// files, which the reader skips.
const downloadsName = ".downloads.json"

const download Kind = "download"

// Downloads is a folder for files that were fetched. Each is written by itself, and over nothing
// but an earlier download that nobody has changed.
type Downloads struct {
	Dir string
	// Force also replaces other files.
	Force bool
}

// Check returns the error that [Downloads.Write] would give for a file that is in the way.
func (d Downloads) Check(name string) error {
	path := filepath.Join(d.Dir, name)
	if err := replaceable(path, nil); err != nil {
		return err
	}
	if host.inUse(path) {
		return failure(path, errInUse)
	}
	if _, absent := os.Lstat(path); absent != nil || d.Force {
		return nil
	}
	sum := checksum(path)
	isThisFile := func(it item) bool { return it.Name == name && it.SHA256 == sum }
	if sum == "" || !slices.ContainsFunc(listed(d.Dir, downloadsName), isThisFile) {
		return message.Errorf("cannot write %s: get did not write that file, or it was changed since; "+
			"choose another folder with %s, or replace it with %s",
			path, message.Setting("Dir"), message.Setting("Force"))
	}
	return nil
}

// Write replaces one file whole, or leaves the folder as it was.
func (d Downloads) Write(ctx context.Context, file File) error {
	return transact(ctx, d.Dir, nil, func(t *transaction) error {
		if err := d.Check(file.Name); err != nil {
			return err
		}
		staged, err := t.stage(ctx, file)
		if err != nil {
			return err
		}
		before := listed(d.Dir, downloadsName)
		others := slices.DeleteFunc(slices.Clone(before), func(it item) bool { return it.Name == file.Name })
		written := item{Name: file.Name, Kind: download, SHA256: staged.sum}
		return t.commitListed(ctx, []change{staged},
			append(before, written).file(downloadsName), append(others, written).file(downloadsName))
	})
}
