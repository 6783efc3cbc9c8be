package serve

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/chromedp/chromedp/kb"

	"github.com/bsm-backtest/backtest/internal/testing/expect"
	"github.com/bsm-backtest/backtest/internal/testing/testmarket"
	"github.com/bsm-backtest/backtest/job"
)

// howToRepeat finds the only part of a report that depends on how it was asked for.
var howToRepeat = regexp.MustCompile(`(?s)<pre>backtest .*?</pre>\s*(<p>Version: .*?</p>\s*)?`)

// TestThePageEqualsItsCommandAndItsTOML runs both in a shell, and compares the reports byte for byte.
func TestThePageEqualsItsCommandAndItsTOML(t *testing.T) {
	for _, program := range []string{"sh", "go"} {
		if _, err := exec.LookPath(program); err != nil {
			t.Skip(err)
		}
	}
	p := openPage(t, startServer(t, Options{}).URL(), desktop)
	bin, dir := t.TempDir(), t.TempDir()
	if out, err := exec.CommandContext(t.Context(), "go", "build", "-o", bin, "../..").CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	compare := func(wantCommand string) {
		t.Helper()
		p.export()
		shown := howToRepeat.ReplaceAllString(p.text(`fetch($("#report iframe").src).then(page => page.text())`), "")
		command := p.text(`$("#command").textContent`)
		write(t, dir, tomlName, p.text(`$("#toml").textContent`))
		p.keys(kb.Escape)
		expect.Contains(t, command, wantCommand)
		for _, line := range slices.Compact([]string{command, "backtest --config " + tomlName}) {
			shell := exec.CommandContext(t.Context(), "sh", "-c", line)
			shell.Dir, shell.Env = dir, append(os.Environ(), "PATH="+bin)
			if out, err := shell.CombinedOutput(); err != nil {
				t.Fatalf("%s: %v: %s", line, err, out)
			}
			written, err := os.ReadFile(filepath.Join(dir, "backtest-report", "index.html"))
			expect.NoError(t, err)
			wantSameLines(t, line, howToRepeat.ReplaceAllString(string(written), ""), shown)
		}
	}

	p.drop(write(t, dir, "Bob's $fund.csv", download(0.001, 0.02)), write(t, dir, "STOCKS.csv", download(0.007, 0.06)), write(t, dir, "TB3MS.csv", monthly("TB3MS", "2.00")))
	p.says("#portfolios", "STOCKS")
	p.fill("#field-fee", "0.25")
	p.choose("#field-rebalance", "Quar")
	p.click("#summary-plan")
	p.fill("#field-withdraw", "4%")
	p.fill("#field-inflation", "2")
	p.waitFor("fresh")
	p.fill("#weight-1-1", "60") // which reuses the curves
	compare("STOCKS=60%")

	p.click(`[aria-label="Duplicate"]`)
	p.click("#open-2")
	p.choose("#terms-2-rebalance", "Year")
	p.fill("#name-1", `Mine, "as is"`)
	p.choose("#field-benchmark", "Mine")
	compare("--config")
}

func wantSameLines(t *testing.T, what, got, want string) {
	t.Helper()
	gotLines, wantLines := append(strings.Split(got, "\n"), "the end"), append(strings.Split(want, "\n"), "the end")
	for k := range min(len(gotLines), len(wantLines)) {
		if gotLines[k] != wantLines[k] {
			t.Fatalf("%s: line %d is\n%.500s\nand on the page\n%.500s", what, k+1, gotLines[k], wantLines[k])
		}
	}
}

func TestNamesStayText(t *testing.T) {
	const asset, name = `<img src=x onerror=alert(1)>`, `<b>"bold"&amp;.csv`
	if runtime.GOOS == "windows" {
		t.Skip("a file cannot have such a name")
	}
	p, dir := openPage(t, startServer(t, Options{}).URL(), desktop), t.TempDir()
	p.drop(write(t, dir, name, strings.Replace(doubling, "A,B", asset+",</script><b>", 1)),
		write(t, dir, "<b>bad.csv", "date,<b>\n2020-01-31,<b>\n"))
	p.says("#setup", name, "<b>bad.csv", asset, "</script><b>")
	p.fill("#name-1", "<b>mine</b>")
	p.reportSays("<b>mine</b>", asset, name)
	p.show("orders")
	p.says("#ticket", asset)
	p.click("#export")
	p.says("#toml", "<b>mine</b>")
	p.want(`[$$("b, img[src=x]").length, report.querySelectorAll("b, img[src=x]").length, faults.length]`, "0,0,0")

	p.text(`document.body.append(Object.assign(document.createElement("script"), {textContent: "window.ran = true"}))`)
	p.until(`faults.length`)
	p.want(`[window.ran, faults]`, ",script-src-elem")
}

