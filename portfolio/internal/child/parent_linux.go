package child

import "syscall"

// dieWithParent covers a parent that is killed outright.
func dieWithParent(attributes *syscall.SysProcAttr) { attributes.Pdeathsig = syscall.SIGKILL }
