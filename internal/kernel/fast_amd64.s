//go:build !noasm

#include "textflag.h"

// ONES fills a vector with 1.0.
#define ONES(X, Y) \
	MOVQ         $0x3FF0000000000000, AX \
	VMOVQ        AX, X                   \
	VBROADCASTSD X, Y

// FOUR_DOTS leaves in Y0 the products of x (SI) with the four rows from R8, and
// their addresses in R8..R11. DX is a row's bytes, BX the bytes in whole vectors,
// and Y13 the mask of the rest.
#define FOUR_DOTS \
	LEAQ        (R8)(DX*1), R9       \
	LEAQ        (R8)(DX*2), R10      \
	LEAQ        (R9)(DX*2), R11      \
	VXORPD      Y0, Y0, Y0           \
	VXORPD      Y1, Y1, Y1           \
	VXORPD      Y2, Y2, Y2           \
	VXORPD      Y3, Y3, Y3           \
	XORQ        AX, AX               \
	TESTQ       BX, BX               \
	JZ          dotTail              \
dotLoop:                                 \
	VMOVUPD     (SI)(AX*1), Y4       \
	VFMADD231PD (R8)(AX*1), Y4, Y0   \
	VFMADD231PD (R9)(AX*1), Y4, Y1   \
	VFMADD231PD (R10)(AX*1), Y4, Y2  \
	VFMADD231PD (R11)(AX*1), Y4, Y3  \
	ADDQ        $32, AX              \
	CMPQ        AX, BX               \
	JLT         dotLoop              \
dotTail:                                 \
	CMPQ        AX, DX               \
	JEQ         dotSum               \
	VMASKMOVPD  (SI)(AX*1), Y13, Y4  \
	VMASKMOVPD  (R8)(AX*1), Y13, Y5  \
	VMASKMOVPD  (R9)(AX*1), Y13, Y6  \
	VMASKMOVPD  (R10)(AX*1), Y13, Y7 \
	VMASKMOVPD  (R11)(AX*1), Y13, Y8 \
	VFMADD231PD Y5, Y4, Y0           \
	VFMADD231PD Y6, Y4, Y1           \
	VFMADD231PD Y7, Y4, Y2           \
	VFMADD231PD Y8, Y4, Y3           \
dotSum:                                  \
	VHADDPD     Y1, Y0, Y0           \
	VHADDPD     Y3, Y2, Y2           \
	VPERM2F128  $0x21, Y2, Y0, Y1    \
	VBLENDPD    $0x0C, Y2, Y0, Y0    \
	VADDPD      Y1, Y0, Y0

// func rowsAVX2(grad, w, c, x *float64, n, rows int, mask *int64)
TEXT ·rowsAVX2(SB), NOSPLIT, $0-56
	MOVQ    grad+0(FP), DI
	MOVQ    w+8(FP), R12
	MOVQ    c+16(FP), R8
	MOVQ    x+24(FP), SI
	MOVQ    n+32(FP), DX
	MOVQ    rows+40(FP), CX
	MOVQ    mask+48(FP), AX
	VMOVDQU (AX), Y13
	ONES(X14, Y14)
	SHLQ    $3, DX
	MOVQ    DX, BX
	ANDQ    $-32, BX

next:
	FOUR_DOTS
	VMOVUPD Y0, (R12)
	VDIVPD  Y0, Y14, Y3
	VPERMPD $0x00, Y3, Y0
	VPERMPD $0x55, Y3, Y1
	VPERMPD $0xAA, Y3, Y2
	VPERMPD $0xFF, Y3, Y3
	LEAQ    (R8)(DX*8), R13 // the four rows after next, fetched while these are in cache
	XORQ    AX, AX
	TESTQ   BX, BX
	JZ      tail

