// Package memory asks how much memory there is, so that a matrix that cannot fit gets a
// refusal and not the runtime's crash.
package memory

import (
	"fmt"
	"math"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"sync/atomic"

	"github.com/bsm-backtest/backtest/internal/text"
)

const (
	// trifle is the size that is not worth asking about.
	trifle = 16 << 20
	// reserve is what the rest of the program needs.
	reserve = 64 << 20
)

// Check returns an error if there is no room for that many more values of 8 bytes.
func Check(values int) error { return check(values, available) }

func check(values int, available func() uint64) error {
	size := 8 * uint64(values)
	if size < trifle || size+reserve <= available() {
		return nil
	}
	debug.FreeOSMemory()
	if free := available(); size+reserve > free {
		return fmt.Errorf("a matrix of %s needs %s of memory, and %s is free; use fewer assets or rows, or a larger machine",
			text.Count(values, "value"), megabytes(size+reserve), megabytes(free))
	}
	return nil
}

func megabytes(bytes uint64) string { return text.Grouped(int(bytes/1e6)) + " MB" }

// Meter checks memory that is taken little by little. The zero value has counted nothing.
type Meter struct{ taken, asked int }

// Take counts some values, and now and then checks that there is room to go on.
func (m *Meter) Take(values int) error {
	const step = 2 * trifle / 8
	m.taken += values
	if m.taken < m.asked+step {
		return nil
	}
	m.asked = m.taken
	if err := Check(step + m.taken/4); err != nil {
		return fmt.Errorf("the first %s have taken %s, and memory is running out; use fewer assets or rows, or a larger machine",
			text.Count(m.taken, "value"), megabytes(8*uint64(m.taken)))
	}
	return nil
}

var tuned atomic.Bool

// Economise sets the garbage collector, for the whole process, to let garbage grow by a
// fixed amount or a sixteenth of what is live. By default it lets the heap double, which for a
// large matrix is much memory, and for a small one many collections.
func Economise() {
	if !tuned.Swap(true) {
		retune(struct{}{})
	}
}

// retune runs after each collection.
func retune(struct{}) {
	const garbage, leastHeap = 16 << 20, 4 << 20
	live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	metrics.Read(live)
	debug.SetGCPercent(int(max(6, math.Round(100*garbage/float64(max(leastHeap, live[0].Value.Uint64()))))))
	runtime.AddCleanup(new([32]byte), retune, struct{}{})
}
