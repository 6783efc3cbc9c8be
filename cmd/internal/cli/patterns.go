package cli

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
)

// ExpandPatterns replaces each path that has * or ? by the files that it matches. The shells of
// Windows leave that to the program, and a config file has no shell. A file of that very name comes first.
func ExpandPatterns(paths []string, system string) (files []string, _ error) {
	for _, path := range paths {
		if _, err := os.Lstat(path); err == nil || !isPattern(path) {
			files = append(files, path)
			continue
		}
		found := matches(path, system)
		if len(found) == 0 {
			return nil, fmt.Errorf("no file matches %s; check the folder and the ending", path)
		}
		files = append(files, found...)
	}
	return files, nil
}

func isPattern(path string) bool {
	return strings.ContainsAny(path[len(filepath.VolumeName(path)):], "*?")
}

// matches lists the paths that a pattern matches, in the order of their names.
func matches(pattern, system string) (paths []string) {
	if !isPattern(pattern) {
		return []string{pattern}
	}
	parent, last := filepath.Dir(filepath.Clean(pattern)), filepath.Base(pattern)
	wanted := namePattern(last, system)
	for _, folder := range matches(parent, system) {
		entries, _ := os.ReadDir(folder) // what is no folder has no matches
		for _, entry := range entries {
			if name := entry.Name(); wanted.MatchString(name) && (!isHidden(name) || isHidden(last)) {
				paths = append(paths, filepath.Join(folder, name))
			}
		}
	}
	return paths
}

// namePattern matches a file's name. Windows ignores its letter case.
func namePattern(pattern, system string) *regexp.Regexp {
	flags := "(?s)"
	if system == "windows" {
		flags = "(?si)"
	}
	literal := regexp.QuoteMeta(strings.ToValidUTF8(pattern, "?"))
	wildcards := strings.NewReplacer(`\*`, ".*", `\?`, ".", `\\`, `\\`)
	return regexp.MustCompile(flags + "^" + wildcards.Replace(literal) + "$")
}

// isHidden includes the file that Excel keeps beside an open workbook.
func isHidden(name string) bool { return strings.HasPrefix(name, ".") || strings.HasPrefix(name, "~$") }