add:
	PREFETCHT0  (R13)(AX*4)
	PREFETCHT0  64(R13)(AX*4)
	VMULPD      (R8)(AX*1), Y0, Y4
	VFMADD231PD (R9)(AX*1), Y1, Y4
	VFMADD231PD (R10)(AX*1), Y2, Y4
	VFMADD231PD (R11)(AX*1), Y3, Y4
	VADDPD      (DI)(AX*1), Y4, Y4
	VMOVUPD     Y4, (DI)(AX*1)
	ADDQ        $32, AX
	CMPQ        AX, BX
	JLT         add

tail:
	CMPQ        AX, DX
	JEQ         advance
	VMULSD      (R8)(AX*1), X0, X4
	VFMADD231SD (R9)(AX*1), X1, X4
	VFMADD231SD (R10)(AX*1), X2, X4
	VFMADD231SD (R11)(AX*1), X3, X4
	VADDSD      (DI)(AX*1), X4, X4
	VMOVSD      X4, (DI)(AX*1)
	ADDQ        $8, AX
	JMP         tail

advance:
	LEAQ (R8)(DX*4), R8
	ADDQ $32, R12
	SUBQ $4, CX
	JNZ  next
	VZEROUPPER
	RET

// func matVecAVX2(dst, c, x *float64, n, rows int, mask *int64)
TEXT ·matVecAVX2(SB), NOSPLIT, $0-48
	MOVQ    dst+0(FP), R12
	MOVQ    c+8(FP), R8
	MOVQ    x+16(FP), SI
	MOVQ    n+24(FP), DX
	MOVQ    rows+32(FP), CX
	MOVQ    mask+40(FP), AX
	VMOVDQU (AX), Y13
	SHLQ    $3, DX
	MOVQ    DX, BX
	ANDQ    $-32, BX

next:
	FOUR_DOTS
	VMOVUPD Y0, (R12)
	LEAQ    (R8)(DX*4), R8
	ADDQ    $32, R12
	SUBQ    $4, CX
	JNZ     next
	VZEROUPPER
	RET

// func columnsAVX2(lanes, w *float64, columns *[]float64, x *float64, k, from, rows int)
// Sixteen rows at a time; lanes holds one vector of partial sums a column.
TEXT ·columnsAVX2(SB), NOSPLIT, $0-56
	MOVQ lanes+0(FP), DI
	MOVQ w+8(FP), R12
	MOVQ columns+16(FP), R8
	MOVQ x+24(FP), SI
	MOVQ k+32(FP), DX
	MOVQ from+40(FP), BX
	MOVQ rows+48(FP), CX
	ONES(X14, Y14)

next:
	VXORPD Y0, Y0, Y0
	VXORPD Y1, Y1, Y1
	VXORPD Y2, Y2, Y2
	VXORPD Y3, Y3, Y3
	MOVQ   R8, R9
	XORQ   AX, AX

wealth:
	MOVQ         (R9), R10
	VBROADCASTSD (SI)(AX*8), Y4
	VFMADD231PD  (R10)(BX*8), Y4, Y0
	VFMADD231PD  32(R10)(BX*8), Y4, Y1
	VFMADD231PD  64(R10)(BX*8), Y4, Y2
	VFMADD231PD  96(R10)(BX*8), Y4, Y3
	ADDQ         $24, R9
	INCQ         AX
	CMPQ         AX, DX
	JLT          wealth

	VMOVUPD Y0, (R12)
	VMOVUPD Y1, 32(R12)
	VMOVUPD Y2, 64(R12)
	VMOVUPD Y3, 96(R12)
	VDIVPD  Y0, Y14, Y0
	VDIVPD  Y1, Y14, Y1
	VDIVPD  Y2, Y14, Y2
	VDIVPD  Y3, Y14, Y3
	MOVQ    R8, R9
	MOVQ    DI, R11
	MOVQ    DX, AX

