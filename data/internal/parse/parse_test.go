package parse

import (
	"math"
	"strconv"
	"strings"
	"testing"
	"time"
)

func TestNumbers(t *testing.T) {
	for _, c := range []struct {
		cell string
		mark Mark
		want float64
	}{
		{"12.5", Point, 12.5}, {"-.5", Point, -0.5}, {"+1E-3", Point, 0.001}, {"$1,234.50", Point, 1234.5}, {"12,34,567", Point, 1234567},
		{"1'234.5", Point, 1234.5}, {"(2.5%)", Point, -2.5}, {"−3", Point, -3}, {"7-", Point, -7},
		{"105.070", Comma, 105070}, {"1 234,5 €", Comma, 1234.5}, {"R$ 0,58", Comma, 0.58}, {"1,5e2", Comma, 150},
	} {
		if got, percent, ok := Number([]byte(c.cell), c.mark); !ok || got != c.want || percent != strings.Contains(c.cell, "%") {
			t.Errorf("%q with %q: %v, percent %v, ok %v; want %v", c.cell, c.mark, got, percent, ok, c.want)
		}
	}
	for _, cell := range []string{"1,5", "0,123", "1.2.3", "inf", "0x10", "1_000", "--1", "(1", "1e999", "5M", "2024-01-31"} {
		if got, _, ok := Number([]byte(cell), Point); ok {
			t.Errorf("%q was read as %v", cell, got)
		}
	}
}

func resolve(t *testing.T, order Order, cells ...string) (Resolution, string) {
	t.Helper()
	var stamps []Stamp
	for _, cell := range cells {
		stamp, ok := Date([]byte(cell))
		if !ok {
			t.Fatalf("%q is not read as a date", cell)
		}
		stamps = append(stamps, stamp)
	}
	r := Resolve(stamps, order)
	if len(r.Times) == 0 {
		return r, ""
	}
	return r, time.UnixMicro(r.Times[0]).UTC().Format(time.DateTime)
}

func TestDates(t *testing.T) {
	for want, cells := range map[string][]string{
		"2024-03-31 00:00:00": {
			"2024-03-31", "2024/3/31", "31.03.2024", "3/31/2024", "31MAR2024", "31-Mar-24", "March 31st, 2024", "Sun, 31 Mar 2024",
			"31. März 2024", "31 de marzo de 2024", "2024年3月31日", "2024-03", "Mar 2024", "2024Q1", "2024-03-31T00:00:00-05:00",
		},
		"2024-03-31 16:05:00": {"2024-03-31 16:05", "3/31/2024 4:05 PM", "2024-03-31T16:05:00Z", "20240331 160500"},
	} {
		for _, cell := range cells {
			if _, got := resolve(t, "", cell); got != want {
				t.Errorf("%q is %s, want %s", cell, got, want)
			}
		}
	}
	for _, cell := range []string{"2023-02-29", "13/13/2024", "2024-01-31 25:00", "1.234", "Maybe 2024"} {
		if _, ok := Date([]byte(cell)); ok {
			t.Errorf("%q was read as a date", cell)
		}
	}
}

func TestTheColumnSettlesTheOrder(t *testing.T) {
	if _, got := resolve(t, "", "01/02/2024", "13/02/2024"); got != "2024-02-01 00:00:00" {
		t.Errorf("with a 13th below it, 01/02/2024 is %s", got)
	}
	if _, got := resolve(t, "", "12/31/62", "12/31/90", "12/31/19"); got != "1962-12-31 00:00:00" {
		t.Errorf("before the year 19, 12/31/62 is %s", got)
	}
	if r, _ := resolve(t, "", "01/02/2024", "02/01/2024"); !r.Ambiguous {
		t.Error("two dates that swap were not ambiguous")
	}
	if _, got := resolve(t, MDY, "01/02/2024", "02/01/2024"); got != "2024-01-02 00:00:00" {
		t.Errorf("under mdy, 01/02/2024 is %s", got)
	}
	if r, _ := resolve(t, "", "13/01/2024", "01/14/2024"); r.Bad != 1 {
		t.Errorf("the mixed order was found at %d", r.Bad)
	}
}

func TestNumberedDates(t *testing.T) {
	for _, v := range []float64{20240131, 202401, 45322, 1706659200, 1706659200000} {
		stamp, ok := NumberingOf([]float64{v}).Date(v)
		if !ok || Resolve([]Stamp{stamp}, "").Times[0] != time.Date(2024, 1, 31, 0, 0, 0, 0, time.UTC).UnixMicro() {
			t.Errorf("%.0f is %+v", v, stamp)
		}
	}
}

func FuzzNumber(f *testing.F) {
	for _, seed := range []string{"1.5", "-0", "9007199254740993", "1.0000000000000001110", "($1,234.5)", "1e-320", "1 234,5 %"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, cell string) {
		got, _, ok := Number([]byte(cell), Point)
		if ok && (math.IsNaN(got) || math.IsInf(got, 0)) {
			t.Errorf("%q is %v", cell, got)
		}
		want, err := strconv.ParseFloat(cell, 64)
		if plain := err == nil && strings.Trim(cell, "0123456789.+-eE") == ""; plain && (!ok || math.Float64bits(got) != math.Float64bits(want)) {
			t.Errorf("%q is %v, %v; want %v", cell, got, ok, want)
		}
		Evidence([]byte(cell))
	})
}

func FuzzPlainRow(f *testing.F) {
	f.Add("1.5,,-2,1e3")
	f.Add("0.99812345,1.0023456789012345,12345678.5,7")
	f.Fuzz(func(t *testing.T, line string) {
		cells := strings.Split(line, ",")
		got := make([]float64, len(cells))
		if !PlainRow(got, []byte(line), ',', '.') {
			return
		}
		for i, cell := range cells {
			want, err := strconv.ParseFloat(cell, 64)
			if cell == "" && !math.IsNaN(got[i]) || cell != "" && (err != nil || math.Float64bits(got[i]) != math.Float64bits(want)) {
				t.Errorf("%q is %v; want %v, %v", cell, got[i], want, err)
			}
		}
	})
}

func FuzzDate(f *testing.F) {
	for _, seed := range []string{"2024-01-31", "1/2/03 4:05:06.7 pm", "31JAN2007", "Q1 2024", "Jan 99"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, cell string) {
		if _, ok := Date([]byte(cell)); ok {
			_, written := resolve(t, "", cell)
			if _, again := resolve(t, "", written); again != written {
				t.Errorf("%q is %s, which reads as %s", cell, written, again)
			}
		}
	})
}

func FuzzFormat(f *testing.F) {
	f.Add("%d %b %y", "31 Jan 24 09:30")
	f.Add("yyyy.mm", "1871.10")
	f.Add("%Y:%j", "2024:366")
	f.Fuzz(func(t *testing.T, spelling, cell string) {
		format, err := NewFormat(spelling)
		if err != nil {
			return
		}
		if stamp, ok := format.Date([]byte(cell)); ok {
			if year := time.UnixMicro(Resolve([]Stamp{stamp}, "").Times[0]).Year(); year < 1000 || year > 3000 {
				t.Errorf("%q as %q is in the year %d", cell, format, year)
			}
		}
	})
}
