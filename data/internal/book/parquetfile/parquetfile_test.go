package parquetfile

import (
	"math"
	"testing"
	"time"

	"github.com/parquet-go/parquet-go/format"
)

// The dates are those of pandas.Period(ordinal=…, freq=…): its last day, or below a day its start.
func TestPeriods(t *testing.T) {
	for _, c := range []struct {
		frequency string
		count     int64
		want      string
	}{
		{"M", 600, "2020-01-31 00:00:00"}, {"M", -11, "1969-02-28 00:00:00"}, {"2M", 600, "2020-02-29 00:00:00"},
		{"Q-DEC", 0, "1970-03-31 00:00:00"}, {"Q-MAR", 0, "1969-06-30 00:00:00"},
		{"Y-JUN", 50, "2020-06-30 00:00:00"}, {"A-DEC", -1, "1969-12-31 00:00:00"},
		{"W-SUN", 1, "1970-01-04 00:00:00"}, {"W-FRI", 1, "1970-01-09 00:00:00"},
		{"B", 2, "1970-01-05 00:00:00"}, {"B", -4, "1969-12-26 00:00:00"}, {"D", 31, "1970-02-01 00:00:00"},
		{"h", 25, "1970-01-02 01:00:00"}, {"min", -1, "1969-12-31 23:59:00"},
	} {
		if got := periodDate(c.frequency)(c.count).Format(time.DateTime); got != c.want {
			t.Errorf("period %d of %s is %s, want %s", c.count, c.frequency, got, c.want)
		}
	}
	if periodDate("Q-XYZ") != nil || periodDate("fortnight") != nil {
		t.Error("an unknown frequency was read")
	}
}

func TestFloat16(t *testing.T) {
	for bits, want := range map[uint16]float64{0x3C00: 1, 0xC000: -2, 0x7BFF: 65504, 0x0001: 0x1p-24, 0x3555: 0.333251953125, 0xFC00: math.Inf(-1)} {
		if got := float16(bits); got != want {
			t.Errorf("%#x is %v, want %v", bits, got, want)
		}
	}
	if !math.IsNaN(float16(0x7E00)) {
		t.Error("0x7E00 is a number")
	}
}

func TestLZ4InHadoopFramesOrBare(t *testing.T) {
	// A block of literals is their count times 16, then themselves.
	const twoBlocks, oneBlock = "\x00\x00\x00\x05" + "\x00\x00\x00\x04\x30abc" + "\x00\x00\x00\x03\x20de", "\x00\x00\x00\x01" + "\x00\x00\x00\x02\x10f"
	for stored, want := range map[string]bool{twoBlocks + oneBlock: true, "\x60abcdef": true, twoBlocks: false, "\x60abc": false, "\xff\xff\xff\xff\xff": false} {
		page := make([]byte, 6)
		if ok := unpackInto(page, []byte(stored), format.Lz4); ok != want || ok && string(page) != "abcdef" {
			t.Errorf("%q unpacks to %q, %v", stored, page, ok)
		}
	}
}
