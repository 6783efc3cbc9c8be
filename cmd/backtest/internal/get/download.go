package get

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/outdir"
)

// Options say where files go, and how the program presents itself.
type Options struct {
	Folder outdir.Downloads
	// Agent is the program's name and version.
	Agent string
	// Progress is told what is going on, and how far it has come if total is positive.
	Progress func(task string, done, total int)
}

// Downloader saves files from one source, at that source's pace.
type Downloader struct {
	folder outdir.Downloads
	client *client
}

// Open reads the key and the mirror from the environment. It sends nothing.
func (s Source) Open(o Options) (*Downloader, error) {
	c, err := newClient(s, o)
	if err != nil {
		return nil, err
	}
	return &Downloader{folder: o.Folder, client: c}, nil
}

// Saved is a file, and the market that the reader finds in it.
type Saved struct {
	Path   string
	Market *data.Market
}

// Save fetches one of [Source.Names], and saves it if the reader can read it.
func (d *Downloader) Save(ctx context.Context, name string) (Saved, error) {
	file := fileName(name)
	if err := d.folder.Check(file); err != nil { // before a request is spent on it
		return Saved{}, err
	}
	d.client.task = "Getting " + name
	content, err := d.client.source.fetch(ctx, d.client, name)
	if err != nil {
		return Saved{}, err
	}
	market, err := data.Read(ctx, bytes.NewReader(content), file, data.Options{})
	if err != nil {
		return Saved{}, fmt.Errorf("what came cannot be read, so try again later, or another name: %w", err)
	}
	write := func(w io.Writer) error {
		_, err := w.Write(content)
		return err
	}
	if err := d.folder.Write(ctx, outdir.File{Name: file, Write: write}); err != nil {
		return Saved{}, err
	}
	return Saved{Path: filepath.Join(d.folder.Dir, file), Market: market}, nil
}

// generalError is a failure that every other name would meet too.
type generalError struct{ error }

// AffectsAll reports whether an error makes it useless to try the other names, as a wrong key does.
func AffectsAll(err error) bool {
	_, is := errors.AsType[generalError](err)
	return is
}
