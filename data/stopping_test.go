package data_test

import (
	"compress/gzip"
	"context"
	"errors"
	"io"
	"runtime"
	"strconv"
	"strings"
	"testing"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/testing/expect"
)

func TestReadingStopsWhenTold(t *testing.T) {
	for name, feed := range map[string]func(w io.Writer, cancel func()){
		"a stalled pipe": func(w io.Writer, cancel func()) {
			_, _ = io.WriteString(w, "Date,A\n")
			cancel()
		},
		"endless blank lines": func(w io.Writer, cancel func()) {
			packed := gzip.NewWriter(w)
			for blocks := 0; packed.Flush() == nil; blocks++ {
				_, _ = io.WriteString(packed, strings.Repeat("\n", 1<<16))
				if blocks == 3 {
					cancel()
				}
			}
		},
	} {
		ctx, cancel := context.WithCancel(t.Context())
		r, w := io.Pipe()
		go feed(w, cancel)
		if _, err := data.Read(ctx, r, "x.csv", data.Options{}); !errors.Is(err, context.Canceled) {
			t.Errorf("%s: %v", name, err)
		}
		expect.NoError(t, r.Close())
	}
}

func TestALongFileAllocatesLittleMoreThanAWideOne(t *testing.T) {
	const rows, assets = 2000, 100
	var wide, long strings.Builder
	wide.WriteString("Date")
	for i := range assets {
		wide.WriteString(",S" + strconv.Itoa(i))
	}
	long.WriteString("Date,Symbol,Close")
	for k := range rows {
		date := "\n" + weekday(k).Format("2006-01-02")
		wide.WriteString(date)
		for i := range assets {
			price := "," + strconv.Itoa(100+k/10+k*i%7)
			wide.WriteString(price)
			long.WriteString(date + ",S" + strconv.Itoa(i) + price)
		}
	}
	allocated := func(content string) float64 {
		dir := t.TempDir()
		write(t, dir, "x.csv", content)
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, err := data.Load(t.Context(), []string{dir}, data.Options{})
		expect.NoError(t, err)
		runtime.ReadMemStats(&after)
		return float64(after.TotalAlloc - before.TotalAlloc)
	}
	expect.AtMost(t, "the long file's bytes over the wide one's", allocated(long.String())/allocated(wide.String()), 2, 0)
}
