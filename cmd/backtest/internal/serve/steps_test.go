package serve

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp/kb"

	"github.com/bsm-backtest/backtest/internal/testing/expect"
)

// monthly is a FRED file with one value for each month from 2018 to 2024.
func monthly(name, value string) string {
	lines := []string{"observation_date," + name}
	for month := range 84 {
		lines = append(lines, time.Date(2018, time.Month(1+month), 1, 0, 0, 0, 0, time.UTC).Format(time.DateOnly)+","+value)
	}
	return strings.Join(lines, "\n") + "\n"
}

// TestTheSixSteps goes from the sample to a person's own orders.
func TestTheSixSteps(t *testing.T) {
	screens := []screen{desktop, {390, "dark"}}
	if os.Getenv("BACKTEST_PICTURES") != "" {
		screens = append(screens, screen{desktop.width, "dark"}, screen{390, "light"})
	}
	dir := t.TempDir()
	write(t, dir, "funds/BONDS.csv", download(0.001, 0.01))
	write(t, dir, "funds/STOCKS.csv", download(0.007, 0.06))
	write(t, dir, "funds/notes.pdf", "not a table")
	write(t, dir, "broken.csv", "date,A\n2020-01-31,10\n2020-02-29,11,12,13\n2020-03-31,12\n")
	write(t, dir, "TB3MS.csv", monthly("TB3MS", "2.00"))
	write(t, dir, "INDEX.csv", download(0.004, 0.03))
	write(t, dir, "mine.csv", "asset,value\nSTOCKS,8000\nBONDS,1000\ncash,1000\n")
	for _, s := range screens {
		t.Run(s.String(), func(t *testing.T) {
			p := openPage(t, startServer(t, Options{}).URL(), s)
			p.opensOnAResult()
			p.dropsFiles(dir)
			p.buildsPortfolios()
			p.setsTheTerms()
			p.keepsTheLastGoodReport()
			p.takesItAway(dir)
		})
	}
}

func (p tab) opensOnAResult() {
	p.reportSays("60% SynthTech and 40% SynthBond", "synthetic", "It is proved")
	p.want(`[location.search, $("#report iframe").checkVisibility({visibilityProperty: true})]`, ",true")
	p.want(`matchMedia("(prefers-color-scheme: dark)").matches == (getComputedStyle(document.body).backgroundColor == "rgb(18, 20, 23)")`, "true")
	p.look("1 opens")
}

func (p tab) dropsFiles(dir string) {
	p.drop(filepath.Join(dir, "funds"), filepath.Join(dir, "broken.csv"), filepath.Join(dir, "TB3MS.csv"), filepath.Join(dir, "INDEX.csv"))
	p.until(`$$("#file-list select").length == 5`)
	p.reportSays("3 assets")
	p.show("setup")
	p.choose(`[aria-label="Use INDEX.csv as"]`, "Bench")
	p.reportSays("50% BONDS and 50% STOCKS", "INDEX", "TB3MS")
	p.says("#file-list", "Adj Close · 2019-01-31 to 2023-12-31", "Line 3", "It is left out.", "2018-01-01 to 2024-12-01")
	p.want(`$$("#file-list select").map(menu => menu.value)`, "benchmark,risk-free,prices,prices,prices")
	p.look("2 dropped")

	p.show("files")
	p.says("#readings", "funds/STOCKS.csv", "60 monthly periods", `Prices: the column is called "Adj Close"`, "Line 3")
	p.look("2 how they were read")
	p.click("#summary-file-4")
	p.fill("#file-4-column", "Last")
	p.waitFor("stale")
	p.says("#readings article:nth-child(5)", "STOCKS.csv", `Has no column "Last"`)
	p.look("2 a correction")
	p.fill("#file-4-column", "Close")
	p.waitFor("fresh")
	p.want(`$$(".reading").slice(3, 5).map(file => /Column(.*)Layout/.exec(file.textContent)[1])`, "Adj Close,Close")
	p.fill("#file-4-column", "")
	p.waitFor("fresh")
	p.click(`#readings [aria-label="Remove broken.csv"]`)
	p.show("report")
}

