//go:build !unix

package child

import (
	"os"
	"os/exec"
)

func isolate(*exec.Cmd) {}

func killAll(p *os.Process) error { return p.Kill() }
