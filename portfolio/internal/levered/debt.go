package levered

import (
	"cmp"
	"slices"
)

// debt is what the spread costs. In each segment, that is a rate times max(0, b), where b is the
// debt as the segment opens. Amounts are in units of what cash has grown by since the rebalance.
//
// The kink at b = 0 is rounded off from below, by
//
//	φ(b) = max over θ in [0, 1] of θb − width·(θ − center)²/2.
//
// So the growth stays concave, and is never understated. Each segment has its own center. Once that
// is the θ of the optimum, φ is exact there.
type debt struct {
	market *Market
	// width is zero for the true cost.
	width float64

	segments []segment // of the history
	centers  []float64
	// At the last point: each segment's θ. Then, summed from each segment to the last, the first and
	// second derivatives in b of the log wealth that is lost.
	thetas, slopeSums, curvatureSums []float64

	changes []float64 // of b, from each segment to the next
}

// begin takes the segments of a history. One that is new starts at the center of the one before.
func (d *debt) begin(m *Market, periods int) {
	d.market = m
	count, _ := slices.BinarySearchFunc(m.segments, periods, func(s segment, t int) int { return cmp.Compare(s.start, t) })
	if count == 0 {
		return
	}
	known := min(count-1, max(0, len(d.segments)-1))
	d.segments = append(d.segments[:known], m.segments[known:count]...)
	last := &d.segments[count-1]
	last.cost = m.Borrowing.Debt.Over(last.start, periods)

	if len(d.centers) == 0 {
		d.centers = append(d.centers, 0)
	}
	for len(d.centers) < count {
		d.centers = append(d.centers, d.centers[len(d.centers)-1])
	}
	d.thetas, d.changes = resize(d.thetas, count), resize(d.changes, count+1)
	d.slopeSums, d.curvatureSums = resize(d.slopeSums, count+1), resize(d.curvatureSums, count+1)
}

func (d *debt) isFree() bool { return len(d.segments) == 0 }

// listed is the segments in which a position ties up cash.
func (d *debt) listed(asset int) span { return d.market.listed[asset].below(len(d.segments)) }

// afterDelisting is the segments from an asset's delisting to the next rebalance, and their stretch.
// In them, what the position gained or lost is part of the balance.
func (d *debt) afterDelisting(asset int) (segments span, stretch int) {
	from := d.listed(asset).to
	to := from
	if from > 0 {
		stretch = d.segments[from-1].stretch
	}
	for to < len(d.segments) && d.segments[to].stretch == stretch {
		to++
	}
	return span{from, to}, stretch
}

// shortfall is the debt that is left by a unit of weight that grew by so much, where cash grew by so much.
func shortfall(growth, cash float64) float64 {
	if cash == 0 { // it is too small for a float, and so is its cost
		return 0
	}
	return 1 - growth/cash
}

// charge takes the cost at the face's point x out of the stretches' growths.
func (d *debt) charge(growths []float64, t *tables, x []float64) {
	if d.isFree() {
		return
	}
	clear(d.changes)
	owe := func(segments span, amount float64) {
		d.changes[segments.from] += amount
		d.changes[segments.to] -= amount
	}
	for _, p := range t.positions {
		weight := p.sign * x[p.place]
		owe(d.listed(p.asset), weight)
		if after, k := d.afterDelisting(p.asset); after.to > after.from {
			owe(after, weight*shortfall(p.column[k], t.cash[k]))
		}
	}

	borrowed, interest, stretch := -1.0, 0.0, 0
	steepness := 1 / d.width
	for s, segment := range d.segments {
		if segment.stretch != stretch {
			interest, stretch = 0, segment.stretch
		}
		borrowed += d.changes[s]
		b, center, theta := borrowed+interest, d.centers[s], 0.0
		switch wanted := center + b*steepness; {
		case wanted >= 1:
			theta = 1
		case wanted > 0:
			theta = wanted
		}
		cost := segment.cost * (theta*b - d.width/2*(theta-center)*(theta-center))
		d.thetas[s], interest = theta, interest+cost
		growths[stretch] -= cost * t.cash[stretch]
	}
}

// differentiate prepares the slopes and curvatures at the last point, given the slope of the log
// wealth in each stretch's growth.
func (d *debt) differentiate(cash, scales []float64) {
	if d.isFree() {
		return
	}
	// The sums are taken from the end, since interest bears interest in its stretch's later segments.
	var worth, slopes, curvatures float64
	stretch, count := -1, len(d.segments)
	d.slopeSums[count], d.curvatureSums[count] = 0, 0
	for s := count - 1; s >= 0; s-- {
		segment, theta := d.segments[s], d.thetas[s]
		if segment.stretch != stretch {
			stretch = segment.stretch
			worth = cash[stretch] * scales[stretch]
		}
		loss := worth * segment.cost
		if theta > 0 && theta < 1 {
			curvatures += loss
		}
		slopes, worth = slopes+loss*theta, worth+loss*theta
		d.slopeSums[s], d.curvatureSums[s] = slopes, curvatures
	}
}

// slope is the log wealth that a unit of weight in an asset loses. The function gives the asset's
// growth over a stretch.
func (d *debt) slope(asset int, cash []float64, growth func(stretch int) float64) float64 {
	if d.isFree() {
		return 0
	}
	listed := d.listed(asset)
	slope := d.slopeSums[listed.from] - d.slopeSums[listed.to]
	if after, k := d.afterDelisting(asset); after.to > after.from {
		slope += (d.slopeSums[after.from] - d.slopeSums[after.to]) * shortfall(growth(k), cash[k])
	}
	return slope
}

// curvature is the second derivative of the loss in the weights of two assets, but for delistings.
func (d *debt) curvature(a, b int) float64 {
	if d.isFree() {
		return 0
	}
	both := d.listed(a).overlap(d.listed(b))
	return (d.curvatureSums[both.from] - d.curvatureSums[both.to]) / d.width
}

// recenter makes each θ of the last point its segment's center.
func (d *debt) recenter() { copy(d.centers, d.thetas) }
