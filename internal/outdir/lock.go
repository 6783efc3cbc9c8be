package outdir

import (
	"context"
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"time"

	"github.com/gofrs/flock"
)

// lock waits until no other run is writing into the folder, or ctx ends. The system lets go
// of a lock when its process dies. Where a file system has no locks, held is false.
func lock(ctx context.Context, dir string, waiting func()) (unlock func(), held bool) {
	l := flock.New(dir, flock.SetFlag(os.O_RDONLY))
	if runtime.GOOS == "windows" { // which cannot lock a folder
		full, _ := filepath.Abs(dir)
		l = flock.New(filepath.Join(os.TempDir(), fmt.Sprintf("backtest-%x.lock", sha256.Sum256([]byte(strings.ToLower(full))))))
	}
	held, err := l.TryLock()
	if !held && err == nil {
		if waiting != nil {
			waiting()
		}
		held, _ = l.TryLockContext(ctx, 20*time.Millisecond)
	}
	return func() { _ = l.Close() }, held
}
