package serve

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/cdp"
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

var desktop = screen{1280, "light"}

func (s screen) String() string { return fmt.Sprintf("%d-%s", s.width, s.scheme) }

// tab is the page in Chromium, and a person who uses it.
type tab struct {
	testing.TB
	ctx context.Context
	screen
}

// watchForFaults keeps what a script throws, and what the policy blocks. It also keeps each file that is saved.
const watchForFaults = `window.faults = [];
addEventListener("error", e => top.faults.push(e.message));
addEventListener("unhandledrejection", e => top.faults.push(String(e.reason)));
addEventListener("securitypolicyviolation", e => top.faults.push(e.violatedDirective));
URL.createObjectURL = blob => { window.saved = blob; dispatchEvent(new Event("saved")); };
HTMLAnchorElement.prototype.click = function () { if (!this.download) HTMLElement.prototype.click.call(this); };`

// skipPauses takes out the page's pauses for a person to go on typing.
const skipPauses = `window.setTimeout = (later => work => later(work))(setTimeout);`

// chromium is started by the first test that needs it, and each test opens its own tabs in it.
var chromium struct {
	once sync.Once
	ctx  context.Context
	stop func()
	err  error
}

func TestMain(m *testing.M) {
	m.Run()
	if chromium.stop != nil {
		chromium.stop()
	}
}

func startChromium(path string) {
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(path), chromedp.DisableGPU,
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true),
		chromedp.WSURLReadTimeout(5*time.Minute))
	if os.Geteuid() == 0 {
		options = append(options, chromedp.NoSandbox)
	}
	ctx, stopBrowser := chromedp.NewExecAllocator(context.Background(), options...)
	ctx, closeTab := chromedp.NewContext(ctx)
	chromium.ctx, chromium.stop = ctx, func() { closeTab(); stopBrowser() }
	chromium.err = chromedp.Do(ctx, chromedp.Navigate("about:blank"))
}

// openPage opens a tab in Chromium, or skips the test, and waits for the first report.
func openPage(tb testing.TB, address string, s screen) tab {
	tb.Helper()
	path, err := exec.LookPath("chromium")
	if err != nil {
		tb.Skip("chromium is not on the PATH")
	}
	chromium.once.Do(func() { startChromium(path) })
	expect.NoError(tb, chromium.err)
	ctx, closeTab := chromedp.NewContext(chromium.ctx)
	tb.Cleanup(closeTab)

	p, script := tab{tb, ctx, s}, watchForFaults
	if _, isTimed := tb.(*testing.B); !isTimed {
		script += skipPauses
	}
	p.do(chromedp.EmulateViewport(s.width, 900))
	_, err = chromedp.Call(ctx, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{
		Features: []*emulation.MediaFeature{{Name: "prefers-color-scheme", Value: s.scheme}},
	})
	expect.NoError(tb, err)
	_, err = chromedp.Call(ctx, page.AddScriptToEvaluateOnNewDocument,
		page.AddScriptToEvaluateOnNewDocumentParams{Source: script})
	expect.NoError(tb, err)
	p.front()
	p.do(chromedp.Navigate(address))
	p.waitFor("fresh")
	return p
}

// front goes to this tab from another.
func (p tab) front() {
	p.Helper()
	_, err := chromedp.Call(p.ctx, page.BringToFront, cdp.Empty{})
	expect.NoError(p, err)
}

func (p tab) reload() {
	p.Helper()
	p.do(chromedp.Reload())
}

func (p tab) do(actions ...chromedp.Action[chromedp.Void]) {
	p.Helper()
	expect.NoError(p, chromedp.Do(p.ctx, actions...))
}

// inScope makes a function of an expression. In it $ and $$ find elements, and report is the report's document.
func inScope(expression string) string {
	return `(($ = s => document.querySelector(s), $$ = s => [...document.querySelectorAll(s)],
		report = $("#report iframe:not(.loading)")?.contentDocument) => (` + expression + `))`
}

