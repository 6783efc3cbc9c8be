package serve

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/cdproto/page"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/bsm-backtest/backtest/internal/testing/expect"
)

// screen is a browser's width and colour scheme.
type screen struct {
	width  int64
	scheme string
}

var desktop = screen{1440, "light"}

func (s screen) String() string { return fmt.Sprintf("%d-%s", s.width, s.scheme) }

// tab is the page in Chromium, and a person who uses it.
type tab struct {
	testing.TB
	ctx context.Context
	screen
}

// watchForFaults keeps what a script throws, and what the policy blocks.
const watchForFaults = `window.faults = [];
addEventListener("error", e => top.faults.push(e.message));
addEventListener("unhandledrejection", e => top.faults.push(String(e.reason)));
addEventListener("securitypolicyviolation", e => top.faults.push(e.violatedDirective));`

// openPage starts Chromium, or skips the test, and waits for the first report.
func openPage(tb testing.TB, address string, s screen) tab {
	tb.Helper()
	path, err := exec.LookPath("chromium")
	if err != nil {
		tb.Skip("chromium is not on the PATH")
	}
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(path), chromedp.DisableGPU,
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true), chromedp.WSURLReadTimeout(time.Minute))
	if os.Geteuid() == 0 {
		options = append(options, chromedp.NoSandbox)
	}
	ctx, stopWaiting := context.WithTimeout(context.Background(), 5*time.Minute)
	ctx, stopBrowser := chromedp.NewExecAllocator(ctx, options...)
	ctx, closeTab := chromedp.NewContext(ctx)
	tb.Cleanup(func() { closeTab(); stopBrowser(); stopWaiting() })

	p := tab{tb, ctx, s}
	p.do(chromedp.EmulateViewport(s.width, 900))
	_, err = chromedp.Call(ctx, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{Features: []*emulation.MediaFeature{{Name: "prefers-color-scheme", Value: s.scheme}}})
	expect.NoError(tb, err)
	_, err = chromedp.Call(ctx, page.AddScriptToEvaluateOnNewDocument, page.AddScriptToEvaluateOnNewDocumentParams{Source: watchForFaults})
	expect.NoError(tb, err)
	p.do(chromedp.Navigate(address))
	p.waitFor("fresh")
	return p
}

func (p tab) do(actions ...chromedp.Action[chromedp.Void]) {
	p.Helper()
	expect.NoError(p, chromedp.Do(p.ctx, actions...))
}

// evaluate gives an expression's value. In it $ and $$ find elements, and report is the report's document.
func (p tab) evaluate(expression string) (string, error) {
	return chromedp.Run(p.ctx, chromedp.Evaluate[string](`(async ($, $$, report) => String(await (`+expression+`)))(
		s => document.querySelector(s), s => [...document.querySelectorAll(s)], document.querySelector("#report iframe:not(.loading)")?.contentDocument)`,
		chromedp.EvalAwaitPromise))
}

func (p tab) text(expression string) string {
	p.Helper()
	got, err := p.evaluate(expression)
	if err != nil {
		p.Fatalf("%s: %v", expression, err)
	}
	return got
}

func (p tab) want(expression, want string) {
	p.Helper()
	if got := p.text(expression); got != want {
		p.Errorf("%s is %q, want %q", expression, got, want)
	}
}

// until waits for an expression to be true.
func (p tab) until(expression string) {
	p.Helper()
	for deadline := time.Now().Add(30 * time.Second); time.Now().Before(deadline); time.Sleep(25 * time.Millisecond) {
		if got, _ := p.evaluate(`Boolean(` + expression + `)`); got == "true" { // it fails while a page loads
			return
		}
	}
	p.Fatalf("%s never came true. The faults are %q, and the problems %q", expression, p.text("faults"), p.text(`$$(".problem:not([hidden]), #stale:not([hidden])").map(e => e.textContent)`))
}

// waitFor waits until the report is "fresh" or "stale".
func (p tab) waitFor(condition string) {
	p.Helper()
	p.until(fmt.Sprintf(`document.body.dataset.report == %q`, condition))
}

// says waits for an element to have some words.
func (p tab) says(selector string, parts ...string) {
	p.Helper()
	for _, part := range parts {
		p.until(fmt.Sprintf(`$(%q).innerText.includes(%q)`, selector, part))
	}
}