func TestThePageOpensOnTheCommandLinesSpec(t *testing.T) {
	path := write(t, t.TempDir(), "prices.csv", strings.Replace(doubling, "A,B", `"A, Inc.",B=X`, 1))
	c := startServer(t, Options{Spec: job.Spec{
		Files: []string{path}, Fee: "0.001", Band: "5%,25%", Rebalance: "2", Deposit: []string{"100/month"}, Benchmark: "slow",
		Strategies: []string{"crp:A, Inc.=0.25,B=X=75%", "olmar:window=2,epsilon=5", "bsm,ucrp", "mix:of=bsm+eg:eta=0.1"},
		Portfolios: []job.Portfolio{{Name: "slow", Strategy: "ucrp", Fee: "20bp", Delay: new(0)}},
	}})
	p := openPage(t, c.URL(), desktop)
	p.want(`["field-fee", "field-band", "field-rebalance-other", "field-deposit", "weight-2-0", "weight-2-1", "option-3-window", "option-6-of"].map(id => $("#" + id).value).join(" ")`,
		"0.1 5%,25% 2 100 25 75 2 bsm+eg:eta=0.1")
	p.click("#export")
	p.says("#toml", "benchmark = 'slow'", "fee = '0.2%'", "delay = 0", "'crp:A, Inc.=25%,B=X=75%'", "'olmar:window=2,epsilon=5'", "'bsm'", "'mix:of=bsm+eg:eta=0.1'")
}

func TestBorrowingTheExcess(t *testing.T) {
	// At 150% in A, a month that doubles it makes 2.5, and one that halves it 0.25.
	c := startServer(t, Options{Spec: job.Spec{Files: []string{write(t, t.TempDir(), "prices.csv", doubling)}, Strategies: []string{"crp:A=1"}}})
	p := openPage(t, c.URL(), desktop)
	p.fill("#weight-1-0", "150")
	p.click(".remedies :last-child")
	p.reportSays("crp:A=150%,cash=-50%", "1.56")

	p.fill("#weight-1-0", "100")
	p.click("#open-1")
	p.fill("#option-1-leverage", "1.5")
	p.reportSays("leverage=1.5", "1.56")
}