func (p tab) evaluate(expression string) (string, error) {
	value := `Promise.resolve(` + inScope(expression) + `()).then(String)`
	return chromedp.Run(p.ctx, chromedp.Evaluate[string](value, chromedp.EvalAwaitPromise))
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

// onEachChange resolves once a function returns true. It asks whenever the page changes. It gives up
// only if a page that has finished its work then stays as it is, so a slow machine fails no test.
const onEachChange = `(isMet => new Promise(done => {
	const observer = new MutationObserver(check), stop = new AbortController(), { signal } = stop;
	let patience;
	const finish = result => { observer.disconnect(); stop.abort(); done(result); };
	function check() {
		try { if (isMet()) return finish(true); } catch { /* what it asks about is not there yet */ }
		const own = patience = AbortSignal.timeout(30_000);
		const isAtRest = () => /fresh|stale/.test(document.body.dataset.report) &&
			!document.querySelector("button[aria-busy=true]");
		own.onabort = () => own === patience && isAtRest() && finish(false);
	}
	observer.observe(document, { subtree: true, childList: true, attributes: true, characterData: true });
	for (const type of ["popstate", "securitypolicyviolation", "saved"]) addEventListener(type, check, { signal });
	check();
}))`

// until waits for an expression to be true.
func (p tab) until(expression string) {
	p.Helper()
	if p.text(onEachChange+`(`+inScope(expression)+`)`) != "true" {
		p.Fatalf("%s never came true. The faults are %q, and the problems %q", expression, p.text("faults"),
			p.text(`$$(".problem:not([hidden]), #stale:not([hidden])").map(e => e.textContent)`))
	}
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

// wantOnce wants some words to be in view in one place.
func (p tab) wantOnce(words string) {
	p.Helper()
	p.want(fmt.Sprintf(`document.body.innerText.split(%q).length - 1`, words), "1")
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

// aimAt gives the middle of an element. Should the page move before the mouse comes down, it swallows
// that click and sets missed.
const aimAt = `(selector => {
	const e = $(selector);
	e.scrollIntoView({block: "center"});
	const box = e.getBoundingClientRect(), at = [box.x + box.width / 2, box.y + box.height / 2];
	window.aiming?.abort();
	const { signal } = window.aiming = new AbortController();
	window.missed = false;
	const guard = event => {
		if (event.type == "pointerdown") window.missed = !$(selector)?.contains(event.target);
		if (!window.missed) return window.aiming.abort();
		event.preventDefault();
		event.stopImmediatePropagation();
	};
	for (const type of ["pointerdown", "click"]) addEventListener(type, guard, { capture: true, signal });
	return e.contains(document.elementFromPoint(...at)) ? at : "hidden";
})`

// click uses the mouse, and fails if the element is hidden or covered.
func (p tab) click(selector string) {
	p.Helper()
	for range 3 {
		var x, y float64
		place := p.text(fmt.Sprintf(`%s(%q)`, aimAt, selector))
		if _, err := fmt.Sscanf(place, "%g,%g", &x, &y); err != nil {
			p.Fatalf("%s is %s", selector, place)
		}
		p.do(chromedp.MouseClickXY(x, y))
		if p.text(`window.aiming?.abort(), window.missed`) != "true" {
			return
		}
	}
	p.Fatalf("%s keeps moving from under the pointer", selector)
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

// save clicks the button of a download, and gives the file.
func (p tab) save(name string) string {
	p.Helper()
	p.text(`window.saved = null`)
	p.click(`:is(dialog[open], body:not(:has(dialog[open]))) [data-download="` + name + `"]`)
	p.until(`saved`)
	return p.text(`saved.text()`)
}

// export opens that dialog, and waits for its command.
func (p tab) export() {
	p.Helper()
	p.waitFor("fresh")
	p.click("#export")
	p.until(`$("#command")`)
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
