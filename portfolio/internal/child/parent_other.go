//go:build unix && !linux

package child

import "syscall"

// dieWithParent has no means here: a child whose parent is killed only sees its input end.
func dieWithParent(*syscall.SysProcAttr) {}
