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
	// showAfter is how long a command runs before it shows progress.
	showAfter = 300 * time.Millisecond
	refresh   = 100 * time.Millisecond
)

// Progress is one line of a terminal that tells what is going on. It keeps moving while a
// task lasts. Anywhere else it writes nothing. Several goroutines may use it.
type Progress struct {
	out   io.Writer // nil if it is not a terminal
	start time.Time

	mutex       sync.Mutex
	task        string
	done, total int
	timer       *time.Timer // nil while there is no task
	bar         *progressbar.ProgressBar
	barTotal    int
}

func isTerminal(w io.Writer) bool {
	file, ok := w.(*os.File)
	return ok && term.IsTerminal(int(file.Fd())) && os.Getenv("TERM") != "dumb"
}

// NewProgress starts the clock.
func NewProgress(w io.Writer) *Progress {
	p := &Progress{start: time.Now()}
	if isTerminal(w) {
		p.out = w
	}
	return p
}

// Show sets the task, which has a bar, or a spinner if its total is not positive.
func (p *Progress) Show(task string, done, total int) {
	if p.out == nil {
		return
	}
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.task, p.done, p.total = task, done, total
	if total <= 0 {
		p.done, p.total = 0, -1
	}
	if p.timer == nil {
		p.timer = time.AfterFunc(showAfter-time.Since(p.start), p.draw)
	}
}

func (p *Progress) draw() {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if p.timer == nil {
		return
	}
	p.timer.Reset(refresh)
	if p.bar == nil || p.total != p.barTotal {
		p.erase()
		p.barTotal, p.bar = p.total, progressbar.NewOptions(p.total,
			progressbar.OptionSetWriter(p.out), progressbar.OptionSetWidth(20), progressbar.OptionSetPredictTime(false),
			progressbar.OptionSetElapsedTime(false), progressbar.OptionSetSpinnerChangeInterval(0))
	}
	p.bar.Describe(fmt.Sprintf("%s (%.1f s)", text.Short(p.task, 40), time.Since(p.start).Seconds()))
	_ = p.bar.Set(max(0, min(p.done, p.total-1))) // a full bar would take itself for finished
}

// Reading shows how many lines of a file have been read.
func (p *Progress) Reading(file string, done, total int) {
	p.Show("Reading "+filepath.Base(file), done, total)
}

// Clear erases the line, before other output.
func (p *Progress) Clear() {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if p.timer != nil {
		p.timer.Stop()
		p.timer = nil
	}
	p.erase()
}

func (p *Progress) erase() {
	if p.bar != nil {
		eraseLine(p.out)
		p.bar = nil
	}
}

func eraseLine(w io.Writer) { fmt.Fprintf(w, "\r%79s\r", "") }