// reportSays waits for the whole report, and wants some words in it.
func (p tab) reportSays(parts ...string) {
	p.Helper()
	p.waitFor("fresh")
	for _, part := range parts {
		if p.text(fmt.Sprintf(`report.querySelector("main").textContent.includes(%q)`, part)) != "true" {
			p.Fatalf("%q is not in the report of %s", part, p.text(`report.querySelector("pre").textContent`))
		}
	}
}

// click uses the mouse, and fails if the element is hidden or covered.
func (p tab) click(selector string) {
	p.Helper()
	var x, y float64
	place := p.text(fmt.Sprintf(`(e => {
		e.scrollIntoView({block: "center"});
		const box = e.getBoundingClientRect(), at = [box.x + box.width / 2, box.y + box.height / 2];
		return e.contains(document.elementFromPoint(...at)) ? at : "hidden";
	})($(%q))`, selector))
	if _, err := fmt.Sscanf(place, "%g,%g", &x, &y); err != nil {
		p.Fatalf("%s is %s", selector, place)
	}
	p.do(chromedp.MouseClickXY(x, y))
}

func (p tab) keys(keys string) {
	p.Helper()
	p.do(chromedp.KeyEvent(keys))
}

// fill types over what a field holds.
func (p tab) fill(selector, text string) {
	p.Helper()
	p.click(selector)
	p.text(`document.activeElement.select()`)
	if text == "" {
		text = kb.Backspace
	}
	p.keys(text)
}

// choose picks from a menu, by the start of a label. Keys would do, but a menu forgets those that come slowly.
func (p tab) choose(selector, label string) {
	p.Helper()
	p.text(fmt.Sprintf(`(menu => {
		menu.focus();
		menu.value = [...menu.options].find(option => option.label.startsWith(%q)).value;
		for (const type of ["input", "change"]) menu.dispatchEvent(new Event(type, {bubbles: true}));
	})($(%q))`, label, selector))
}

// show goes to a view, unless it is on the screen at this width.
func (p tab) show(view string) {
	p.Helper()
	if view != "setup" || p.width < 900 {
		p.click(`#views [data-view="` + view + `"]`)
	}
}

// drop drags files and folders onto the middle of the window.
func (p tab) drop(paths ...string) {
	p.Helper()
	for _, kind := range []input.DispatchDragEventType{"dragEnter", "dragOver", "dragOver", "drop"} {
		_, err := chromedp.Call(p.ctx, input.DispatchDragEvent, input.DispatchDragEventParams{
			Type: kind, X: float64(p.width / 2), Y: 400, Data: &input.DragData{Items: []*input.DragDataItem{}, Files: paths, DragOperationsMask: 1},
		})
		expect.NoError(p, err)
		p.text(`new Promise(done => requestAnimationFrame(() => setTimeout(done)))`)
	}
}

// fetch gives what a link or a frame leads to.
func (p tab) fetch(selector string) string {
	p.Helper()
	return p.text(fmt.Sprintf(`fetch($(%q).href ?? $(%[1]q).src).then(response => response.text())`, selector))
}

// look wants a page without faults, that fits its screen, and whose fields all have names. It keeps
// a picture in the folder $BACKTEST_PICTURES, if that is set.
func (p tab) look(name string) {
	p.Helper()
	p.want(`faults`, "")
	p.want(`$$("html, #setup, .sheet, dialog").filter(e => e.scrollWidth > e.clientWidth).map(e => e.id || e.tagName)`, "")
	p.want(`$$("input:not([hidden]), select, button").filter(e => !e.labels.length && !e.ariaLabel && !(e.matches("button") && e.textContent)).map(e => e.outerHTML)`, "")
	p.want(`performance.getEntriesByType("resource").map(r => r.name).filter(name => !name.startsWith(origin))`, "")
	if dir := os.Getenv("BACKTEST_PICTURES"); dir != "" {
		picture, err := chromedp.Run(p.ctx, chromedp.CaptureScreenshot())
		expect.NoError(p, err)
		expect.NoError(p, os.WriteFile(filepath.Join(dir, fmt.Sprintf("%s-%s.png", strings.ReplaceAll(name, " ", "-"), p.screen)), picture, 0o600))
	}
}
