package get

import "context"

var ecb = Source{
	Name:   "ecb",
	Has:    "The euro's daily exchange rates since 1999. It needs no name.",
	Credit: "European Central Bank",
	Terms:  "https://www.ecb.europa.eu/services/using-our-site/disclaimer/html/index.en.html",

	unnamed: ecbNames, spell: oneOf(ecbNames), fetch: fetchECB, use: useRates,
}

var ecbNames = []string{"eurofxref-hist"}

func fetchECB(ctx context.Context, c *client, name string) ([]byte, error) {
	return c.getZipped(ctx, "https://www.ecb.europa.eu/stats/eurofxref/"+name+".zip")
}

// useRates counts the built-in sample in euros.
func useRates(paths []string) []string {
	return []string{flag("Currency"), "EUR", flag("QuotedIn"), "USD", flag("Rates"), paths[0]}
}
