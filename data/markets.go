package data

import (
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/bsm-backtest/backtest/data/internal/input"
)

// MarketsIn takes each file or folder within a folder for a market of its own, and lists their paths in the
// order of their names. Like [Load], it passes over hidden files, notes, other formats and reports.
func MarketsIn(folder string) (paths []string, _ error) {
	files, noFiles := input.Expand([]string{folder}, nil)
	for _, f := range files {
		if f.Name == folder { // it is one table, in parts
			return []string{folder}, nil
		}
		paths = append(paths, f.Name)
	}
	entries, err := os.ReadDir(folder)
	if err != nil {
		return nil, err
	}
	for _, entry := range entries {
		path := filepath.Join(folder, entry.Name())
		if info, err := os.Stat(path); err != nil || !info.IsDir() || strings.HasPrefix(entry.Name(), ".") {
			continue
		}
		if _, err := input.Expand([]string{path}, nil); err == nil {
			paths = append(paths, path)
		}
	}
	if len(paths) == 0 {
		return nil, noFiles
	}
	slices.Sort(paths)
	return paths, nil
}
