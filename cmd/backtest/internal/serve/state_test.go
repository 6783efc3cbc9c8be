package serve

import (
	"fmt"
	"path/filepath"
	"testing"

	"github.com/chromedp/chromedp/kb"

	"github.com/bsm-backtest/backtest/internal/testing/expect"
	"github.com/bsm-backtest/backtest/job"
)

// These tests want nothing to change a report but its user.

// answerText is the report's first sentences.
const answerText = `report.querySelector(".answer").textContent`

// fileNames are those in the list, with their uses.
const fileNames = `$$("#file-list li:has(select)")
	.map(li => li.firstChild.title + " " + li.querySelector("select").value)`

// twoFunds opens a tab, and drops a folder of two funds on it.
func twoFunds(t *testing.T) (p tab, c client, dir string) {
	t.Helper()
	c, dir = startServer(t, Options{}), t.TempDir()
	write(t, dir, "funds/BONDS.csv", download(0.001, 0.01))
	write(t, dir, "funds/STOCKS.csv", download(0.007, 0.06))
	p = openPage(t, c.URL(), desktop)
	p.drop(filepath.Join(dir, "funds"))
	p.says("#portfolios", "STOCKS")
	p.reportSays("50% BONDS and 50% STOCKS")
	return p, c, dir
}

// wantOrders waits for the orders to be these.
func (p tab) wantOrders(want string) {
	p.Helper()
	p.until(fmt.Sprintf(`$("#ticket").ariaBusy == "false" && $$("#ticket tr:has(.side)").map(row =>
		row.firstChild.textContent + " " + row.querySelector("[data-title=value]").textContent).
			join("; ") == %q`, want))
}

func TestBackAndReloadAdoptNoFile(t *testing.T) {
	p, _, dir := twoFunds(t)
	before := p.text(answerText)
	p.drop(write(t, dir, "GOLD.csv", download(0.02, 0.1)))
	p.says("#portfolios", "GOLD")
	p.text(`history.back()`)
	p.until(`!$("#setup").innerText.includes("GOLD")`)
	p.reload()
	p.waitFor("fresh")
	p.want(answerText, before)
	p.want(fileNames, "funds/BONDS.csv prices,funds/STOCKS.csv prices")
}

func TestASecondTabChangesNothingInTheFirst(t *testing.T) {
	first, c, dir := twoFunds(t)
	first.drop(write(t, dir, "mine.csv", "asset,value\nSTOCKS,8000\nBONDS,2000\n"))
	first.wantOrders("BONDS 3,000.00; STOCKS -3,000.00")

	second := openPage(t, c.URL(), desktop)
	second.drop(write(t, dir, "mine.csv", "asset,value\nSTOCKS,100\nBONDS,900\n"))
	second.wantOrders("BONDS -400.00; STOCKS 400.00")
	for weight := range mostKeptPages {
		c.answer(job.Spec{Strategies: []string{"ucrp"}, From: "2024-12", Seed: uint64(weight)})
	}
	second.fill("#weight-1-0", "90")
	second.reportSays("90% BONDS")
	second.look("the second tab")

	first.front()
	expect.Contains(t, first.save("orders.csv"), "STOCKS,8000,-3000")
	first.export()
	expect.Contains(t, first.save("summary.csv"), "crp:BONDS=50%,STOCKS=50%")
	expect.Contains(t, first.save("backtest-report.html"), "50% BONDS and 50% STOCKS")
	expect.Contains(t, first.save(archiveName), "backtest-report/wealth.png")
	first.reload()
	first.wantOrders("BONDS 3,000.00; STOCKS -3,000.00")
	first.waitFor("fresh")
	first.look("the first tab")
}

func TestANewTabOpensOnTheLatestState(t *testing.T) {
	p, c, dir := twoFunds(t)
	p.drop(write(t, dir, "GOLD.csv", download(0.02, 0.1)), write(t, dir, "INDEX.csv", download(0.004, 0.03)))
	p.says("#portfolios", "INDEX")
	p.click(`#file-list [aria-label="Remove GOLD.csv"]`)
	p.choose(`[aria-label="Use INDEX.csv as"]`, "Bench")
	p.reportSays("50% BONDS and 50% STOCKS")
	p.fill("#weight-1-0", "30")
	p.reportSays("30% BONDS")
	want := p.text(answerText)

	p = openPage(t, c.origin, desktop) // the address that the first tab shows
	p.want(answerText, want)
	p.want(fileNames, "funds/BONDS.csv prices,funds/STOCKS.csv prices,INDEX.csv benchmark")
}

func TestAFileThatChangesOnTheDiskIsSaidTo(t *testing.T) {
	dir := t.TempDir()
	spec := job.Spec{Files: []string{write(t, dir, "a.csv", doubling)}}
	p := openPage(t, startServer(t, Options{Spec: spec}).URL(), desktop)
	write(t, dir, "a.csv", doubling+"2020-05-31,20,50\n")
	p.fill("#weight-1-0", "7")
	p.says("#notices", "a.csv has changed on the disk")
	p.reportSays("7% A", "to 2020-05-31")
	p.says("#file-list", "to 2020-05-31")
	p.look("a file has changed")
}

