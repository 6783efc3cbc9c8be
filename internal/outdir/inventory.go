package outdir

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"io"
	"os"
	"path/filepath"
	"slices"

	"github.com/bsm-backtest/backtest/internal/text"
)

// InventoryName is the file in which a folder's reports list what they wrote.
const InventoryName = ".report-files.json"

// item is a file that a report wrote.
type item struct {
	Name string `json:"name"`
	Kind Kind   `json:"report"`
	// Identity is empty for a file that was known by its content alone.
	Identity string `json:"result"`
	SHA256   string `json:"sha256"`
}

type inventory []item

// inventoryFile is the layout of [InventoryName].
type inventoryFile struct {
	Schema int       `json:"schema"`
	Files  inventory `json:"files"`
}

// Written names the files in a folder that are as some report left them.
func Written(dir string) (names []string) {
	for _, it := range owned(dir) {
		names = append(names, it.Name)
	}
	return names
}

// listed reads an inventory. One that is damaged lists nothing.
func listed(dir, name string) inventory {
	var content inventoryFile
	if json.Unmarshal(head(filepath.Join(dir, name), 1<<24), &content) != nil {
		return nil
	}
	return content.Files
}

// owned lists the files that are as some report left them.
func owned(dir string) (files inventory) {
	for _, it := range slices.Backward(listed(dir, InventoryName)) {
		inFolder := it.Name == filepath.Base(it.Name)
		if inFolder && !files.has(it.Name) && it.SHA256 != "" && it.SHA256 == checksum(filepath.Join(dir, it.Name)) {
			files = append(files, it)
		}
	}
	for _, look := range looks {
		if files.has(look.anchor) {
			continue
		}
		for _, name := range look.find(dir) {
			if !files.has(name) {
				files = append(files, item{Name: name, Kind: look.kind, SHA256: checksum(filepath.Join(dir, name))})
			}
		}
	}
	return files
}

func (files inventory) has(name string) bool {
	return slices.ContainsFunc(files, func(it item) bool { return it.Name == name })
}

// succeed returns the inventory once a report is written, and the files that then describe
// another result.
func (files inventory) succeed(written inventory) (after inventory, stale []string) {
	// Files without an identity describe the same result if its series come out the same.
	same := func(name string) bool {
		return slices.ContainsFunc(files, func(old item) bool {
			return old.Name == name && slices.ContainsFunc(written, func(it item) bool { return it.Name == name && it.SHA256 == old.SHA256 })
		})
	}
	sameSeries := same("wealth.csv") && same("regret.csv") || same("sweep.csv")
	after = slices.Clone(written)
	for _, it := range files {
		switch report := written[0]; {
		case written.has(it.Name):
		case it.Kind != report.Kind:
			after = append(after, it)
		case it.Identity == report.Identity, it.Identity == "" && sameSeries:
			it.Identity = report.Identity
			after = append(after, it)
		default:
			stale = append(stale, it.Name)
		}
	}
	slices.SortFunc(after, func(a, b item) int { return cmp.Compare(a.Name, b.Name) })
	return after, stale
}

func (files inventory) file(name string) File {
	write := func(w io.Writer) error { return text.WriteJSON(w, inventoryFile{Schema: 1, Files: files}) }
	return File{Name: name, Write: write}
}

// commitListed commits changes together with the inventory. Until the last rename that lists both the old
// files and the new, so a kill disowns none.
func (t *transaction) commitListed(ctx context.Context, changes []change, both, after File) error {
	during, err := t.stage(ctx, both)
	if err != nil {
		return err
	}
	final, err := t.stage(ctx, after)
	if err != nil {
		return err
	}
	return t.commit(ctx, slices.Concat([]change{during}, changes, []change{final}))
}

// read hands over a plain file. A link, a pipe or a folder is no report's.
func read(path string, use func(io.Reader)) {
	if info, err := os.Lstat(path); err != nil || !info.Mode().IsRegular() {
		return
	}
	if file, err := host.open(path); err == nil {
		use(file)
		_ = file.Close()
	}
}

// checksum is empty for what cannot be read.
func checksum(path string) (sum string) {
	read(path, func(r io.Reader) {
		hash := sha256.New()
		if _, err := io.Copy(hash, r); err == nil {
			sum = hex.EncodeToString(hash.Sum(nil))
		}
	})
	return sum
}

// head is the first bytes of a file.
func head(path string, most int64) (content []byte) {
	read(path, func(r io.Reader) { content, _ = io.ReadAll(io.LimitReader(r, most)) })
	return content
}
