//go:build !noasm

#include "go_asm.h"
#include "textflag.h"

#define SELL (Holding_Prices+Prices_Sell)
#define BUY (Holding_Prices+Prices_Buy)

// CONSTANT fills a vector with the float that has those bits.
#define CONSTANT(bits, X, Y) \
	MOVQ         bits, AX \
	VMOVQ        AX, X    \
	VBROADCASTSD X, Y

// BEGIN_ROUND starts on the search in DI. SI counts the vectors visited, and DX those that stay pending.
#define BEGIN_ROUND \
	MOVQ levelSearch_levels(DI), R11   \
	MOVQ levelSearch_proceeds(DI), R12 \
	MOVQ levelSearch_last(DI), R8      \
	XORQ SI, SI                        \
	XORQ DX, DX

// BEGIN_VECTOR leaves the vector's place in the results in AX, that in the columns in BX, and
// the first holding in R9.
#define BEGIN_VECTOR \
	MOVQ levelSearch_pending(DI)(SI*8), AX \
	MOVQ levelSearch_from(DI), BX          \
	ADDQ AX, BX                            \
	MOVQ levelSearch_first(DI), R9

// LOAD_HOLDING leaves the growths in Y4, the weight in Y5 and the prices in Y6 and Y7, and moves R9 on.
#define LOAD_HOLDING \
	MOVQ         Holding_Column(R9), R10 \
	VMOVUPD      (R10)(BX*8), Y4         \
	VBROADCASTSD Holding_Weight(R9), Y5  \
	VBROADCASTSD SELL(R9), Y6            \
	VBROADCASTSD BUY(R9), Y7             \
	ADDQ         $Holding__size, R9

// END_VECTOR keeps the vector pending if any lane of the mask is set.
#define END_VECTOR(mask) \
	MOVQ      AX, levelSearch_pending(DI)(DX*8) \
	VMOVMSKPD mask, CX                          \
	NEGL      CX                                \
	ADCQ      $0, DX                            \
	INCQ      SI

// func bracketLevelsAVX2(s *levelSearch)
TEXT ·bracketLevelsAVX2(SB), NOSPLIT, $0-8
	MOVQ s+0(FP), DI
	CONSTANT($0x3FE0000000000000, X14, Y14) // a half
	CONSTANT($0x7FF0000000000000, X13, Y13) // infinity
	CONSTANT($0x3FF0000000000040, X12, Y12) // 1 + levelMargin
	CONSTANT($0x3FEFFFFFFFFFFF80, X11, Y11) // 1 − levelMargin
	BEGIN_ROUND

vector:
	BEGIN_VECTOR
	VXORPD  Y0, Y0, Y0 // the sales
	VXORPD  Y1, Y1, Y1 // the purchases
	VXORPD  Y2, Y2, Y2 // the greatest sale
	VMOVAPD Y13, Y3    // the least purchase

holding:
	LOAD_HOLDING
	VMULPD      Y4, Y6, Y6
	VMULPD      Y4, Y7, Y7
	VFMADD231PD Y5, Y6, Y0
	VFMADD231PD Y5, Y7, Y1
	VMAXPD      Y6, Y2, Y2
	VMINPD      Y7, Y3, Y3
	CMPQ        R9, R8
	JLS         holding

	VMINPD  Y2, Y3, Y4
	VMAXPD  Y2, Y3, Y5
	VMAXPD  Y0, Y4, Y4
	VMINPD  Y1, Y5, Y5
	VMULPD  Y11, Y4, Y6
	VMULPD  Y12, Y5, Y7
	VMOVUPD Y6, levelSearch_low(DI)(AX*8)
	VMOVUPD Y7, levelSearch_high(DI)(AX*8)
	VMULPD  Y12, Y4, Y4
	VMULPD  Y11, Y5, Y5
	VADDPD  Y0, Y1, Y0
	VMULPD  Y14, Y0, Y0
	VMAXPD  Y4, Y0, Y0
	VMINPD  Y5, Y0, Y0
	VMOVUPD Y0, (R11)(AX*8)
	INCQ    SI
	CMPQ    SI, levelSearch_count(DI)
	JLT     vector
	VZEROUPPER
	RET

