package get

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/bsm-backtest/backtest/internal/text"
)

var french = Source{
	Name:    "french",
	Has:     "Returns of industries and factors, with dividends, some from 1926. Its other names work too.",
	Credit:  "Kenneth R. French's data library",
	Terms:   "https://mba.tuck.dartmouth.edu/pages/faculty/ken.french/data_library.html",
	Offered: frenchNames,

	example: "10_Industry_Portfolios", spell: spellFrench, fetch: fetchFrench, use: useFrench,
}

var frenchNames = []string{
	"10_Industry_Portfolios", "10_Industry_Portfolios_daily",
	"49_Industry_Portfolios", "49_Industry_Portfolios_daily",
	"F-F_Research_Data_Factors", "F-F_Research_Data_Factors_daily",
	"F-F_Research_Data_5_Factors_2x3", "F-F_Research_Data_5_Factors_2x3_daily",
	"F-F_Momentum_Factor", "F-F_Momentum_Factor_daily",
	"Developed_3_Factors", "Developed_3_Factors_Daily",
	"Developed_5_Factors", "Developed_5_Factors_Daily",
}

var frenchName = regexp.MustCompile(`^[A-Za-z0-9][\w-]{0,99}$`)

// spellFrench also takes the name of the archive, as the library's links have it.
func spellFrench(typed string) (string, error) {
	name := strings.TrimSuffix(typed, "_CSV.zip")
	if at := text.Index(frenchNames, name); at >= 0 {
		return frenchNames[at], nil
	}
	if !frenchName.MatchString(name) {
		return "", errors.New("want letters, digits, _ and -, as in 10_Industry_Portfolios")
	}
	return name, nil
}

func fetchFrench(ctx context.Context, c *client, name string) ([]byte, error) {
	content, err := c.getZipped(ctx, "https://mba.tuck.dartmouth.edu/pages/faculty/ken.french/ftp/"+name+"_CSV.zip")
	if errors.Is(err, errNotFound) && !slices.Contains(frenchNames, name) {
		if nearest, ok := text.Nearest(name, frenchNames); ok {
			return nil, fmt.Errorf("%w; did you mean %s?", errNotFound, nearest)
		}
		return nil, fmt.Errorf("%w; backtest get lists some names", errNotFound)
	}
	return content, err
}

// useFrench runs the first file of portfolios. Factors cannot be bought, so they explain the built-in sample.
func useFrench(paths []string) []string {
	for _, path := range paths {
		if !strings.Contains(filepath.Base(path), "Factor") {
			return []string{path}
		}
	}
	return []string{flag("Factors"), paths[0]}
}
