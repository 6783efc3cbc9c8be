package parallel

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

func TestEveryJobRunsOnce(t *testing.T) {
	for _, n := range []int{0, 1, 100} {
		runs := make([]int, n)
		Each(n, func(i int) { runs[i]++ })
		if !slices.Equal(runs, slices.Repeat([]int{1}, n)) {
			t.Errorf("runs = %v", runs)
		}
	}
}

func TestTheFirstFailureIsReported(t *testing.T) {
	err := For(100, func(i int) error {
		if i >= 40 {
			return fmt.Errorf("job %d", i)
		}
		return nil
	})
	if err == nil || err.Error() != "job 40" {
		t.Errorf("got %v", err)
	}
}

func TestAPanicReachesTheCaller(t *testing.T) {
	defer func() {
		if got := fmt.Sprint(recover()); !strings.HasPrefix(got, "out of order") {
			t.Errorf("recovered %q", got)
		}
	}()
	Each(100, func(int) { panic("out of order") }) // in every goroutine
}