func TestADroppedFileReplacesItsNamesakeIfItCanBeRead(t *testing.T) {
	p, _, dir := twoFunds(t)
	p.drop(write(t, dir, "STOCKS.csv", download(0.007, 0.06)+"2024-01-31,90,90,90,90,90,1000\n"))
	p.says("#notices", "has replaced the earlier STOCKS.csv")
	p.says("#file-list", "to 2024-01-31")
	p.reportSays("50% BONDS and 50% STOCKS", "2 assets")
	p.want(fileNames, "funds/BONDS.csv prices,STOCKS.csv prices")

	good := p.text(answerText)
	p.drop(write(t, dir, "STOCKS.csv", "date,A\n2020-01-31,10\n2020-02-29,11,12,13\n2020-03-31,12\n"))
	p.says("#file-list", "Line 3", "The earlier file stays.", "to 2024-01-31")
	p.reload()
	p.waitFor("fresh")
	p.want(answerText, good)
}

func TestTwoAccountsAreAddedUp(t *testing.T) {
	p, _, dir := twoFunds(t)
	p.drop(write(t, dir, "mine.csv", "asset,value\nSTOCKS,8000\n"),
		write(t, dir, "pension.csv", "asset,value\nBONDS,2000\n"))
	p.wantOrders("BONDS 3,000.00; STOCKS -3,000.00")
	p.says("#ticket", "The holdings of mine.csv and pension.csv are added up", "--add-holdings pension.csv")
	p.look("two accounts")
}

func TestACardChangesNoOtherRow(t *testing.T) {
	p := openPage(t, startServer(t, Options{}).URL(), desktop)
	const rows = `[...report.querySelector("#results + *").querySelector("tbody").rows].map(row => row.textContent)`
	before := p.text(rows)
	p.fill("#add-strategy", "trend")
	p.keys(kb.Enter)
	p.reportSays("-s trend")
	p.click(`#portfolios article:last-child [aria-label="Remove this portfolio"]`)
	p.waitFor("fresh")
	p.want(rows, before)

	p.click("#with-best")
	p.fill("#field-fee", "0.1")
	p.reportSays("--fee 0.1%")
	p.want(`$("#with-best").checked`, "false")
	p.want(rows+`.filter(row => /best/i.test(row))`, "")
	p.want(`[...report.querySelectorAll("#chart-wealth .legend > *")].map(key => key.textContent)
		.filter(name => /best/.test(name))`, "")
}

func TestTheReportKeepsItsView(t *testing.T) {
	p := openPage(t, startServer(t, Options{}).URL(), desktop)
	const view = `[report.querySelector("#unzoom").hidden,
		report.querySelector("#chooser select").selectedOptions[0].text,
		report.querySelectorAll("#chart-wealth [aria-pressed=false]").length,
		report.querySelector("#chart-wealth .axes")?.lastChild.previousSibling.textContent]`
	p.text(`[...report.querySelectorAll("#chart-wealth button")].find(key => /Tech/.test(key.textContent)).click()`)
	p.text(`(menu => {
		menu.value = [...menu.options].find(option => option.text == "buy and hold").value;
		menu.dispatchEvent(new Event("change", {bubbles: true}));
	})(
		report.querySelector("#chooser select"))`)
	p.text(`report.querySelector("#chart-wealth .plot").focus()`)
	p.keys(kb.Home + "+")
	chosen := p.text(view)
	expect.Contains(t, chosen, "false,buy and hold,1,20")

	p.fill("#field-fee", "0.1")
	p.reportSays("--fee 0.1%")
	p.want(view, chosen)
	p.fill("#weight-1-0", "7") // which renames the hidden line
	p.reportSays("7% SynthTech")
	p.want(`report.querySelector("#chart-wealth [aria-pressed=false]").textContent`, "7% SynthTech and 93% SynthBond")
	p.reload()
	p.waitFor("fresh")
	p.want(view, chosen)
}

func TestExportGivesEverythingBack(t *testing.T) {
	p, _, dir := twoFunds(t)
	p.click("#with-best")
	p.fill("#weight-1-0", "30")
	p.show("files")
	p.click("#summary-file-1")
	p.fill("#file-1-column", "Close")
	others := []string{
		write(t, dir, "mine.csv", "asset,value\nSTOCKS,8000\n"),
		write(t, dir, "pension.csv", "asset,value\nBONDS,2000\n"),
	}
	p.drop(others...)
	p.wantOrders("BONDS 1,000.00; STOCKS -1,000.00")
	p.click("#field-whole-shares")
	p.export()
	p.says("#where", "in the folder that has the folder funds, mine.csv and pension.csv")
	toml, answer := p.save(tomlName), p.text(answerText)
	expect.Contains(t, toml, "holdings = 'mine.csv'", "add-holdings = ['pension.csv']", "whole-shares = true",
		"column = 'Close'")

	same := func(p tab) {
		p.reportSays("30% BONDS")
		p.want(`$$("#file-list .plain").map(facts => facts.textContent.split(" · ")[0])`, "Adj Close,Close")
		p.want(answerText, answer)
		p.want(`[$("#with-best").checked, $("#field-whole-shares").checked]`, "false,true")
		p.export()
		p.want(`$("#toml").textContent`, toml)
	}
	settings := write(t, dir, tomlName, toml)
	p = openPage(t, startServer(t, Options{}).URL(), desktop)
	p.drop(settings)
	p.says("#file-list", "drop the settings together with their files")
	p.drop(append(others, settings, filepath.Join(dir, "funds"))...)
	p.says("#notices", "The settings are now those of backtest.toml")
	same(p)

	t.Chdir(dir)
	var spec job.Spec
	expect.NoError(t, spec.ReadTOML(tomlName))
	same(openPage(t, startServer(t, Options{Spec: spec}).URL(), desktop))
}
