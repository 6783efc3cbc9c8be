package serve

import (
	"fmt"
	"math"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp/kb"

	"github.com/bsm-backtest/backtest/internal/testing/expect"
	"github.com/bsm-backtest/backtest/job"
)

// pick adds an asset or a portfolio to a card.
func (p tab) pick(card, words string) {
	p.Helper()
	p.fill("#asset-"+card, words)
	p.keys(kb.Enter)
}

func TestBlendsGlidesAndModifiers(t *testing.T) {
	spec := job.Spec{Files: []string{write(t, t.TempDir(), "a.csv", doubling)}}
	p := openPage(t, startServer(t, Options{Spec: spec}).URL(), desktop)
	p.fill("#add-strategy", "blend")
	p.keys(kb.Enter)
	p.pick("2", "50% A")
	p.pick("2", "cash")
	p.click("#up-2")
	// A quarter in A makes 1.25 × 0.875 × 1.25.
	p.reportSays("turned 1 into 1.367")
	p.show("orders")
	p.says("#ticket", "25.00%")
	p.show("report")

	p.fill("#add-strategy", "glide")
	p.keys(kb.Enter)
	p.pick("3", "A")
	p.pick("3", "B")
	p.fill("#weight-3-0", "90")
	p.fill("#last-3-0", "30")
	p.fill("#add-strategy", "momentum")
	p.keys(kb.Enter)
	p.click("#open-4")
	p.fill("#option-4-charge", "1")
	p.choose("#option-4-safe", "B")
	p.fill("#option-4-assets", "A")
	p.keys(kb.Enter)
	p.waitFor("fresh")
	p.look("a blend, a glide and modifiers")
	p.export()
	toml := p.save(tomlName)
	expect.Contains(t, toml, "'blend:50% A, 50% B=50%,cash=50%'", "'glide:A=90%..30%,B=10%..70%,years=30'",
		"'momentum:charge=1%,safe=B,assets=A'")

	p.keys(kb.Escape)
	p.drop(write(t, t.TempDir(), tomlName, toml))
	p.says("#notices", "The settings are now")
	p.export()
	p.want(`$("#toml").textContent`, toml)
}

func TestLimitsFactorsEpisodesAndAnAccount(t *testing.T) {
	p, _, dir := twoFunds(t)
	factors, account := "Date,Mkt-RF,SMB,RF\n", "Date,Balance,Deposit\n"
	for month := range 61 {
		date, k := time.Date(2019, time.Month(1+month), 0, 0, 0, 0, 0, time.UTC).Format(time.DateOnly), float64(month)
		factors += fmt.Sprintf("%s,%.2f,%.2f,0.1\n", date, 4*math.Sin(k*2), 2*math.Cos(k*5))
		account += fmt.Sprintf("%s,%d,100\n", date, 1000+100*month) // it grows by its deposits alone
	}
	p.drop(write(t, dir, "french.csv", factors), write(t, dir, "record.csv", account))
	p.says("#portfolios", "The balances and payments in record.csv")
	p.want(fileNames, "funds/BONDS.csv prices,funds/STOCKS.csv prices,french.csv factors,record.csv account")
	p.click("#summary-limits")
	p.fill("#field-limit", "STOCKS=..12,5%")
	p.click("#summary-judging")
	p.fill("#field-episode", "Spring=2020-02-29..2020-05-31")
	p.reportSays("My account", "SMB", "Spring", "12.5%")
	p.says("#figures-2", "0.0% a year")
	p.look("an account")
}

func TestTheChartsAreExportedInAStyle(t *testing.T) {
	p, _, _ := twoFunds(t)
	p.export()
	p.click("#summary-charts")
	p.choose("#field-style", "For a paper")
	p.fill("#field-size", "big")
	p.says("#problem-field-size", "Want")
	p.fill("#field-size", "9x6cm")
	p.click("#field-format-pdf")
	p.click("#field-format-csv")
	p.click("#field-charts-wealth")
	p.says("#command", "--style paper", "--size 9x6cm", "--format pdf", "--charts wealth")
	p.look("the charts' style")
	archive := p.save(archiveName)
	expect.Contains(t, archive, "/wealth.pdf", "/wealth.chart.csv")
	if strings.Contains(archive, "regret.pdf") || strings.Contains(archive, "wealth.png") {
		t.Error("the archive has a chart that was not asked for")
	}
}

func TestTheChartsFollowTheChosenRowAndItsCard(t *testing.T) {
	spec := job.Spec{
		Strategies: []string{"crp:SynthBond=30%,SynthTech=70%", "ucrp"},
		Start:      "123456789012", Withdraw: []string{"4%/year"}, Horizon: 5, Paths: 100,
	}
	p := openPage(t, startServer(t, Options{Spec: spec}).URL(), screen{1280, "light"})
	p.want(`[...report.querySelectorAll(".headlines strong")]
		.filter(figure => figure.scrollWidth > figure.clientWidth).length`, "0")
	p.want(`[...report.querySelectorAll("#chart-weights .legend button")].map(key => key.textContent)`,
		"SynthTech,SynthBond")
	p.want(`getComputedStyle(report.querySelector("#chart-weights .legend path")).stroke`,
		p.text(`getComputedStyle($("#portfolios li:last-child .dot")).backgroundColor`))

	const titles = `["starts", "futures"]
		.map(name => report.querySelector("#chart-" + name + " figure:not([hidden]) h3").textContent)`
	p.text(`(menu => { menu.value = 1; menu.onchange(); })(report.querySelector("#chooser select"))`)
	p.want(titles, "The plan with equal weights, from every start,The plan with equal weights, in 100 drawn futures")
}

func TestOnAPhoneAChartsValuesStandBesideIt(t *testing.T) {
	p := openPage(t, startServer(t, Options{}).URL(), screen{390, "light"})
	p.text(`report.querySelector("#chart-wealth .plot").scrollIntoView({block: "center"})`)
	p.text(`report.querySelector("#chart-wealth .plot").focus({focusVisible: true})`)
	p.keys(kb.ArrowLeft)
	p.want(`((tip, plot) => tip.height > 0 && (tip.top >= plot.bottom || tip.bottom <= plot.top))(
		...["#tip", "#chart-wealth .plot"].map(part => report.querySelector(part).getBoundingClientRect()))`, "true")
	p.look("values on a phone")
}