// func clippedRoundAVX2(s *levelSearch)
TEXT ·clippedRoundAVX2(SB), NOSPLIT, $0-8
	MOVQ         s+0(FP), DI
	CONSTANT($0x3FE0000000000000, X14, Y14) // a half
	CONSTANT($0x7FFFFFFFFFFFFFFF, X13, Y13) // all bits but the sign
	VBROADCASTSD levelSearch_tolerance(DI), Y12
	MOVQ         levelSearch_clipped(DI), R13
	BEGIN_ROUND

vector:
	BEGIN_VECTOR
	VMOVUPD (R11)(AX*8), Y0 // the level
	VXORPD  Y1, Y1, Y1      // the excess
	VXORPD  Y2, Y2, Y2      // the weight that is clipped

holding:
	LOAD_HOLDING
	VMULPD      Y4, Y6, Y6
	VMULPD      Y4, Y7, Y7
	VMAXPD      Y0, Y6, Y6
	VMINPD      Y7, Y6, Y6
	VPCMPEQQ    Y0, Y6, Y7
	VSUBPD      Y0, Y6, Y6
	VFMADD231PD Y5, Y6, Y1
	VANDNPD     Y5, Y7, Y7
	VADDPD      Y7, Y2, Y2
	CMPQ        R9, R8
	JLS         holding

	VADDPD  Y0, Y1, Y3
	VMOVUPD Y3, (R12)(AX*8)
	VMOVUPD Y2, (R13)(AX*8)
	VMULPD  Y12, Y0, Y3
	VMULPD  Y2, Y3, Y3
	VANDPD  Y13, Y1, Y4
	VCMPPD  $0x1e, Y3, Y4, Y3 // the lanes that are not done

	// The excess's sign says which end of the bracket moves.
	VMOVUPD   levelSearch_high(DI)(AX*8), Y5
	VBLENDVPD Y1, levelSearch_low(DI)(AX*8), Y0, Y4
	VBLENDVPD Y1, Y0, Y5, Y5
	VMOVUPD   Y4, levelSearch_low(DI)(AX*8)
	VMOVUPD   Y5, levelSearch_high(DI)(AX*8)

	// Newton's step if it stays inside the bracket, and otherwise the middle.
	VDIVPD    Y2, Y1, Y1
	VADDPD    Y0, Y1, Y1
	VCMPPD    $0x1e, Y4, Y1, Y6
	VCMPPD    $0x1e, Y1, Y5, Y7
	VANDPD    Y6, Y7, Y6
	VADDPD    Y4, Y5, Y4
	VMULPD    Y14, Y4, Y4
	VBLENDVPD Y6, Y1, Y4, Y1
	VBLENDVPD Y3, Y1, Y0, Y0
	VMOVUPD   Y0, (R11)(AX*8)
	END_VECTOR(Y3)
	CMPQ      SI, levelSearch_count(DI)
	JLT       vector
	MOVQ      DX, levelSearch_count(DI)
	VZEROUPPER
	RET

// func tradedRoundAVX2(s *levelSearch)
TEXT ·tradedRoundAVX2(SB), NOSPLIT, $0-8
	MOVQ s+0(FP), DI
	BEGIN_ROUND

vector:
	BEGIN_VECTOR
	VMOVUPD (R11)(AX*8), Y0 // the level
	VXORPD  Y1, Y1, Y1      // the proceeds
	VXORPD  Y2, Y2, Y2      // the cost

holding:
	LOAD_HOLDING
	VSUBPD      Y4, Y0, Y3
	VBLENDVPD   Y3, Y6, Y7, Y6
	VMULPD      Y5, Y6, Y6
	VFMADD231PD Y4, Y6, Y1
	VADDPD      Y6, Y2, Y2
	CMPQ        R9, R8
	JLS         holding

	VMOVUPD   Y1, (R12)(AX*8)
	VDIVPD    Y2, Y1, Y1
	VCMPPD    $0x1e, Y1, Y0, Y3 // the lanes whose level falls
	VBLENDVPD Y3, Y1, Y0, Y0
	VMOVUPD   Y0, (R11)(AX*8)
	END_VECTOR(Y3)
	CMPQ      SI, levelSearch_count(DI)
	JLT       vector
	MOVQ      DX, levelSearch_count(DI)
	VZEROUPPER
	RET

