// Package expect has the assertions that the project's tests share.
package expect

import (
	"math"
	"strings"
)

// TB is what both testing and rapid provide.
type TB interface {
	Helper()
	Errorf(format string, args ...any)
	Fatalf(format string, args ...any)
}

// NoError stops the test if err is not nil.
func NoError(t TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatalf("unexpected error: %v", err)
	}
}

// Error wants an error whose message has all the parts.
func Error(t TB, err error, parts ...string) {
	t.Helper()
	if err == nil {
		t.Errorf("no error; want one with %q", parts)
		return
	}
	Contains(t, err.Error(), parts...)
}

// Contains wants all the parts in s.
func Contains(t TB, s string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(s, part) {
			t.Errorf("%q is not in: %.2000s", part, s)
		}
	}
}

// Near wants got within tol of want, relative to want if that is above 1 in size. NaN
// is near NaN alone.
func Near(t TB, what string, got, want, tol float64) {
	t.Helper()
	if !near(got, want, tol) {
		t.Errorf("%s = %.12g, want %.12g", what, got, want)
	}
}

// AllNear is [Near] for each entry.
func AllNear(t TB, what string, got, want []float64, tol float64) {
	t.Helper()
	if len(got) != len(want) {
		t.Errorf("%s has %d entries, want %d", what, len(got), len(want))
		return
	}
	for i := range want {
		if !near(got[i], want[i], tol) {
			t.Errorf("%s[%d] = %.12g, want %.12g", what, i, got[i], want[i])
			return
		}
	}
}

// AtMost wants got ≤ limit + tol, with tol relative as in [Near].
func AtMost(t TB, what string, got, limit, tol float64) {
	t.Helper()
	if !(got <= limit) && (math.IsNaN(got) || !near(got, limit, tol)) {
		t.Errorf("%s = %.12g, want at most %.12g", what, got, limit)
	}
}

func near(got, want, tol float64) bool {
	if got == want || math.IsNaN(got) && math.IsNaN(want) {
		return true
	}
	return !math.IsInf(want, 0) && math.Abs(got-want) <= tol*max(1, math.Abs(want))
}
