package main

import "strings"

// programOf returns the command line of a spec such as "exec:python3 mine.py".
func programOf(spec string) (line string, isProgram bool) {
	name, line, found := strings.Cut(spec, ":")
	return line, found && strings.EqualFold(strings.TrimSpace(name), "exec")
}