// func clippedSumsAVX2(c, levels, scales *float64, n int, sell, buy float64, sums, products *[4]float64)
TEXT ·clippedSumsAVX2(SB), NOSPLIT, $0-64
	MOVQ         c+0(FP), SI
	MOVQ         levels+8(FP), R8
	MOVQ         scales+16(FP), R9
	MOVQ         n+24(FP), CX
	VBROADCASTSD sell+32(FP), Y6
	VBROADCASTSD buy+40(FP), Y7
	CONSTANT($0x3FF0000000000000, X1, Y1) // one
	VXORPD       Y0, Y0, Y0
	XORQ         AX, AX

next:
	VMOVUPD     (SI)(AX*8), Y2
	VMOVUPD     (R8)(AX*8), Y3
	VDIVPD      Y2, Y3, Y4
	VMAXPD      Y6, Y4, Y4
	VMINPD      Y7, Y4, Y4
	VMULPD      Y4, Y1, Y1
	VFMSUB231PD Y2, Y4, Y3
	VFMADD231PD (R9)(AX*8), Y3, Y0
	ADDQ        $4, AX
	CMPQ        AX, CX
	JLT         next

	MOVQ    sums+48(FP), AX
	VMOVUPD Y0, (AX)
	MOVQ    products+56(FP), AX
	VMOVUPD Y1, (AX)
	VZEROUPPER
	RET

// TRADED_SUM adds one vector's terms to a sum.
#define TRADED_SUM(offset, sum) \
	VMOVUPD     offset(SI)(AX*8), Y2     \
	VSUBPD      offset(R8)(AX*8), Y2, Y2 \
	VBLENDVPD   Y2, Y7, Y6, Y3           \
	VMULPD      Y3, Y2, Y2               \
	VFMADD231PD offset(R9)(AX*8), Y2, sum

// func tradedSumAVX2(c, levels, scales *float64, n int, sell, buy float64, sums *[4]float64)
TEXT ·tradedSumAVX2(SB), NOSPLIT, $0-56
	MOVQ         c+0(FP), SI
	MOVQ         levels+8(FP), R8
	MOVQ         scales+16(FP), R9
	MOVQ         n+24(FP), CX
	VBROADCASTSD sell+32(FP), Y6
	VBROADCASTSD buy+40(FP), Y7
	VXORPD       Y0, Y0, Y0
	VXORPD       Y1, Y1, Y1
	XORQ         AX, AX

next:
	TRADED_SUM(0, Y0)
	TRADED_SUM(32, Y1)
	ADDQ $8, AX
	CMPQ AX, CX
	JLT  next

	VADDPD  Y1, Y0, Y0
	MOVQ    sums+48(FP), AX
	VMOVUPD Y0, (AX)
	VZEROUPPER
	RET

// func deviationsAVX2(c, levels, scales *float64, n int, sell, buy float64, dst *float64)
TEXT ·deviationsAVX2(SB), NOSPLIT, $0-56
	MOVQ         c+0(FP), SI
	MOVQ         levels+8(FP), R8
	MOVQ         scales+16(FP), R9
	MOVQ         n+24(FP), CX
	VBROADCASTSD sell+32(FP), Y6
	VBROADCASTSD buy+40(FP), Y7
	MOVQ         dst+48(FP), DI
	XORQ         AX, AX

next:
	VMOVUPD (SI)(AX*8), Y2
	VMOVUPD (R8)(AX*8), Y3
	VMULPD  Y2, Y6, Y4
	VMULPD  Y2, Y7, Y5
	VMAXPD  Y3, Y4, Y4
	VMINPD  Y5, Y4, Y4
	VSUBPD  Y3, Y4, Y4
	VMULPD  (R9)(AX*8), Y4, Y4
	VMOVUPD Y4, (DI)(AX*8)
	ADDQ    $4, AX
	CMPQ    AX, CX
	JLT     next
	VZEROUPPER
	RET