func TestAFundInEurosWithItsBackfill(t *testing.T) {
	// The index doubles, the fund then gains half, and the dollar falls from 1 euro to 0.8: 2 × 1.5 × 0.8.
	dir := t.TempDir()
	p := openPage(t, startServer(t, Options{}).URL(), desktop)
	p.drop(write(t, dir, "World.csv", "Date,Close\n2024-02-29,50\n2024-03-28,60\n2024-04-30,75\n"),
		write(t, dir, "Index.csv", "Date,Close\n2023-12-29,100\n2024-01-31,150\n2024-02-29,200\n2024-03-28,210\n2024-04-30,220\n"),
		write(t, dir, "eurofxref-hist.csv", "Date,USD,JPY\n2024-04-30,1.25,168\n2024-03-28,1.1,163\n2024-02-29,1.2,163\n2024-01-31,1.1,160\n2023-12-29,1,156\n"))
	p.says("#file-list", "Not used yet")
	p.reportSays("50% Index and 50% World")
	p.click("#file-list button.link")
	p.want(`document.activeElement.id`, "field-currency")
	p.fill("#field-currency", "EUR")
	p.says(".field:has(#field-quoted-in)", "is not known")
	p.look("currency asked for")
	p.fill("#field-quoted-in", "USD")
	p.waitFor("fresh")
	p.click("#summary-funds")
	p.fill("#field-backfill", "World=Index")
	p.waitFor("fresh")
	p.fill(`[aria-label^="Weight of World"]`, "100")
	p.reportSays("turned 1 into 2.400", "converted from USD", "World is backfilled")
	p.want(`$("#uneven-dates").hidden`, "true")

	// Twice the index makes 2 × 5/3 × 1.1 × 23/21 in dollars.
	p.fill("#field-fund", "SIM=2xIndex")
	p.waitFor("fresh")
	p.fill(`[aria-label^="Weight of World"]`, "0")
	p.fill(`[aria-label^="Weight of Index"]`, "0")
	p.fill("#portfolios [role=combobox]", "SIM")
	p.keys(kb.Enter)
	p.reportSays("turned 1 into 3.213", "SIM is simulated")
	p.look("currency and funds")
	p.show("files")
	p.says("#readings", "USD for one EUR")

	// Rates that end early are enough for an earlier end.
	p.show("report")
	p.fill("#field-backfill", "")
	p.waitFor("fresh")
	p.click(`[aria-label="Remove World"]`)
	p.waitFor("fresh")
	p.drop(write(t, dir, "eurofxref-hist.csv", "Date,USD\n2024-02-29,1.25\n2024-02-28,1.25\n2024-02-27,1.25\n2024-02-26,1.25\n2023-12-29,1\n"))
	p.says("#setup", "to 2024-02-29, and the market needs")
	p.fill("#field-to", "2024-02-29")
	p.reportSays("turned 1 into 2.667")
	p.fill("#field-currency", "")
	p.reportSays("turned 1 into 3.333")
}

func TestTheReportKeepsItsPlace(t *testing.T) {
	p := openPage(t, startServer(t, Options{}).URL(), desktop)
	const risk = `report.querySelector("#risk").getBoundingClientRect().top`
	p.text(`report.querySelector("[href='#risk']").click()`)
	before := p.text(risk)
	p.fill("#weight-1-0", "7")
	p.reportSays("7% SynthTech")
	p.want(`report.defaultView.scrollY > 900 && Math.abs(`+risk+` - `+before+`) < 60`, "true")
	p.text(`report.querySelector("[href='#returns']").click()`)
	p.want(`report.activeElement.id`, "returns")
	p.want(`report.querySelector(".legend button") != null`, "true") // its script has run
}

func TestThePageSaysThatTheServerHasStopped(t *testing.T) {
	c := startServer(t, Options{})
	p := openPage(t, c.URL(), desktop)
	expect.NoError(t, c.stop())
	p.fill("#weight-1-0", "7")
	p.says("#stale", "The server does not answer")
}

// BenchmarkAChangeOfWeights reports the milliseconds from a key in a weight's box until the browser
// has drawn the new report, as the page's own clock has them.
func BenchmarkAChangeOfWeights(b *testing.B) {
	spec := job.Spec{Files: []string{testmarket.Real(b, "classic/nyse-o.csv")}, Strategies: []string{"crp:comme=60%,kinar=40%"}}
	for _, terms := range []struct{ name, fee, rebalance string }{{"no fee", "", ""}, {"monthly at 10bp", "10bp", "monthly"}} {
		b.Run(terms.name, func(b *testing.B) {
			spec.Fee, spec.Rebalance = terms.fee, terms.rebalance
			p := openPage(b, startServer(b, Options{Spec: spec}).URL(), desktop)
			p.fill("#weight-1-1", "") // it then takes what the first leaves
			p.click("#weight-1-0")
			p.waitFor("fresh")
			var times []float64
			for key := 0; b.Loop(); key++ {
				p.text(`void (window.drawn = new Promise(done => new PerformanceObserver(list => done(list.getEntries()[0].duration)).observe({type: "measure"})))`)
				p.keys([]string{kb.ArrowUp, kb.ArrowDown}[key/30%2])
				took, err := strconv.ParseFloat(p.text(`drawn`), 64)
				expect.NoError(b, err)
				times = append(times, took)
				p.waitFor("fresh")
				p.text(`new Promise(done => setTimeout(done, 300))`) // as a person looks
			}
			slices.Sort(times)
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(times[len(times)/2], "median-ms")
			b.ReportMetric(times[len(times)-1], "worst-ms")
		})
	}
}
