package kernel

import (
	"sync"

	"github.com/bsm-backtest/backtest/internal/parallel"
)

// Matrix is a view of some values. Entry (i, j) is Data[i·Down + j·Across].
type Matrix struct {
	Data                        []float64
	Rows, Columns, Down, Across int
}

// RowMajor views a matrix that is stored row after row.
func RowMajor(data []float64, rows, columns int) Matrix {
	return Matrix{data[:rows*columns], rows, columns, columns, 1}
}

// T is the transpose.
func (m Matrix) T() Matrix { return Matrix{m.Data, m.Columns, m.Rows, m.Across, m.Down} }

// Part is that many rows and columns, from entry (i, j) on. It may not be empty.
func (m Matrix) Part(i, j, rows, columns int) Matrix {
	return Matrix{m.Data[i*m.Down+j*m.Across:], rows, columns, m.Down, m.Across}
}

// Row is row i of a matrix whose Across is 1.
func (m Matrix) Row(i int) []float64 { return m.Data[i*m.Down:][:m.Columns] }

// A tile of the product stays in registers, a block of a in the second cache, and the depth
// is what lets a strip of b stay in the first.
const (
	tileRows, tileColumns = 4, 12
	blockRows, blockDepth = 96, 256
	// sharedWork is the fewest multiplications worth handing to other cores.
	sharedWork = 1 << 21
)

// Multiply adds alpha·a·b to c, whose Across must be 1, on all cores. The result does not
// depend on their number.
func Multiply(c Matrix, alpha float64, a, b Matrix) { multiply(c, alpha, a, b, false) }

// MultiplyLower is [Multiply] for the lower triangle of c. It leaves the rest alone.
func MultiplyLower(c Matrix, alpha float64, a, b Matrix) { multiply(c, alpha, a, b, true) }

var packs = sync.Pool{New: func() any { return new([]float64) }}

func borrow(n int) *[]float64 {
	buffer, _ := packs.Get().(*[]float64)
	if cap(*buffer) < n {
		*buffer = make([]float64, n)
	}
	*buffer = (*buffer)[:n]
	return buffer
}

func multiply(c Matrix, alpha float64, a, b Matrix, lower bool) {
	if a.Rows != c.Rows || b.Columns != c.Columns || a.Columns != b.Rows || c.Across != 1 {
		panic("kernel: the matrices do not fit")
	}
	each := parallel.Each
	if c.Rows*c.Columns*min(blockDepth, a.Columns) < sharedWork {
		each = func(n int, job func(int)) {
			for i := range n {
				job(i)
			}
		}
	}
	blocks := (c.Rows + blockRows - 1) / blockRows
	for from := 0; from < a.Columns; from += blockDepth {
		depth := min(blockDepth, a.Columns-from)
		right := borrow((c.Columns + tileColumns) * depth)
		each((c.Columns+blockRows-1)/blockRows, func(k int) {
			j := k * blockRows
			pack((*right)[j*depth:], b.T().Part(j, from, min(blockRows, c.Columns-j), depth), tileColumns, 1)
		})
		each(blocks, func(k int) {
			i, left := (blocks-1-k)*blockRows, borrow(blockRows*depth) // the longest rows of a triangle first
			rows := min(blockRows, c.Rows-i)
			pack(*left, a.Part(i, from, rows, depth), tileRows, alpha)
			multiplyBlock(c, i, rows, depth, *left, *right, lower)
			packs.Put(left)
		})
		packs.Put(right)
	}
}

// pack copies m, times alpha, as strips of that many rows, each column after column. Zeros
// fill the last strip.
func pack(dst []float64, m Matrix, height int, alpha float64) {
	for i := 0; i < m.Rows; i += height {
		strip, rows := dst[i*m.Columns:][:height*m.Columns], min(height, m.Rows-i)
		if rows < height {
			clear(strip)
		}
		if rows == tileColumns && m.Down == 1 && alpha == 1 { // each column is one run
			for j := range m.Columns {
				*(*[tileColumns]float64)(strip[j*height:]) = [tileColumns]float64(m.Data[i+j*m.Across:])
			}
			continue
		}
		r := 0
		for ; r+4 <= rows; r += 4 {
			at := (i + r) * m.Down
			for j := r; j < len(strip); j, at = j+height, at+m.Across {
				*(*[4]float64)(strip[j:]) = [4]float64{alpha * m.Data[at], alpha * m.Data[at+m.Down], alpha * m.Data[at+2*m.Down], alpha * m.Data[at+3*m.Down]}
			}
		}
		for ; r < rows; r++ {
			for j := range m.Columns {
				strip[j*height+r] = alpha * m.Data[(i+r)*m.Down+j*m.Across]
			}
		}
	}
}

func multiplyBlock(c Matrix, top, rows, depth int, left, right []float64, lower bool) {
	for j := 0; j < c.Columns && (!lower || j < top+rows); j += tileColumns {
		b := right[j*depth:][:tileColumns*depth]
		for i := top; i < top+rows; i += tileRows {
			a, at := left[(i-top)*depth:][:tileRows*depth], c.Data[i*c.Down+j:]
			height, width := min(tileRows, top+rows-i), min(tileColumns, c.Columns-j)
			whole := height == tileRows && width == tileColumns && (!lower || j+tileColumns <= i+1)
			if whole {
				tile(at[:(tileRows-1)*c.Down+tileColumns], c.Down, a, b)
			} else if !lower || j < i+height {
				var edge [tileRows * tileColumns]float64
				tile(edge[:], tileColumns, a, b)
				for r := range height {
					count := width
					if lower {
						count = max(0, min(width, i+r+1-j))
					}
					axpyGo(at[r*c.Down:], 1, edge[r*tileColumns:][:count])
				}
			}
		}
	}
}

// tile adds the product of two packed strips to rows that are a stride apart.
func tile(c []float64, stride int, a, b []float64) {
	if !tileFast(c, stride, a, b) {
		tileGo(c, stride, a, b)
	}
}
