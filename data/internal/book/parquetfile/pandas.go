package parquetfile

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/parquet-go/parquet-go"

	"github.com/bsm-backtest/backtest/data/internal/cell"
	"github.com/bsm-backtest/backtest/internal/text"
)

// The field of an index without a name starts so in pandas, and is called so in Dask.
const (
	unnamedIndex = "__index_level_"
	daskIndex    = "__null_dask_index__"
)

// pandasFrame is the metadata that pandas' guide describes under "Storing pandas DataFrame
// objects in Apache Parquet format".
type pandasFrame struct {
	// Index has, for each level, the name of a field or the description of a range.
	Index   []json.RawMessage `json:"index_columns"`
	Columns []struct {
		Name     string `json:"name"`
		Field    string `json:"field_name"`
		Type     string `json:"numpy_type"`
		Metadata struct {
			Timezone string `json:"timezone"`
		} `json:"metadata"`
	} `json:"columns"`
}

func pandasFrameOf(f *parquet.File) (frame pandasFrame) {
	metadata, _ := f.Lookup("pandas")
	_ = json.Unmarshal([]byte(metadata), &frame) // another writer has none, and a name need not be a string
	return frame
}

// addMeanings adds what the frame says of each field to what Arrow does.
func (p pandasFrame) addMeanings(meanings map[string]meaning) {
	for _, c := range p.Columns {
		field := cmp.Or(c.Field, c.Name)
		m := meanings[field]
		m.zone = cmp.Or(m.zone, zoneNamed(c.Metadata.Timezone))
		m.duration = m.duration || strings.HasPrefix(c.Type, "timedelta")
		if frequency, isPeriod := strings.CutPrefix(c.Type, "period["); isPeriod {
			m.frequency = strings.TrimSuffix(frequency, "]")
		}
		meanings[field] = m
	}
}

// indexFields lists the stored levels of the index.
func (p pandasFrame) indexFields() (fields []string) {
	for _, level := range p.Index {
		var field string
		if json.Unmarshal(level, &field) == nil {
			fields = append(fields, field)
		}
	}
	return fields
}

// nameOf is the name of an index whose field does not give it, or empty.
func (p pandasFrame) nameOf(field string) string {
	for _, c := range p.Columns {
		if c.Field == field && c.Name != field {
			return c.Name
		}
	}
	return ""
}

// rangeIndex is the index of evenly spaced numbers, which only the metadata holds. It is a
// column if it may be dates, such as 1990 to 2020, and not if it only counts the rows.
func (p pandasFrame) rangeIndex(rows int64) (c column, ok bool) {
	var r struct {
		Kind, Name        string
		Start, Stop, Step int64
	}
	if len(p.Index) != 1 || json.Unmarshal(p.Index[0], &r) != nil || r.Kind != "range" || r.Step == 0 {
		return column{}, false
	}
	least, most := min(r.Start, r.Stop), max(r.Start, r.Stop)
	step := max(r.Step, -r.Step)
	fitsRows := (most-least+step-1)/step == rows
	years, calendarDates := least >= 1700 && most <= 2100, least >= 1700_00 && r.Name != ""
	return column{r.Name, r.Name, func(dst []byte, row rowValues) []byte {
		return strconv.AppendInt(dst, r.Start+row.number*r.Step, 10)
	}}, fitsRows && (years || calendarDates)
}

// periodWriter writes pandas' periods, which are stored as a count from the one that holds
// the start of 1970. A period of a day or more stands for its last day.
func periodWriter(frequency string) (writer, error) {
	date := periodDate(frequency)
	if date == nil {
		return nil, fmt.Errorf("has periods of the unknown frequency %s; save them as dates, with to_timestamp", text.Quote(frequency))
	}
	return func(dst []byte, v parquet.Value) []byte {
		if v.Int64() == math.MinInt64 { // NaT
			return dst
		}
		return cell.AppendTime(dst, date(v.Int64()).UTC())
	}, nil
}

var (
	months   = strings.Fields("JAN FEB MAR APR MAY JUN JUL AUG SEP OCT NOV DEC")
	weekdays = strings.Fields("SUN MON TUE WED THU FRI SAT")
	// clockUnits are the frequencies below a day, under their present and their older names.
	clockUnits = map[string]time.Duration{
		"h": time.Hour, "H": time.Hour, "min": time.Minute, "T": time.Minute, "s": time.Second, "S": time.Second,
		"ms": time.Millisecond, "L": time.Millisecond, "us": time.Microsecond, "U": time.Microsecond, "ns": 1, "N": 1,
	}
)

// periodDate reads a frequency such as "M", "2W-FRI" or "Q-MAR": how many units a period
// has, the unit, and the month or the weekday with which it ends. It returns nil for any other.
func periodDate(frequency string) func(count int64) time.Time {
	bare := strings.TrimLeft(frequency, "0123456789")
	units, _ := strconv.ParseInt(cmp.Or(strings.TrimSuffix(frequency, bare), "1"), 10, 64)
	unit, anchor, _ := strings.Cut(bare, "-")
	lastMonth, lastWeekday := int64(slices.Index(months, cmp.Or(anchor, "DEC"))), int64(slices.Index(weekdays, cmp.Or(anchor, "SUN")))
	// monthEnd is the last day of a month, counted from January 1970.
	monthEnd := func(month int64) time.Time { return time.Date(1970, time.Month(month+2), 0, 0, 0, 0, 0, time.UTC) }
	var end func(n int64) time.Time
	switch {
	case (unit == "Y" || unit == "A" || unit == "YE") && lastMonth >= 0:
		end = func(n int64) time.Time { return monthEnd(12*n + lastMonth) }
	case (unit == "Q" || unit == "QE") && lastMonth >= 0: // the fourth quarter ends with the last month
		end = func(n int64) time.Time { return monthEnd(3*(n-3) + lastMonth) }
	case unit == "M" || unit == "ME":
		end = monthEnd
	case unit == "W" && lastWeekday >= 0: // week 0 ends on or after Sunday, 28 December 1969
		end = func(n int64) time.Time { return dayOf(7*n - 4 + lastWeekday) }
	case unit == "B": // 1 January 1970 was three working days after a Monday
		end = func(n int64) time.Time {
			weekday := ((n+3)%5 + 5) % 5
			return dayOf((n+3-weekday)/5*7 + weekday - 3)
		}
	case unit == "D":
		end = dayOf
	case clockUnits[unit] > 0:
		length := clockUnits[unit]
		perDay := int64(24 * time.Hour / length)
		return func(n int64) time.Time { return dayOf(n / perDay).Add(time.Duration(n%perDay) * length) }
	default:
		return nil
	}
	return func(n int64) time.Time { return end(n + units - 1) }
}