func (p tab) buildsPortfolios() {
	p.show("setup")
	p.fill(`[aria-label^="Weight of STOCKS"]`, "60")
	p.reportSays("60% STOCKS", "40% BONDS")

	// The second is made by keyboard alone.
	p.text(`$("#add-weights").focus()`)
	p.keys(kb.Enter + "sto" + kb.Enter + "90" + kb.Enter + "nds" + kb.Enter + "30")
	p.waitFor("stale")
	p.says("#portfolios article:last-child", "120%", "The weights sum to 120%")
	p.look("3 a running sum")
	p.keys(kb.Tab + kb.Tab + kb.Tab + kb.Enter) // to "Scale to 100%"
	p.reportSays("75% STOCKS", "25% BONDS")

	p.fill("#add-strategy", "least var")
	p.look("3 finding a strategy")
	p.keys(kb.Enter)
	p.fill("#option-3-window", "6m")
	p.reportSays("60% STOCKS", "75% STOCKS", "minvar:window=6m")
	p.want(`$$(".figures strong").length == 6 && $$(".figures strong").every(figure => report.querySelector("#results + *").textContent.includes(figure.textContent))`, "true")
	p.look("3 three portfolios")
}

func (p tab) setsTheTerms() {
	p.fill("#field-from", "2020")
	p.choose("#field-rebalance", "Quar")
	p.fill("#field-fee", "0.1")
	p.reportSays("2020-01-31 to 2023-12-31", "quarterly", "--fee 0.1%")
	p.want(`$$("#terms details[open]").length`, "0")
	p.click("#summary-plan")
	p.fill("#field-deposit", "500")
	p.reportSays("--deposit 500/month")
	p.says("#summary-plan", "1 set")
	p.look("4 terms")
}

func (p tab) keepsTheLastGoodReport() {
	const answer = `report.querySelector(".answer").textContent`
	good := p.text(answer)
	p.fill("#field-fee", "much")
	p.waitFor("stale")
	p.says(".field:has(#field-fee)", "Want a fee from 0")
	p.want(`$("#field-fee").ariaInvalid`, "true")
	p.want(answer, good)
	p.look("5 an error")
	p.show("report")
	p.reload()
	p.waitFor("stale")
	p.want(answer, good)
	p.says("#stale", "The report is out of date.", "Fee on each trade")
	p.wantOnce("Want a fee")
	p.look("5 stale")
	p.click("#stale button")
	p.want(`document.activeElement.id`, "field-fee")
	p.fill("#field-fee", "0.1")
	p.waitFor("fresh")
	p.want(`$("#stale").hidden && $("#problem-field-fee").hidden`, "true")

	p.choose("#field-rebalance", "Year")
	p.reportSays("--rebalance yearly")
	changed := p.text(answer)
	p.text(`history.back()`)
	p.until(`$("#field-rebalance").value == "quarterly"`)
	p.waitFor("fresh")
	p.want(answer, good)
	p.text(`history.forward()`)
	p.until(`$("#field-rebalance").value == "yearly"`)
	p.reload()
	p.waitFor("fresh")
	p.want(answer, changed)
	p.want(`[$("#field-deposit").value, $("#section-plan").open, $("#option-3-window").value, $$("#file-list select").length]`, "500,true,6m,4")
}

func (p tab) takesItAway(dir string) {
	p.click("#export")
	p.says("#command", "backtest funds/BONDS.csv funds/STOCKS.csv ", "-s crp:BONDS=40%,STOCKS=60% -s crp:STOCKS=75%,BONDS=25% -s minvar:window=6m",
		"--from 2020", "--benchmark INDEX.csv", "--fee 0.1%", "--rebalance yearly", "--deposit 500/month", "--risk-free TB3MS.csv")
	expect.Contains(p, p.save(tomlName), "fee = '0.1%'")
	expect.Contains(p, p.save("backtest-report.html"), "It is proved")
	p.look("6 export")
	p.keys(kb.Escape)

	// Of 10,000, 60% is 2,000 less than the stocks held, and 40% is 3,000 more than the bonds.
	p.show("setup")
	p.fill("#field-fee", "")
	p.show("orders")
	p.says("#ticket", "Add what you own")
	p.look("6 before holdings")
	p.drop(filepath.Join(dir, "mine.csv"))
	p.until(`$("#ticket .side") && $("#ticket").ariaBusy == "false"`)
	p.want(`$$("#ticket tr:has(.side)").map(row => [...row.querySelectorAll("th, .side, [data-title=value], [data-title=shares]")].map(cell => cell.textContent).join(" ")).join("; ")`,
		"BONDS buy 3,000.00 30; STOCKS sell -2,000.00 -20")
	p.want(`$$("#ticket .scroll").filter(table => table.scrollWidth > table.clientWidth).length`, "0")
	expect.Contains(p, p.save("orders.csv"), "STOCKS,8000,-2000")
	p.says("#orders-command", "backtest next", "--holdings mine.csv")
	p.look("6 orders")
}
