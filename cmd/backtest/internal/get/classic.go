package get

import (
	"bytes"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/bsm-backtest/backtest/data"
)

var classic = Source{
	Name: "classic",
	Has:  "The six markets of the literature, as daily relatives without dates. Without a name you get all six.",
	Credit: "The OLPS toolbox of Bin Li, Doyen Sahoo and Steven C. H. Hoi. nyse-o was collected by Hal Stern, " +
		"and passed on by Yoram Singer. nyse-n is the copy in Marigold/universal-portfolios.",
	Terms:   "https://github.com/OLPS/OLPS",
	Offered: classicNames(),

	unnamed: classicNames(), spell: oneOf(classicNames()), fetch: fetchClassic,
	use: useClassic,
}

// useClassic runs one market, and makes a study of several. All six go by their folder, if it is not the current one.
func useClassic(paths []string) []string {
	if len(paths) == 1 {
		return paths
	}
	folder := filepath.Dir(paths[0])
	if len(paths) == len(ClassicMarkets) && folder != "." && !strings.HasPrefix(folder, "-") {
		return []string{"study", folder}
	}
	return append([]string{"study"}, paths...)
}

// ClassicMarket is one of the six, at a fixed commit.
type ClassicMarket struct {
	Name            string
	Periods, Assets int
	// Path is on GitHub's server of raw files.
	Path, SHA256 string
}

const (
	olps = "/OLPS/OLPS/9120783cd59a7966b0f78e2b5668030a4378b8af/Data/"
	// The toolbox's own nyse-n is in HDF5, which the reader does not know.
	marigold = "/Marigold/universal-portfolios/deb797be16cb33f1fc9b92db54a2ce5d2f11e2ec/universal/data/"
)

// ClassicMarkets are in the order of the literature's tables.
var ClassicMarkets = []ClassicMarket{
	{"nyse-o", 5651, 36, olps + "nyse-o.mat", "d69006454ac25b3eead931fd7964a15da6f13d3383dea1c652c1cd8a3b3a1b0e"},
	{"nyse-n", 6431, 23, marigold + "nyse_n.csv", "5d93272c7571f85a4285dd805c78729091f7d123d918b4a9af0ba778f2d13e62"},
	{"tse", 1259, 88, olps + "tse.mat", "5e623ef7656ca2ce9d028db7f640913e6f015d60364ccccd3b6f63c8f83857ce"},
	{"sp500", 1276, 25, olps + "sp500.mat", "3026a41802a09833a4abdbffbb318dfa143349709abd3a6277ea4b687054716c"},
	{"msci", 1043, 24, olps + "msci.mat", "889a89f67f8d6ebae56befae7e63fd3ff61ad4b47e9ee53f5f1d8d06b404b128"},
	{"djia", 507, 30, olps + "djia.mat", "4e268f3f35ee133680805f972477ac6021f54c58d372eec78b03ffc8dcde718c"},
}

func classicNames() (names []string) {
	for _, m := range ClassicMarkets {
		names = append(names, m.Name)
	}
	return names
}

func fetchClassic(ctx context.Context, c *client, name string) ([]byte, error) {
	wanted := ClassicMarkets[slices.Index(classicNames(), name)]
	body, err := c.getFile(ctx, "https://raw.githubusercontent.com"+wanted.Path)
	if err != nil {
		return nil, err
	}
	if fmt.Sprintf("%x", sha256.Sum256(body)) != wanted.SHA256 {
		return nil, errors.New("the file's SHA-256 checksum is not that of the published one; " +
			"try again, or from another network")
	}
	options := data.Options{Kind: data.Relatives, Sheet: "data"}
	if path.Ext(wanted.Path) == ".csv" {
		body, options = withFirstPrices(body, wanted.Assets), data.Options{Kind: data.Prices}
	}
	market, err := data.Read(ctx, bytes.NewReader(body), path.Base(wanted.Path), options)
	if err != nil {
		return nil, err
	}
	if market.Periods() != wanted.Periods || len(market.Assets) != wanted.Assets {
		return nil, fmt.Errorf("it was read as %d periods of %d assets, and not %d of %d; look for a newer backtest",
			market.Periods(), len(market.Assets), wanted.Periods, wanted.Assets)
	}
	var file bytes.Buffer
	err = market.Export(&file)
	return file.Bytes(), err
}

// withFirstPrices adds the prices of 1 from which the file starts, but which it does not write. They take the
// place of its header of single letters, so that the assets are named as in the other five.
func withFirstPrices(file []byte, assets int) []byte {
	_, rows, _ := bytes.Cut(file, []byte("\n"))
	return append([]byte("1"+strings.Repeat(",1", assets-1)+"\n"), rows...)
}