gradient:
	MOVQ        (R9), R10
	VMOVUPD     (R11), Y4
	VFMADD231PD (R10)(BX*8), Y0, Y4
	VFMADD231PD 32(R10)(BX*8), Y1, Y4
	VFMADD231PD 64(R10)(BX*8), Y2, Y4
	VFMADD231PD 96(R10)(BX*8), Y3, Y4
	VMOVUPD     Y4, (R11)
	ADDQ        $24, R9
	ADDQ        $32, R11
	DECQ        AX
	JNZ         gradient

	ADDQ $16, BX
	ADDQ $128, R12
	SUBQ $16, CX
	JNZ  next
	VZEROUPPER
	RET

// func dotAVX2(a, b *float64, n int) float64
TEXT ·dotAVX2(SB), NOSPLIT, $0-32
	MOVQ   a+0(FP), SI
	MOVQ   b+8(FP), DI
	MOVQ   n+16(FP), CX
	VXORPD Y0, Y0, Y0
	VXORPD Y1, Y1, Y1
	VXORPD Y2, Y2, Y2
	VXORPD Y3, Y3, Y3

sixteen:
	CMPQ        CX, $16
	JLT         four
	VMOVUPD     (SI), Y4
	VMOVUPD     32(SI), Y5
	VMOVUPD     64(SI), Y6
	VMOVUPD     96(SI), Y7
	VFMADD231PD (DI), Y4, Y0
	VFMADD231PD 32(DI), Y5, Y1
	VFMADD231PD 64(DI), Y6, Y2
	VFMADD231PD 96(DI), Y7, Y3
	ADDQ        $128, SI
	ADDQ        $128, DI
	SUBQ        $16, CX
	JMP         sixteen

four:
	TESTQ       CX, CX
	JZ          sum
	VMOVUPD     (SI), Y4
	VFMADD231PD (DI), Y4, Y0
	ADDQ        $32, SI
	ADDQ        $32, DI
	SUBQ        $4, CX
	JMP         four

sum:
	VADDPD       Y1, Y0, Y0
	VADDPD       Y3, Y2, Y2
	VADDPD       Y2, Y0, Y0
	VEXTRACTF128 $1, Y0, X1
	VADDPD       X1, X0, X0
	VHADDPD      X0, X0, X0
	VMOVSD       X0, ret+24(FP)
	VZEROUPPER
	RET

// func axpyAVX2(dst *float64, a float64, x *float64, n int)
TEXT ·axpyAVX2(SB), NOSPLIT, $0-32
	MOVQ         dst+0(FP), DI
	VBROADCASTSD a+8(FP), Y0
	MOVQ         x+16(FP), SI
	MOVQ         n+24(FP), CX
	XORQ         AX, AX

next:
	VMOVUPD     (DI)(AX*8), Y1
	VFMADD231PD (SI)(AX*8), Y0, Y1
	VMOVUPD     Y1, (DI)(AX*8)
	ADDQ        $4, AX
	CMPQ        AX, CX
	JLT         next
	VZEROUPPER
	RET

// func reciprocalsAVX2(dst, v *float64, n int)
TEXT ·reciprocalsAVX2(SB), NOSPLIT, $0-24
	MOVQ dst+0(FP), DI
	MOVQ v+8(FP), SI
	MOVQ n+16(FP), CX
	ONES(X14, Y14)
	XORQ AX, AX

next:
	VDIVPD  (SI)(AX*8), Y14, Y0
	VMOVUPD Y0, (DI)(AX*8)
	ADDQ    $4, AX
	CMPQ    AX, CX
	JLT     next
	VZEROUPPER
	RET

// func vecMatAVX2(dst, v, c *float64, n, rows int)
// Eight rows at a time. DX is a row's bytes, and BX the bytes in whole vectors.
TEXT ·vecMatAVX2(SB), NOSPLIT, $0-40
	MOVQ dst+0(FP), DI
	MOVQ v+8(FP), SI
	MOVQ c+16(FP), R8
	MOVQ n+24(FP), DX
	MOVQ rows+32(FP), CX
	SHLQ $3, DX
	MOVQ DX, BX
	ANDQ $-32, BX
	LEAQ (DX)(DX*2), R11

