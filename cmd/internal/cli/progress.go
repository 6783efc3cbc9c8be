package cli

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"github.com/bsm-backtest/backtest/internal/text"
)

const (
	// patience is how long a command runs before it shows progress.
	patience = 300 * time.Millisecond
	refresh  = 100 * time.Millisecond
)

// Progress is one line of a terminal that tells what is going on. Anywhere else it
// writes nothing. Several goroutines may use it.
type Progress struct {
	out io.Writer // nil if it is not a terminal

	mutex sync.Mutex
	next  time.Time // nothing is drawn before this
	bar   *progressbar.ProgressBar
	total int
}

// NewProgress starts the clock.
func NewProgress(w io.Writer) *Progress {
	p := &Progress{next: time.Now().Add(patience)}
	if file, ok := w.(*os.File); ok && term.IsTerminal(int(file.Fd())) && os.Getenv("TERM") != "dumb" {
		p.out = w
	}
	return p
}

// Show draws a task with a bar, or with a spinner if its total is not positive.
func (p *Progress) Show(task string, done, total int) {
	if p.out == nil {
		return
	}
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if time.Now().Before(p.next) {
		return
	}
	p.next = time.Now().Add(refresh)
	if total <= 0 {
		done, total = 0, -1
	}
	if p.bar == nil || total != p.total {
		p.erase()
		p.total, p.bar = total, progressbar.NewOptions(total,
			progressbar.OptionSetWriter(p.out), progressbar.OptionSetWidth(20), progressbar.OptionSetPredictTime(false),
			progressbar.OptionSetElapsedTime(false), progressbar.OptionSetSpinnerChangeInterval(0))
	}
	p.bar.Describe(text.Short(task, 48))
	_ = p.bar.Set(max(0, min(done, total-1))) // a full bar would take itself for finished
}

// Reading shows how many lines of a file have been read.
func (p *Progress) Reading(file string, done, total int) {
	p.Show("Reading "+filepath.Base(file), done, total)
}

// Clear erases the line, before other output.
func (p *Progress) Clear() {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.erase()
}

func (p *Progress) erase() {
	if p.bar != nil {
		fmt.Fprintf(p.out, "\r%79s\r", "")
		p.bar = nil
	}
}
