package parquetfile

import (
	"bytes"
	"encoding/binary"
	"encoding/hex"
	"errors"
	"fmt"
	"math"
	"math/big"
	"strconv"
	"time"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/format"

	"github.com/bsm-backtest/backtest/data/internal/cell"
)

// meaning is what pandas or Arrow say of a column, beyond its Parquet type.
type meaning struct {
	zone *time.Location
	// frequency is that of a pandas period, such as "M" or "Q-DEC".
	frequency string
	duration  bool
}

// writer appends a value that is not null.
type writer func(dst []byte, v parquet.Value) []byte

// valueWriter follows "Parquet Logical Type Definitions".
func valueWriter(t parquet.Type, annotation format.LogicalType, m meaning) (writer, error) {
	if known := t.LogicalType(); known != nil { // the library has read the older annotations too
		annotation = *known
	}
	switch {
	case m.frequency != "" && t.Kind() == parquet.Int64:
		return periodWriter(m.frequency)
	case m.duration: // as text, so that it is no asset
		return func(dst []byte, v parquet.Value) []byte { return fmt.Appendf(dst, "duration %v", v) }, nil
	case t.Kind() == parquet.Int96:
		return momentWriter(int96Time, m.zone), nil
	}
	switch logical := annotation.Value.(type) {
	case *format.DateType:
		return func(dst []byte, v parquet.Value) []byte { return cell.AppendTime(dst, dayOf(int64(v.Int32()))) }, nil
	case *format.TimestampType:
		moment, err := momentIn(logical.Unit)
		if !logical.IsAdjustedToUTC {
			m.zone = nil
		} else if m.zone == nil {
			m.zone = time.UTC
		}
		return momentWriter(moment, m.zone), err
	case *format.TimeType:
		moment, err := momentIn(logical.Unit)
		return func(dst []byte, v parquet.Value) []byte { return moment(v).UTC().AppendFormat(dst, "15:04:05.999999") }, err
	case *format.DecimalType:
		return func(dst []byte, v parquet.Value) []byte { return appendDecimal(dst, v, logical.Scale) }, nil
	case *format.Float16Type:
		return func(dst []byte, v parquet.Value) []byte {
			return cell.AppendFloat(dst, float16(binary.LittleEndian.Uint16(v.ByteArray())), 64)
		}, nil
	case *format.UUIDType:
		return func(dst []byte, v parquet.Value) []byte {
			return hex.AppendEncode(append(dst, "uuid "...), v.ByteArray())
		}, nil
	case *format.IntType:
		if !logical.IsSigned {
			return appendUnsigned, nil
		}
	}
	return appendPlain, nil
}

// dayOf is the day that many after 1 January 1970.
func dayOf(days int64) time.Time { return time.Unix(86400*days, 0).UTC() }

// momentIn reads a count of some unit since the start of 1970.
func momentIn(unit format.TimeUnit) (func(parquet.Value) time.Time, error) {
	switch unit.Value.(type) {
	case *format.MilliSeconds:
		return func(v parquet.Value) time.Time { return time.UnixMilli(v.Int64()) }, nil
	case *format.MicroSeconds:
		return func(v parquet.Value) time.Time { return time.UnixMicro(v.Int64()) }, nil
	case *format.NanoSeconds:
		return func(v parquet.Value) time.Time { return time.Unix(0, v.Int64()) }, nil
	}
	return nil, errors.New("counts time in an unknown unit; save it in microseconds")
}

// int96Time reads the older timestamp: nanoseconds, then the Julian day.
func int96Time(v parquet.Value) time.Time {
	const julianEpoch = 2_440_588
	parts := v.Int96()
	return dayOf(int64(parts[2]) - julianEpoch).Add(time.Duration(int64(parts[1])<<32 | int64(parts[0])))
}

// momentWriter writes times on the clock of a zone, or if that is nil, as they are stored.
func momentWriter(moment func(parquet.Value) time.Time, zone *time.Location) writer {
	if zone == nil {
		return func(dst []byte, v parquet.Value) []byte { return cell.AppendTime(dst, moment(v).UTC()) }
	}
	return func(dst []byte, v parquet.Value) []byte { return cell.AppendZonedTime(dst, moment(v).In(zone)) }
}

// appendDecimal writes a whole number as one, since it may be a date or an id.
func appendDecimal(dst []byte, v parquet.Value, scale int32) []byte {
	const mostBytes = 128 // more is past any float
	var digits string
	switch stored := v.Kind(); {
	case stored == parquet.Int32:
		digits = strconv.Itoa(int(v.Int32()))
	case stored == parquet.Int64:
		digits = strconv.FormatInt(v.Int64(), 10)
	case len(v.ByteArray()) > mostBytes:
		return append(dst, "too large"...)
	default:
		digits = twosComplement(v.ByteArray()).String()
	}
	if scale == 0 {
		return append(dst, digits...)
	}
	value, _ := strconv.ParseFloat(digits+"e"+strconv.Itoa(-int(scale)), 64) // out of range, it is infinite
	return cell.AppendFloat(dst, value, 64)
}

func twosComplement(bigEndian []byte) *big.Int {
	number := new(big.Int).SetBytes(bigEndian)
	if len(bigEndian) > 0 && bigEndian[0] >= 0x80 {
		number.Sub(number, new(big.Int).Lsh(big.NewInt(1), uint(8*len(bigEndian))))
	}
	return number
}

// float16 reads the half precision of IEEE 754: a sign, 5 bits of exponent and 10 of fraction.
func float16(bits uint16) float64 {
	sign, exponent, fraction := 1-2*float64(bits>>15), int(bits>>10&31), float64(bits&1023)
	switch {
	case exponent == 0:
		return sign * math.Ldexp(fraction, -24)
	case exponent < 31:
		return sign * math.Ldexp(1024+fraction, exponent-25)
	case fraction == 0:
		return math.Inf(int(sign))
	}
	return math.NaN()
}

func appendUnsigned(dst []byte, v parquet.Value) []byte {
	if v.Kind() == parquet.Int32 {
		return strconv.AppendUint(dst, uint64(v.Uint32()), 10)
	}
	return strconv.AppendUint(dst, v.Uint64(), 10)
}

func appendPlain(dst []byte, v parquet.Value) []byte {
	switch v.Kind() {
	case parquet.Double:
		return cell.AppendFloat(dst, v.Double(), 64)
	case parquet.Float:
		return cell.AppendFloat(dst, float64(v.Float()), 32)
	case parquet.Int32:
		return strconv.AppendInt(dst, int64(v.Int32()), 10)
	case parquet.Int64:
		return strconv.AppendInt(dst, v.Int64(), 10)
	case parquet.Boolean:
		return strconv.AppendBool(dst, v.Boolean())
	}
	return appendText(dst, v.ByteArray())
}

func appendText(dst, stored []byte) []byte {
	return append(dst, bytes.ToValidUTF8(stored[:min(len(stored), cell.LongestText)], []byte("?"))...)
}