next:
	VBROADCASTSD (SI), Y0
	VBROADCASTSD 8(SI), Y1
	VBROADCASTSD 16(SI), Y2
	VBROADCASTSD 24(SI), Y3
	VBROADCASTSD 32(SI), Y4
	VBROADCASTSD 40(SI), Y5
	VBROADCASTSD 48(SI), Y6
	VBROADCASTSD 56(SI), Y7
	MOVQ         R8, R9
	LEAQ         (R8)(DX*4), R10
	LEAQ         (R8)(DX*8), R8
	XORQ         AX, AX
	TESTQ        BX, BX
	JZ           tail

add:
	PREFETCHT0  (R8)(AX*8) // the next eight rows
	PREFETCHT0  64(R8)(AX*8)
	PREFETCHT0  128(R8)(AX*8)
	PREFETCHT0  192(R8)(AX*8)
	VMULPD      (R9), Y0, Y8
	VMULPD      (R10), Y4, Y9
	VFMADD231PD (R9)(DX*1), Y1, Y8
	VFMADD231PD (R10)(DX*1), Y5, Y9
	VFMADD231PD (R9)(DX*2), Y2, Y8
	VFMADD231PD (R10)(DX*2), Y6, Y9
	VFMADD231PD (R9)(R11*1), Y3, Y8
	VFMADD231PD (R10)(R11*1), Y7, Y9
	VADDPD      Y9, Y8, Y8
	VADDPD      (DI)(AX*1), Y8, Y8
	VMOVUPD     Y8, (DI)(AX*1)
	ADDQ        $32, R9
	ADDQ        $32, R10
	ADDQ        $32, AX
	CMPQ        AX, BX
	JLT         add

tail:
	CMPQ        AX, DX
	JEQ         advance
	VMULSD      (R9), X0, X8
	VMULSD      (R10), X4, X9
	VFMADD231SD (R9)(DX*1), X1, X8
	VFMADD231SD (R10)(DX*1), X5, X9
	VFMADD231SD (R9)(DX*2), X2, X8
	VFMADD231SD (R10)(DX*2), X6, X9
	VFMADD231SD (R9)(R11*1), X3, X8
	VFMADD231SD (R10)(R11*1), X7, X9
	VADDSD      X9, X8, X8
	VADDSD      (DI)(AX*1), X8, X8
	VMOVSD      X8, (DI)(AX*1)
	ADDQ        $8, R9
	ADDQ        $8, R10
	ADDQ        $8, AX
	JMP         tail

advance:
	ADDQ $64, SI
	SUBQ $8, CX
	JNZ  next
	VZEROUPPER
	RET

// func productAVX2(w *float64, n int, mantissas, least *[4]float64, exponents *[4]int64)
TEXT ·productAVX2(SB), NOSPLIT, $0-40
	MOVQ     w+0(FP), SI
	MOVQ     n+8(FP), CX
	ONES(X14, Y14)
	VPCMPEQQ Y13, Y13, Y13
	VPSRLQ   $12, Y13, Y13 // the mantissa's bits
	VMOVAPD  Y14, Y0
	VMOVAPD  Y14, Y1
	VMOVUPD  (SI), Y2
	VPXOR    Y3, Y3, Y3

next:
	VMOVUPD (SI), Y4
	VMOVUPD 32(SI), Y5
	VMINPD  Y4, Y5, Y6
	VMINPD  Y6, Y2, Y2
	VPSRLQ  $52, Y4, Y6
	VPSRLQ  $52, Y5, Y7
	VPADDQ  Y6, Y7, Y6
	VPADDQ  Y6, Y3, Y3
	VANDPD  Y13, Y4, Y4
	VANDPD  Y13, Y5, Y5
	VORPD   Y14, Y4, Y4
	VORPD   Y14, Y5, Y5
	VMULPD  Y4, Y0, Y0
	VMULPD  Y5, Y1, Y1
	ADDQ    $64, SI
	SUBQ    $8, CX
	JNZ     next

	VMULPD  Y1, Y0, Y0
	MOVQ    mantissas+16(FP), AX
	VMOVUPD Y0, (AX)
	MOVQ    least+24(FP), AX
	VMOVUPD Y2, (AX)
	MOVQ    exponents+32(FP), AX
	VMOVDQU Y3, (AX)
	VZEROUPPER
	RET

