package gettest

import (
	"os"
	"testing"

	"github.com/bsm-backtest/backtest/cmd/backtest/internal/get"
	"github.com/bsm-backtest/backtest/internal/outdir"
	"github.com/bsm-backtest/backtest/internal/testing/expect"
)

// Open sends nothing, so this is safe even if it fails.
func TestKeepLocal(t *testing.T) {
	for _, address := range []string{"", "https://mirror.example"} {
		t.Setenv(get.MirrorVariable, address)
		KeepLocal()
		_, err := get.Sources[0].Open(get.Options{})
		expect.Error(t, err, get.MirrorVariable)
	}
	Use(t)
	before := os.Getenv(get.MirrorVariable)
	if KeepLocal(); os.Getenv(get.MirrorVariable) != before {
		t.Error("the test's own server was refused")
	}
}

func TestEveryNameThatIsOfferedCanBeSaved(t *testing.T) {
	Use(t)
	for _, s := range get.Sources {
		d, err := s.Open(get.Options{Folder: outdir.Downloads{Dir: t.TempDir()}, Progress: func(string, int, int) {}})
		expect.NoError(t, err)
		for _, name := range s.Offered {
			_, err := d.Save(t.Context(), name)
			expect.NoError(t, err)
		}
	}
}
