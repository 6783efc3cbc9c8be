package parquetfile

import (
	"encoding/base64"
	"encoding/binary"
	"encoding/json"
	"strings"
	"time"
	_ "time/tzdata" // for the zones that a file names, on any machine

	"github.com/parquet-go/parquet-go"
)

// This file reads the Arrow schema that pyarrow, polars and R store beside Parquet's own, which
// has no time zones. It is a FlatBuffers message, laid out by Arrow's Message.fbs and Schema.fbs.

// The slots that are read, each named by its table.
const (
	messageHeader = 2
	schemaFields  = 1
	fieldName     = 0
	fieldTypeKind = 2
	fieldType     = 3
	fieldMetadata = 6
	pairKey       = 0
	pairValue     = 1
	timestampZone = 1
)

// Two members of the union Type.
const (
	timestampKind = 10
	durationKind  = 18
)

// arrowMeanings returns what the schema says of each field. A missing or damaged one says nothing.
func arrowMeanings(f *parquet.File) map[string]meaning {
	encoded, _ := f.Lookup("ARROW:schema")
	message, _ := base64.StdEncoding.DecodeString(encoded)
	// The message follows its length, and since Arrow 0.15 a marker before that.
	buffer := flatBuffer(strings.TrimPrefix(string(message), "\xff\xff\xff\xff"))
	buffer = buffer[min(4, len(buffer)):]

	meanings := map[string]meaning{}
	schema := buffer.child(buffer.uint32(0), messageHeader)
	for _, field := range buffer.children(schema, schemaFields, len(f.Metadata().Schema)) {
		var m meaning
		switch buffer.byte(field, fieldTypeKind) {
		case timestampKind:
			m.zone = zoneNamed(buffer.text(buffer.child(field, fieldType), timestampZone))
		case durationKind:
			m.duration = true
		}
		m.frequency = periodFrequency(buffer, field)
		meanings[buffer.text(field, fieldName)] = m
	}
	return meanings
}

// periodFrequency is that of a field of the extension type pandas.period, or empty.
func periodFrequency(buffer flatBuffer, field int) string {
	const mostPairs = 16
	var period struct{ Freq string }
	isPeriod := false
	for _, pair := range buffer.children(field, fieldMetadata, mostPairs) {
		switch value := buffer.text(pair, pairValue); buffer.text(pair, pairKey) {
		case "ARROW:extension:name":
			isPeriod = value == "pandas.period"
		case "ARROW:extension:metadata":
			_ = json.Unmarshal([]byte(value[:min(len(value), 256)]), &period) // another type's need not be JSON
		}
	}
	if !isPeriod {
		return ""
	}
	return period.Freq
}

// zoneNamed reads a name such as Europe/London, or an offset such as +05:30. It returns nil for any other.
func zoneNamed(name string) *time.Location {
	for _, layout := range []string{"-07:00", "-0700", "-07", "UTC-07:00"} {
		if written, err := time.Parse(layout, name); err == nil {
			_, seconds := written.Zone()
			return time.FixedZone("", seconds)
		}
	}
	zone, err := time.LoadLocation(strings.TrimPrefix(name, "dateutil/"))
	if err != nil || name == "" || zone == time.Local {
		return nil
	}
	return zone
}

// flatBuffer reads tables by their places. Place 0, and any outside the buffer, is an absent value.
type flatBuffer string

func (b flatBuffer) bytes(at, n int) string {
	if at < 0 || n < 0 || at > len(b)-n {
		return ""
	}
	return string(b[at : at+n])
}

// number reads an unsigned number of up to 4 bytes.
func (b flatBuffer) number(at, size int) uint32 {
	var stored [4]byte
	copy(stored[:], b.bytes(at, size))
	return binary.LittleEndian.Uint32(stored[:])
}

func (b flatBuffer) uint32(at int) int { return int(b.number(at, 4)) }

// slot is the place of a table's value.
func (b flatBuffer) slot(table, slot int) int {
	vtable := table - int(int32(b.number(table, 4)))
	entry := 4 + 2*slot
	if table == 0 || entry >= int(b.number(vtable, 2)) || b.number(vtable+entry, 2) == 0 {
		return 0
	}
	return table + int(b.number(vtable+entry, 2))
}

func (b flatBuffer) byte(table, slot int) byte {
	if at := b.slot(table, slot); at > 0 {
		return byte(b.number(at, 1))
	}
	return 0
}

// child is the place of the table, vector or string to which a slot refers.
func (b flatBuffer) child(table, slot int) int {
	if at := b.slot(table, slot); at > 0 {
		return at + b.uint32(at)
	}
	return 0
}

func (b flatBuffer) text(table, slot int) string {
	if at := b.child(table, slot); at > 0 {
		return b.bytes(at+4, b.uint32(at))
	}
	return ""
}

// children are the places of the first tables in a vector.
func (b flatBuffer) children(table, slot, most int) (tables []int) {
	vector := b.child(table, slot)
	for i := 0; vector > 0 && i < min(most, b.uint32(vector)); i++ {
		at := vector + 4 + 4*i
		tables = append(tables, at+b.uint32(at))
	}
	return tables
}