// TILE_ROW adds an entry of a (SI) times the twelve of b in Y12..Y14 to a row's sums.
#define TILE_ROW(offset, A, B, C) \
	VBROADCASTSD offset(SI), Y15 \
	VFMADD231PD  Y12, Y15, A     \
	VFMADD231PD  Y13, Y15, B     \
	VFMADD231PD  Y14, Y15, C

// TILE_STORE adds a row's sums to c (DI), and moves on by DX bytes.
#define TILE_STORE(A, B, C) \
	VADDPD  (DI), A, A   \
	VADDPD  32(DI), B, B \
	VADDPD  64(DI), C, C \
	VMOVUPD A, (DI)      \
	VMOVUPD B, 32(DI)    \
	VMOVUPD C, 64(DI)    \
	ADDQ    DX, DI

#define TILE_CLEAR(A, B, C) \
	VXORPD A, A, A \
	VXORPD B, B, B \
	VXORPD C, C, C

// func tileAVX2(c *float64, stride int, a, b *float64, depth int)
TEXT ·tileAVX2(SB), NOSPLIT, $0-40
	MOVQ c+0(FP), DI
	MOVQ stride+8(FP), DX
	MOVQ a+16(FP), SI
	MOVQ b+24(FP), BX
	MOVQ depth+32(FP), CX
	SHLQ $3, DX
	TILE_CLEAR(Y0, Y1, Y2)
	TILE_CLEAR(Y3, Y4, Y5)
	TILE_CLEAR(Y6, Y7, Y8)
	TILE_CLEAR(Y9, Y10, Y11)

loop:
	VMOVUPD (BX), Y12
	VMOVUPD 32(BX), Y13
	VMOVUPD 64(BX), Y14
	TILE_ROW(0, Y0, Y1, Y2)
	TILE_ROW(8, Y3, Y4, Y5)
	TILE_ROW(16, Y6, Y7, Y8)
	TILE_ROW(24, Y9, Y10, Y11)
	ADDQ    $32, SI
	ADDQ    $96, BX
	DECQ    CX
	JNZ     loop

	TILE_STORE(Y0, Y1, Y2)
	TILE_STORE(Y3, Y4, Y5)
	TILE_STORE(Y6, Y7, Y8)
	TILE_STORE(Y9, Y10, Y11)
	VZEROUPPER
	RET

// func shiftAboveAVX2(v, shifts *float64, shift, level float64, n int) float64
TEXT ·shiftAboveAVX2(SB), NOSPLIT, $0-48
	MOVQ         v+0(FP), DI
	MOVQ         shifts+8(FP), SI
	VBROADCASTSD shift+16(FP), Y4
	VBROADCASTSD level+24(FP), Y5
	MOVQ         n+32(FP), CX
	VXORPD       Y0, Y0, Y0
	XORQ         AX, AX

loop:
	VMOVUPD (DI)(AX*8), Y1
	VCMPPD  $0x1e, Y5, Y1, Y2 // greater than
	VADDPD  (SI)(AX*8), Y4, Y3
	VADDPD  Y1, Y3, Y3
	VANDPD  Y2, Y3, Y3
	VMOVUPD Y3, (DI)(AX*8)
	VADDPD  Y3, Y0, Y0
	ADDQ    $4, AX
	CMPQ    AX, CX
	JLT     loop

	VEXTRACTF128 $1, Y0, X1
	VADDPD       X1, X0, X0
	VHADDPD      X0, X0, X0
	VMOVSD       X0, ret+40(FP)
	VZEROUPPER
	RET
