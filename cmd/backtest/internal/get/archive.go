package get

import (
	"archive/zip"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
)

const mostUnpackedBytes = 256 << 20

// getZipped returns the one file in a zip archive, whatever its name.
func (c *client) getZipped(ctx context.Context, address string) ([]byte, error) {
	body, err := c.getFile(ctx, address)
	if err != nil {
		return nil, err
	}
	damaged := errors.New("the reply is not a whole zip archive; try again, or download the file in a browser")
	archive, err := zip.NewReader(bytes.NewReader(body), int64(len(body)))
	if err != nil {
		return nil, damaged
	}
	files := slices.DeleteFunc(archive.File, func(f *zip.File) bool { return f.FileInfo().IsDir() })
	if len(files) != 1 {
		return nil, fmt.Errorf("the archive has %d files, and not one; download it in a browser", len(files))
	}
	if files[0].UncompressedSize64 > mostUnpackedBytes { // package zip holds a file to the size that it states
		return nil, fmt.Errorf("the file is larger than %d MiB; download it in a browser", mostUnpackedBytes>>20)
	}
	file, err := files[0].Open()
	if err != nil {
		return nil, damaged
	}
	content, err := io.ReadAll(file)
	if errors.Join(err, file.Close()) != nil {
		return nil, damaged
	}
	return content, nil
}
