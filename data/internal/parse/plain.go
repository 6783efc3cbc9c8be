package parse

import (
	"encoding/binary"
	"math"
	"math/bits"
	"strconv"
)

// maxDigits is how many decimal digits always fit in 64 bits.
const maxDigits = 19

var (
	powers      [maxDigits + 1]uint64
	floatPowers [maxDigits + 1]float64
)

func init() {
	for i, p := 0, uint64(1); i <= maxDigits; i, p = i+1, p*10 {
		powers[i], floatPowers[i] = p, float64(p)
	}
}

// PlainRow is the fast path for a line of exactly len(dst) cells, each empty (NaN)
// or a plain number such as -12.5 or 1e-3. Values equal strconv.ParseFloat's to the
// bit. It returns false, having written rubbish, for any other line.
func PlainRow(dst []float64, line []byte, separator, point byte) bool {
	at := 0
	for i := range dst {
		if at > len(line) {
			return false
		}
		if at == len(line) || line[at] == separator {
			dst[i] = math.NaN()
			at++
			continue
		}
		start := at
		negative := line[at] == '-'
		if negative {
			at++
		}
		mantissa, first := uint64(0), at
		for ; at < len(line) && line[at]-'0' <= 9; at++ {
			mantissa = mantissa*10 + uint64(line[at]-'0')
		}
		digits, decimals := at-first, 0
		if at < len(line) && line[at] == point {
			at++
			first = at
			for ; at+4 <= len(line); at += 4 {
				value, ok := fourDigits(binary.LittleEndian.Uint32(line[at:]))
				if !ok {
					break
				}
				mantissa = mantissa*10_000 + uint64(value)
			}
			for ; at < len(line) && line[at]-'0' <= 9; at++ {
				mantissa = mantissa*10 + uint64(line[at]-'0')
			}
			decimals = at - first
			digits += decimals
		}

		var v float64
		switch {
		case digits == 0:
			return false
		case digits > maxDigits || at < len(line) && line[at] != separator:
			var ok bool
			dst[i], at, ok = slowCell(line, start, separator, point)
			if !ok {
				return false
			}
			continue
		case mantissa < 1<<53: // both operands are exact, so the quotient is rounded once
			v = float64(int64(mantissa)) / floatPowers[decimals]
		default:
			v = quotient(mantissa, powers[decimals])
		}
		if negative {
			v = -v
		}
		dst[i] = v
		at++
	}
	return at == len(line)+1
}

// fourDigits reads four bytes at once, if all are digits.
func fourDigits(word uint32) (value uint32, ok bool) {
	word ^= 0x30303030
	ok = (word+0x76767676|word)&0x80808080 == 0 // no byte is above 9
	pairs := (word * (10<<8 + 1) >> 8) & 0x00FF00FF
	return pairs * (100<<16 + 1) >> 16, ok
}

// quotient is a/b rounded to nearest, by exact integer division.
func quotient(a, b uint64) float64 {
	shiftA, shiftB := bits.LeadingZeros64(a), bits.LeadingZeros64(b)
	a, b = a<<shiftA, b<<shiftB
	q, remainder := bits.Div64(a>>2, a<<62, b) // 62 or 63 bits
	if remainder != 0 {
		q |= 1 // below the rounding position, so it only breaks ties
	}
	return float64(int64(q)) * math.Float64frombits(uint64(1023-62+shiftB-shiftA)<<52)
}

// slowCell reads a cell with an exponent or many digits, and returns where the next starts.
func slowCell(line []byte, start int, separator, point byte) (v float64, next int, ok bool) {
	end := start
	for ; end < len(line) && line[end] != separator; end++ {
		if b := line[end]; b-'0' > 9 && b != '-' && b != '+' && b|0x20 != 'e' && (b != '.' || point != '.') {
			return 0, 0, false
		}
	}
	v, err := strconv.ParseFloat(string(line[start:end]), 64)
	return v, end + 1, err == nil
}
