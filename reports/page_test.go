package reports_test

import (
	"context"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"

	"github.com/chromedp/chromedp"

	"github.com/bsm-backtest/backtest/internal/testing/expect"
	"github.com/bsm-backtest/backtest/internal/testing/testmarket"
	"github.com/bsm-backtest/backtest/reports"
)

// browser starts Chromium, or skips the test.
func browser(t *testing.T) context.Context {
	t.Helper()
	path, err := exec.LookPath("chromium")
	if err != nil {
		t.Skip("chromium is not on the PATH")
	}
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(path), chromedp.DisableGPU,
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true), chromedp.WSURLReadTimeout(time.Minute))
	if os.Geteuid() == 0 {
		options = append(options, chromedp.NoSandbox)
	}
	ctx, stopWaiting := context.WithTimeout(t.Context(), 2*time.Minute)
	ctx, stopBrowser := chromedp.NewExecAllocator(ctx, options...)
	ctx, closeTab := chromedp.NewContext(ctx)
	t.Cleanup(func() { closeTab(); stopBrowser(); stopWaiting() })
	return ctx
}

// seen is what the browser makes of the page.
type seen struct {
	Text                                        string
	Overflow, Charts, Broken, Foreign, Requests int
}

const look = `({
	Text: document.body.innerText,
	Overflow: document.documentElement.scrollWidth - document.documentElement.clientWidth,
	Charts: document.images.length,
	Broken: [...document.images].filter(i => !i.complete || i.naturalWidth == 0 || i.alt == "").length,
	Foreign: document.querySelectorAll("b, script").length,
	Requests: performance.getEntriesByType("resource").length,
})`

func TestThePageInABrowser(t *testing.T) {
	ctx := browser(t)
	relatives := make([]float64, 0, 60*len(hostile))
	for k, c := range testmarket.Noise(1, 60, len(hostile), 0.01) { // each asset has its turn, so the optimum holds all
		if k%len(hostile) == k/len(hostile)%len(hostile) {
			c *= 2
		}
		relatives = append(relatives, c)
	}
	_, dir := save(t, hostile, relatives, []reports.Format{})
	page := url.URL{Scheme: "file", Path: filepath.ToSlash(filepath.Join(dir, "index.html"))}
	for _, width := range []int64{1280, 360} {
		expect.NoError(t, chromedp.Do(ctx, chromedp.EmulateViewport(width, 800), chromedp.Navigate(page.String())))
		got, err := chromedp.Run(ctx, chromedp.Evaluate[seen](look))
		expect.NoError(t, err)
		expect.Contains(t, got.Text, "bsm turned 1 into", "It is proved", "To repeat this run", hostile[0], hostile[1], hostile[2], hostile[3])
		if got.Text = ""; got != (seen{Charts: 11}) {
			t.Errorf("at %d pixels: %+v", width, got)
		}
	}
}
