package reports_test

import (
	"bytes"
	"context"
	"fmt"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"testing"
	"time"

	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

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

// tab is a page in the browser.
type tab struct {
	*testing.T
	ctx context.Context
}

func open(t *testing.T, dir string, width int64, scripts bool) tab {
	t.Helper()
	page := tab{t, browser(t)}
	address := url.URL{Scheme: "file", Path: filepath.ToSlash(filepath.Join(dir, "index.html"))}
	if !scripts {
		content, err := os.ReadFile(address.Path)
		expect.NoError(t, err)
		address.Path += ".plain.html"
		expect.NoError(t, os.WriteFile(address.Path, bytes.Replace(content, []byte("script-src"), []byte("worker-src"), 1), 0o600))
	}
	page.do(chromedp.EmulateViewport(width, 900), chromedp.Navigate(address.String()))
	return page
}

func (p tab) do(actions ...chromedp.Action[chromedp.Void]) {
	p.Helper()
	expect.NoError(p, chromedp.Do(p.ctx, actions...))
}

// text is an expression's value, in which $ and $$ find elements.
func (p tab) text(expression string) string {
	p.Helper()
	got, err := chromedp.Run(p.ctx, chromedp.Evaluate[string](
		`((($, $$) => String(`+expression+`))(s => document.querySelector(s), s => [...document.querySelectorAll(s)]))`))
	expect.NoError(p, err)
	return got
}

func (p tab) want(expression, want string) {
	p.Helper()
	if got := p.text(expression); got != want {
		p.Errorf("%s is %q, want %q", expression, got, want)
	}
}

// mouse sends an event at a share of the way across an element.
func (p tab) mouse(kind input.DispatchMouseEventType, selector string, across float64) {
	p.Helper()
	var x, y float64
	_, err := fmt.Sscanf(p.text(fmt.Sprintf(`($(%q).scrollIntoView({block: "nearest"}), (b => [b.x + %v * b.width, b.y + b.height / 2])($(%[1]q).getBoundingClientRect()))`,
		selector, across)), "%g,%g", &x, &y)
	expect.NoError(p, err)
	p.do(chromedp.MouseEvent(kind, x, y, chromedp.ButtonLeft, chromedp.ClickCount(1)))
}

func (p tab) click(selector string) {
	p.Helper()
	p.mouse(mousePressed, selector, 0.5)
	p.mouse(mouseReleased, selector, 0.5)
}

const mouseMoved, mousePressed, mouseReleased = "mouseMoved", "mousePressed", "mouseReleased"

func TestThePageReadsWithHostileNames(t *testing.T) {
	relatives := make([]float64, 0, 60*len(hostile))
	for k, c := range testmarket.Noise(1, 60, len(hostile), 0.01) { // each asset has its turn, so the optimum holds all
		if k%len(hostile) == k/len(hostile)%len(hostile) {
			c *= 2
		}
		relatives = append(relatives, c)
	}
	_, dir := save(t, hostile, relatives, []reports.Format{})
	for _, c := range []struct {
		width   int64
		scripts bool
	}{{1440, true}, {390, true}, {390, false}} {
		page := open(t, dir, c.width, c.scripts)
		expect.Contains(t, page.text("document.body.innerText"), "Equal weights (ucrp) did best", "It is proved", "To repeat this run", hostile[0], hostile[1], hostile[2], "</svg><script>")
		page.want(`document.documentElement.scrollWidth - document.documentElement.clientWidth`, "0")
		page.want(`$$(".plot > svg").filter(svg => svg.clientWidth > 300 && svg.querySelector(".data path")).length`, "11")
		page.want(`[$$("b").length, $$("script").length, performance.getEntriesByType("resource").length]`, "0,2,0")
		page.want(`$(".legend button") != null`, strconv.FormatBool(c.scripts))
	}
}

func TestExploringThePage(t *testing.T) {
	// A doubles in every second period and B never moves, so after 40 periods A is at 2²⁰.
	_, dir := save(t, []string{"A", "B"}, slices.Repeat([]float64{2, 1, 1, 1}, 20), []reports.Format{}, "eg", "sp", "pamr", "olmar", "ons")
	page := open(t, dir, 1440, true)
	const wealth = "#chart-wealth .plot"

	page.mouse(mouseMoved, wealth, 0.995)
	expect.Contains(t, page.text(`$("#tip").innerText`), "Period 40", "A\n1,048,000") // less the first fee

	ticks := `$$("#chart-drawdown .wide .axes text[text-anchor=middle]").map(e => Number(e.textContent))`
	page.mouse(mousePressed, wealth, 0.5)
	page.mouse(mouseMoved, wealth, 0.75)
	page.mouse(mouseReleased, wealth, 0.75)
	page.want(ticks+`.length > 2 && `+ticks+`.every(period => period > 17 && period < 31)`, "true")
	page.click("#unzoom")
	page.want(ticks+`.length`, "0")

	const last = "#chart-wealth .legend button:last-child"
	page.mouse(mouseMoved, last, 0.5)
	page.want(`$$("#chart-wealth .wide [data-line].on path").map(p => p.getAttribute("stroke"))`, "#44aa99")
	page.click(last)
	page.want(`[$$("#chart-wealth .wide [data-line]").length, $("`+last+`").ariaPressed]`, "11,false")
	page.click(last)
	page.want(`[$$("#chart-wealth .wide .on").length, $$("#chart-wealth .wide [data-marks]").length]`, "2,12")

	const head = "#results + .card th:nth-child(2)"
	column := `$$("#results + .card td:nth-child(2)").map(td => Number(td.dataset.v))`
	page.click(head)
	page.want(column+`.every((v, k, all) => k == 0 || v <= all[k - 1])`, "true")
	page.click(head)
	page.want(column+`.every((v, k, all) => k == 0 || v >= all[k - 1])`, "true")
	page.want(`$("#tip").innerText`, "What 1 became, after fees.")

	// The menu does not scroll. Anywhere else, the page would move under the pointer, and that hides the tip.
	page.mouse(mouseMoved, "#chooser", 0.1)
	page.text(`$("#chooser select").focus()`)
	page.do(chromedp.KeyEvent("e"))
	page.want(`[$("#chart-weights h3").innerText, $("#chosen").innerText, $("[data-row]:not([hidden]) h3").innerText]`, "Weights of equal weights,equal weights,The worst drawdowns of equal weights")

	page.text(`$("` + wealth + `").focus()`)
	page.do(chromedp.KeyEvent(kb.Home), chromedp.KeyEvent(kb.ArrowRight))
	expect.Contains(t, page.text(`$("#tip").innerText`), "Period 1\n", "A\n1.998")
}
