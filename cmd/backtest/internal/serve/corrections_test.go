package serve

import (
	"fmt"
	"strings"
	"testing"

	"github.com/chromedp/chromedp/kb"

	"github.com/bsm-backtest/backtest/job"
)

func TestACorrectionIsOfOneFile(t *testing.T) {
	p, _, dir := twoFunds(t)
	p.drop(write(t, dir, "gains.csv", monthly("Gain", "1")))
	p.says("#file-list", "gains.csv")
	p.waitFor("fresh")
	p.show("files")
	p.click("#summary-file-2")
	p.choose("#file-2-kind", "Percent")
	p.fill("#file-2-name", "Savings")
	p.says("#portfolios", "Savings")
	p.waitFor("fresh")
	p.want(`$$(".reading dl").map(facts => /Kind(\w+)/.exec(facts.textContent)[1])`, "Prices,Prices,Percent")
	p.want(`report.querySelector("#input + *").textContent.match(/as it was set/g).length`, "1")
	p.look("a correction")

	p.fill("#file-2-header-row", "x")
	p.says(".field:has(#file-2-header-row)", "Want")
	p.waitFor("stale")
	p.wantOnce(p.text(`$("#problem-file-2-header-row").textContent`))
}

func TestDoingWhatAnErrorSaysMakesAFileReadable(t *testing.T) {
	oil := "Date,Oil,Gold\n"
	for month := range 36 {
		oil += fmt.Sprintf("%d-%02d-15,%d,%d\n", 2018+month/12, 1+month%12, 40+month, 50+month)
	}
	oil = strings.Replace(oil, "2020-04-15,67", "2020-04-15,-37", 1)
	p := openPage(t, startServer(t, Options{}).URL(), desktop)
	p.drop(write(t, t.TempDir(), "oil.csv", oil))
	p.says("#file-list", "leave it out with “From”, “To” or “Only these assets”", "2020-04-15,-37,77",
		"It is left out.")
	p.look("oil is refused")
	p.fill("#field-from", "2020-06")
	p.says("#portfolios", "Oil")
	p.fill("#weight-1-0", "100")
	p.reportSays("turned 1 into 1.103") // from 68 in May to 75

	p.fill("#field-from", "")
	p.waitFor("stale")
	p.click(`#portfolios [aria-label="Remove Oil"]`)
	p.show("files")
	p.fill("#field-assets", "Gold")
	p.keys(kb.Enter)
	p.reportSays("turned 1 into 1.700") // from 50 to 85
}

func TestThePickerOffersAColumnThatWasLeftOut(t *testing.T) {
	path := write(t, t.TempDir(), "a.csv",
		"Date,Oak,Elm,DGS10\n2020-01-31,50,20,2\n2020-02-29,51,21,1.5\n2020-03-31,52,20,1\n")
	p := openPage(t, startServer(t, Options{Spec: job.Spec{Files: []string{path}}}).URL(), desktop)
	p.show("files")
	p.fill("#field-assets", "DGS")
	p.keys(kb.Enter)
	p.says("#portfolios", "DGS10")
	p.reportSays("--assets DGS10")
}

func TestTypedWeightsStartWithTheDatesThatTheirAssetsShare(t *testing.T) {
	const late = "Date,Oak,Elm\n2024-01-02,25,\n2024-01-03,50,\n2024-01-04,50,20\n" +
		"2024-01-05,100,20\n2024-01-08,100,20\n"
	p := openPage(t, startServer(t, Options{}).URL(), desktop)
	p.drop(write(t, t.TempDir(), "late.csv", late))
	p.says("#uneven-dates", "keeps to the dates that the assets in your weights share")
	p.reportSays("turned 1 into 1.500", "--missing held")

	p.fill("#field-to", "2024-01-03")
	p.says("#problem-1", "Elm has no prices between “From” and “To”.")
}

func TestFromAndToCountThePeriodsOfUndatedData(t *testing.T) {
	path := write(t, t.TempDir(), "a.csv", "A,B\n2,1\n0.5,1\n2,1\n3,1\n0.5,1\n")
	spec := job.Spec{Files: []string{path}, Kind: "relatives", Strategies: []string{"A"}}
	p := openPage(t, startServer(t, Options{Spec: spec}).URL(), desktop)
	p.want(`[$("#field-from").placeholder, $("#field-to").placeholder]`, "period 1,period 5")
	p.fill("#field-from", "3")
	p.fill("#field-to", "4")
	p.reportSays("turned 1 into 6.000", "--kind relatives")
}

func TestAnErrorIsBesideItsFieldOnce(t *testing.T) {
	p, _, _ := twoFunds(t)
	p.click("#open-1")
	for _, c := range []struct{ field, typed, want string }{
		{"field-to", "1900", "No period ends between “From” and “To”; the dates run from 2018-12-31 to 2023-12-31."},
		{"terms-1-delay", "x", "Want a whole number of periods, 0 or more."},
		{"terms-1-fee", "much", "Want a fee from 0"},
		{"option-1-leverage", "0", "Want a multiple"},
		{"option-1-vol", "1,2,3", "Want one value."},
		{"option-1-vol-window", "1y", "Needs a volatility to aim at; add one."},
	} {
		p.fill("#"+c.field, c.typed)
		p.says("#problem-"+c.field, c.want)
		p.waitFor("stale")
		p.wantOnce(c.want)
		p.want(`$$("[aria-invalid]").map(input => input.id)`, c.field)
		p.fill("#"+c.field, "")
		p.waitFor("fresh")
	}
}

func TestNumbersAreReadAsPeopleTypeThem(t *testing.T) {
	p, _, _ := twoFunds(t)
	p.want(`import("/numbers.js").then(({ plainNumber }) => [
		...["1,5", "0,125", "1 000 000", "1.000.000", "1.000,5", "1,000.5", "1'000", "−2,5 %", "1,500",
			"5%,25%"].map(s => plainNumber(s)),
		...["1,500", "0,125", "1,5k", "10.000"].map(s => plainNumber(s, true)),
	].join(" "))`, "1.5 0.125 1000000 1000000 1000.5 1000.5 1000 -2.5% 1.500 5%,25% 1500 0.125 1.5k 10.000")

	p.click("#open-1")
	p.fill("#option-1-leverage", "1,5")
	p.fill("#field-fee", "0,1")
	p.click("#summary-plan")
	p.fill("#field-start", "1 000 000")
	p.fill("#field-deposit", "500/quarter")
	p.fill("#field-withdraw", "4")
	p.reportSays("leverage=1.5", "--fee 0.1%", "--start 1000000", "--deposit 500/quarter", "--withdraw 4%/year")
	p.want(`[$("#field-deposit").value, $("#field-deposit-unit").value, $("#field-withdraw-measure").value]`,
		"500,quarter,%")
	p.look("payments")
	p.choose("#field-withdraw-measure", "in money")
	p.reportSays("--withdraw 4/year")
}
