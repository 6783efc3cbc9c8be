package book

import (
	"testing"
	"time"
)

func TestNumberFormats(t *testing.T) {
	for want, codes := range map[numberFormat][]string{
		{}:                   {"General", "0.00", "0.00E+00", "@", "", `0.0 "days"`, `#,##0.00\ _€`, "[Red]0.0;0.0%", "[$-409]0", "0.0_%", "# ?/?", `"updated" 0`},
		{style: percent}:     {"0%", `"a;b" 0.0%`, `[Blue]\+0.0%;[Red]\-0.0%`},
		{style: percentSign}: {`0.00"%"`, `0.00\%`, `General" %"`},
		{style: date}:        {"yyyy", "mmm", "d/m", "DD.MM.YYYY", `yyyy"年"m"月"`, `[$-F800]dddd\,\ mmmm\ dd`, `"as of; "d-mmm;@`, "yyyy-mm-dd hh:mm:ss.000"},
		{style: timeOfDay}:   {"h:mm AM/PM", "mm:ss.0"},
		{style: elapsed}:     {"[h]:mm"},
		{currency: "$"}:      {"$0.00", `\$#,##0`, `_("$"* #,##0.00_);_("$"* \(#,##0.00\)`, "[$$-409]0"},
		{currency: "€"}:      {`#,##0.00\ [$€-407]`, `0.00\ "€"`, "[$€-x-euro2] 0"},
		{currency: "USD"}:    {"[$USD] 0.00", `0.00\ \U\S\D`, "0.00 USD"},
		{currency: "kr"}:     {`0.00 "kr."`},
		{currency: "R$"}:     {`"R$"\ 0.00`},
	} {
		for _, code := range codes {
			if got := parseFormat(code); got != want {
				t.Errorf("%s is %+v, want %+v", code, got, want)
			}
		}
	}
}

func TestEarlySerials(t *testing.T) {
	for _, c := range []struct {
		system dateSystem
		serial float64
		want   string
	}{
		{excel1900, 1, "1900-01-01"}, {excel1900, 59, "1900-02-28"}, {excel1900, 61, "1900-03-01"}, {excel1900, -29, "1899-12-01"},
		{libreOffice1900, 2, "1900-01-01"}, {xlsxWriter1900, -30, "1899-12-01"}, {excel1904, -1, "1903-12-31"},
	} {
		if got := c.system.moment(c.serial).Format(time.DateOnly); got != c.want {
			t.Errorf("day %v of system %d is %s, want %s", c.serial, c.system, got, c.want)
		}
	}
}
