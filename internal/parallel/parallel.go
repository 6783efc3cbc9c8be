// Package parallel spreads numbered jobs over the processor's cores.
package parallel

import (
	"fmt"
	"runtime"
	"runtime/debug"
	"sync"
	"sync/atomic"
)

// For calls job(0) to job(n−1), starting them in order, and returns the error of
// the lowest-numbered job that failed. After a failure no further job starts.
// If a job panics, For does so in its caller's goroutine, where that can be recovered.
func For(n int, job func(i int) error) error {
	var (
		next     atomic.Int64
		failed   atomic.Bool
		group    sync.WaitGroup
		panicked atomic.Pointer[string]
	)
	errs := make([]error, n)
	work := func() {
		defer func() {
			if value := recover(); value != nil {
				failed.Store(true)
				panicked.CompareAndSwap(nil, new(fmt.Sprintf("%v\n\n%s", value, debug.Stack())))
			}
		}()
		for !failed.Load() {
			i := int(next.Add(1)) - 1
			if i >= n {
				break
			}
			errs[i] = job(i)
			if errs[i] != nil {
				failed.Store(true)
			}
		}
	}
	for range min(n, runtime.GOMAXPROCS(0)) - 1 {
		group.Go(work)
	}
	work()
	group.Wait()
	if first := panicked.Load(); first != nil {
		panic(*first)
	}
	for _, err := range errs {
		if err != nil {
			return err
		}
	}
	return nil
}

// Each is [For] with jobs that cannot fail.
func Each(n int, job func(i int)) {
	_ = For(n, func(i int) error {
		job(i)
		return nil
	})
}
