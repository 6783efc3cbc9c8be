package input

import (
	"context"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/bsm-backtest/backtest/data/internal/source"
	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/outdir"
)

var (
	tableExtensions = []string{
		".csv", ".tsv", ".txt", ".tab", ".dat", ".prn", ".xlsx", ".xlsm", ".parquet", ".gz", ".zip",
	}
	// lesserExtensions are read in a folder without other tables. Beside those, such files
	// are mostly settings or copies.
	lesserExtensions = []string{".json", ".jsonl", ".ndjson", ".mat"}
)

// Expand replaces each folder by the tables in it.
func Expand(paths []string, stdin io.Reader) (inputs []File, err error) {
	for _, path := range paths {
		if info, err := os.Stat(path); err != nil || !info.IsDir() || path == "-" {
			inputs = append(inputs, At(path, stdin))
			continue
		}
		found, err := inputsIn(path)
		if err != nil {
			return nil, err
		}
		inputs = append(inputs, found...)
	}
	return gatherParts(inputs), nil
}

// inputsIn lists a folder's tables, but for those that a report wrote.
func inputsIn(folder string) (inputs []File, err error) {
	entries, err := os.ReadDir(folder)
	if err != nil {
		return nil, err
	}
	parts, err := source.FindParts(folder)
	if err != nil {
		return nil, message.InFile(folder, err)
	}
	written := outdir.Written(folder)
	var files []string
	for _, entry := range entries {
		file := filepath.Join(folder, entry.Name())
		isOwn := !isAside(entry.Name()) && !slices.Contains(written, entry.Name())
		if isOwn && !entry.IsDir() && !slices.Contains(parts, file) {
			files = append(files, file)
		}
	}
	if parts != nil {
		inputs = append(inputs, partsInput(folder, parts))
	}
	for _, file := range files {
		if isTable(file, files) {
			inputs = append(inputs, At(file, nil))
		}
	}
	if len(inputs) > 0 {
		return inputs, nil
	}
	for _, file := range files {
		if slices.Contains(lesserExtensions, extensionOf(file)) {
			inputs = append(inputs, At(file, nil))
		}
	}
	switch {
	case len(inputs) > 0:
		return inputs, nil
	case len(written) > 0:
		return nil, Errorf(folder, "the folder has only a report; to read one of its files, name it")
	}
	return nil, Errorf(folder, "the folder has no file ending in %s",
		strings.Join(slices.Concat(tableExtensions, []string{".xls"}, lesserExtensions), ", "))
}

func extensionOf(path string) string { return strings.ToLower(filepath.Ext(path)) }

// isAside reports whether a file is hidden, a spreadsheet's lock, or about the others.
func isAside(name string) bool {
	prefixes := []string{".", "~$", "readme", "license"}
	return slices.ContainsFunc(prefixes, func(p string) bool { return strings.HasPrefix(strings.ToLower(name), p) })
}

// isTable reports whether a file in a folder is one to read. Of those called .xls or .xml, only
// workbooks are, and a binary one only if it has not been saved again in another format.
func isTable(path string, beside []string) bool {
	extension := extensionOf(path)
	if extension != ".xls" && extension != ".xml" {
		return slices.Contains(tableExtensions, extension)
	}
	file, err := source.Open(context.Background(), path, "")
	if err != nil {
		return false
	}
	defer file.Close()
	stem := path[:len(path)-len(extension)]
	savedAgain := slices.ContainsFunc(beside, func(other string) bool {
		ending, sameStem := strings.CutPrefix(other, stem)
		return sameStem && slices.Contains(tableExtensions, strings.ToLower(ending))
	})
	return file.Container == source.XMLWorkbook || file.Container == source.XLS && !savedAgain
}

func partsInput(folder string, parts []string) File {
	in := At(folder, nil)
	if absolute, err := filepath.Abs(folder); err == nil { // "." is no name for an asset
		in.Stem = At(absolute, nil).Stem
	}
	in.parts = parts
	return in
}

// gatherParts makes one input of the parts of a Parquet table that were named one by one, as by a shell's *.
func gatherParts(inputs []File) (gathered []File) {
	places := map[string]int{} // in gathered, of each table's folder
	for _, in := range inputs {
		if in.parts != nil || len(inputs) == 1 || !source.IsPart(in.Name) {
			gathered = append(gathered, in)
			continue
		}
		folder := source.TableFolder(in.Name)
		if at, known := places[folder]; known {
			gathered[at].parts = append(gathered[at].parts, in.Name)
		} else {
			places[folder], gathered = len(gathered), append(gathered, partsInput(folder, []string{in.Name}))
		}
	}
	return gathered
}
