// The time charts. Each is drawn already; a zoom or a hidden line draws its groups again.

/** The times shown, or null for all. @type {[number, number]|null} */
let zoom = null;
const unzoom = document.getElementById("unzoom");

/** @param {[number, number]|null} range */
function zoomAll(range) {
  zoom = range;
  unzoom.hidden = !range;
  charts.forEach(chart => chart.draw());
}

/** @param {{color: string, dash?: number, faint?: boolean}} line @param {number} width @param {string} d @returns {Element} */
function stroke(line, width, d) {
  return make("path", { d, fill: "none", stroke: line.color, "stroke-width": width, "stroke-dasharray": ["none", "44 29", "9 24"][line.dash ?? 0] });
}

/**
 * @param {{color: string, marker: string, hollow?: boolean}} line
 * @param {string} transform
 * @returns {Element}
 */
function marker({ color, marker, hollow }, transform) {
  const paint = hollow ? { fill: "#ffffff", stroke: color, "stroke-width": 7 } : { fill: color };
  return make("path", { d: marker, transform, ...paint });
}

const swatch = line => make("svg", { viewBox: "0 0 180 120", "aria-hidden": true },
  stroke(line, line.faint ? 12 : 16, "M0 60h180"), ...line.marker ? [marker(line, "translate(90 60) scale(1.7)")] : []);

class Chart {
  /** @param {HTMLElement} figure @param {Object} spec */
  constructor(figure, spec) {
    this.figure = figure;
    this.plot = figure.querySelector(".plot");
    this.images = [...this.plot.children].map(svg => {
      const [left, top, right, bottom] = svg.dataset.area.split(" ").map(Number), [from, to, low, high] = svg.dataset.range.split(" ").map(Number);
      this.whole = [from, to];
      this.range = { from, to, low, high };
      return { svg, left, top, right, bottom, cursor: svg.appendChild(make("path", { class: "cursor" })), first: [...svg.children].slice(0, 2) };
    });
    this.first = { spec, range: this.range, off: String(spec.lines.map(l => !!l.off)) };
    this.load(spec);
    this.listen();
  }

  get image() { return this.images.find(i => i.svg.clientWidth > 0); }
  get shown() { return this.spec.lines.filter(l => !l.off); }

  /** @param {Object} spec */
  load(spec) {
    this.spec = spec;
    this.figure.querySelector("h3").textContent = spec.title;
    this.figure.querySelector(".about").textContent = spec.note;
    this.plot.setAttribute("aria-label", `${spec.title}. The arrow keys give the values, + and − zoom, and Escape shows all.`);
    this.figure.querySelector(".legend").replaceChildren(...spec.lines.map(line => {
      line.x = times[line.times];
      line.y ??= unpack(line.values, spec.step);
      line.button = make("button", { type: "button", "aria-pressed": !line.off }, swatch(line), line.name);
      line.button.onclick = () => { line.off = !line.off; this.draw(); this.light(line); };
      line.button.onpointerenter = line.button.onfocus = () => this.light(line);
      line.button.onpointerleave = line.button.onblur = () => this.light(null);
      return line.button;
    }));
    this.band = spec.band && { x: unpack(spec.band.times, data.tick), low: unpack(spec.band.low, spec.step),
      high: unpack(spec.band.high, spec.step), color: spec.band.color };
    if (!this.band) return;
    const sample = make("path", { d: "M0 10h180v100H0z", fill: this.band.color });
    this.figure.querySelector(".legend").append(
      make("span", {}, make("svg", { viewBox: "0 0 180 120", "aria-hidden": true }, sample), spec.band.name));
  }

  /** Brings one line forward, or none. @param {Object|null} line */
  light(line) {
    this.plot.classList.toggle("lit", !!line && !line.off && !!this.plot.querySelector("[data-line]"));
    for (const g of this.plot.querySelectorAll("[data-line], [data-marks]")) {
      g.classList.toggle("on", this.spec.lines[g.dataset.line ?? g.dataset.marks] === line);
    }
  }

  /**
   * The values that the lines span between two times.
   * @param {number} from @param {number} to @returns {{low: number, high: number}}
   */
  fit(from, to) {
    let low = Infinity, high = -Infinity;
    for (const { x, y, settles } of this.shown) {
      for (let k = Math.max(0, search(x, settles < (from + to) / 2 ? Math.max(from, settles) : from) - 1); k < x.length && !(x[k - 1] >= to); k++) {
        if (isFinite(y[k])) [low, high] = [Math.min(low, y[k]), Math.max(high, y[k])];
      }
    }
    const pad = Math.max(0.04 * (high - low), 5 * this.spec.step);
    return this.spec.stacked || low > high ? { low: 0, high: 1 } : { low: low - pad, high: high + pad };
  }

  draw() {
    const [from, to] = zoom ?? this.whole, { lines } = this.spec;
    const asAtFirst = !zoom && this.spec === this.first.spec && String(lines.map(l => !!l.off)) === this.first.off;
    this.range = asAtFirst ? this.first.range : { from, to, ...this.fit(from, to) };
    lines.forEach(line => line.button.setAttribute("aria-pressed", !line.off));
    for (const image of this.images) {
      image.svg.replaceChildren(...asAtFirst ? image.first : [this.axes(image), this.marks(image)], image.cursor);
    }
  }

  /** @param {Object} image @returns {((v: number) => number)[]} */
  scales({ left, top, right, bottom }) {
    const { from, to, low, high } = this.range;
    return [x => Math.round(left + (x - from) / (to - from) * (right - left)),
      y => Math.round(bottom - Math.max(-99, Math.min(99, (y - low) / (high - low))) * (bottom - top))];
  }

  /** @param {Object} image @returns {Element} */
  axes(image) {
    const { left, top, right, bottom } = image, { from, to, low, high } = this.range, [across, up] = this.scales(image);
    const rule = (color, d) => stroke({ color }, 5, d), label = (x, y, anchor, text) => make("text", { x, y, "font-size": 80, fill: "#1a1a1a", "text-anchor": anchor }, text);
    return make("g", { class: "axes" },
      ...valueTicks(low, high, this.spec.unit, this.spec.money).flatMap(([v, text]) => [rule("#e6e6e6", `M${left} ${up(v)}H${right}`), label(left - 40, up(v) + 26, "end", text)]),
      ...timeTicks(from, to, (right - left) / 620).flatMap(([v, text]) => [rule("#555555", `M${across(v)} ${bottom}v30`), label(across(v), bottom + 105, "middle", text)]),
      rule("#555555", `M${left} ${top}V${bottom}H${right}`));
  }

  /** The lines or bands, clipped by an element of their own. @param {Object} image @returns {Element} */
  marks(image) {
    const { left, top, right, bottom } = image, [across, up] = this.scales(image), marks = [], level = [];
    this.spec.lines.forEach((line, index) => {
      if (line.off) return;
      const { x, y } = line, first = Math.max(0, search(x, this.range.from) - 1), end = Math.min(x.length, search(x, this.range.to) + 1);
      let d = this.spec.stacked ? `M${left} ${bottom}` : "";
      for (let k = first; k < end; k++) {
        if (this.spec.stacked) d += `V${up(level[k] = (level[k] ?? 0) + y[k])}H${across(x[k])}`;
        else if (!isNaN(y[k])) d += `${k === first || isNaN(y[k - 1]) ? "M" : "L"}${across(x[k])} ${up(y[k])}`;
      }
      const mark = make("g", { "data-line": index }, this.spec.stacked ? make("path", { d: d + `V${bottom}z`, fill: line.color }) : stroke(line, line.faint && this.shown.length > 8 ? 5 : 9, d));
      if (this.spec.stacked || line.faint) marks.unshift(mark); else marks.push(mark);
    });
    if (this.band) {
      const { x, low, high, color } = this.band, edge = y => x.map((time, k) => `${across(time)} ${up(y[k])}`);
      marks.unshift(make("path", { d: `M${[...edge(high), ...edge(low).reverse()].join("L")}z`, fill: color }));
    }
    const width = right - left, height = bottom - top;
    return make("svg", { class: "data", x: left, y: top, width, height, viewBox: `${left} ${top} ${width} ${height}` }, ...marks,
      ...this.markers(image));
  }

  /** The markers, which take turns along lines that coincide. @param {Object} image @returns {Element[]} */
  markers(image) {
    const { from, to } = this.range, [across, up] = this.scales(image), marked = this.shown.filter(l => l.marker);
    const rounds = Math.max(1, Math.round((image.right - image.left) / Math.max(500, 70 * marked.length)));
    return marked.map((line, turn) => {
      const { x, y } = line, group = make("g", { "data-marks": this.spec.lines.indexOf(line) });
      for (let round = 0; round < rounds; round++) {
        const at = from + (to - from) * (round + (turn + 0.5) / marked.length) / rounds, k = search(x, at);
        const value = y[k - 1] + (y[k] - y[k - 1]) * (at - x[k - 1]) / (x[k] - x[k - 1]);
        if (isFinite(value)) group.append(marker(line, `translate(${across(at)} ${up(value)})`));
      }
      return group;
    });
  }

  /** The time and the value under the pointer. @param {PointerEvent} event @returns {[number, number]} */
  under(event) {
    const { svg, left, top, right, bottom } = this.image, { from, to, low, high } = this.range;
    const at = new DOMPoint(event.clientX, event.clientY).matrixTransform(svg.getScreenCTM().inverse());
    return [from + Math.max(0, Math.min(1, (at.x - left) / (right - left))) * (to - from), low + (bottom - at.y) / (bottom - top) * (high - low)];
  }

  /** Marks the stretch between two times, which may be one. @param {number} a @param {number} b */
  mark(a, b) {
    const image = this.image, [across] = this.scales(image);
    image.cursor.setAttribute("d", `M${across(a)} ${image.top}H${across(b)}V${image.bottom}H${across(a)}z`);
  }

  /**
   * Tells the values at the time that is nearest, or some steps on.
   * @param {number} time @param {number} value @param {number} steps
   */
  tell(time, value, steps) {
    if (!this.shown.length) return;
    const { x } = this.shown[0], { from, to } = this.range, { unit, step, stacked } = this.spec;
    let k = Math.min(x.length - 1, search(x, time));
    if (k > 0 && !stacked && time - x[k - 1] < x[k] - time) k--;
    this.time = x[Math.max(0, Math.min(x.length - 1, Math.max(search(x, from), Math.min(k + steps, search(x, to + 1e-6) - 1))))];
    let found = this.shown.map(line => {
      const at = search(line.x, this.time), exact = line.x[at] === this.time;
      return { line, exact, y: line.y[exact ? at : at - 1] };
    }).filter(f => !isNaN(f.y));
    if (!stacked) found.sort((a, b) => Math.abs(a.y - value) - Math.abs(b.y - value));
    const nearest = !stacked && Math.abs(found[0]?.y - value) < 0.04 * (this.range.high - this.range.low) ? found[0].line : null;
    found = found.slice(0, 12).sort((a, b) => b.y - a.y);
    this.light(nearest);
    this.mark(this.time, this.time);
    const box = this.image.cursor.getBoundingClientRect();
    showTip(box.left, box.top, make("strong", {}, moment(this.time)), ...found.map(({ line, exact, y }) =>
      make("div", { class: line === nearest ? "on" : "" }, swatch(line), line.name, make("span", {}, (exact ? "" : "≈ ") + written(y, unit, step)))));
    moveTipOff(this.plot.getBoundingClientRect());
  }

  leave() {
    this.light(null);
    this.images.forEach(image => image.cursor.removeAttribute("d"));
    tip.hidden = true;
  }

  /** @param {number} a @param {number} b */
  zoomTo(a, b) {
    const from = Math.max(this.whole[0], Math.min(a, b)), to = Math.min(this.whole[1], Math.max(a, b));
    if (search(times[0], to) - search(times[0], from) >= 2) zoomAll(from === this.whole[0] && to === this.whole[1] ? null : [from, to]);
  }

  listen() {
    const plot = this.plot;
    let drag = null;
    const dragged = event => drag && Math.abs(event.clientX - drag.x) > 8;
    plot.tabIndex = 0;
    plot.setAttribute("role", "application");
    plot.onpointerdown = event => {
      if (event.button) return;
      drag = { x: event.clientX, time: this.under(event)[0] };
      plot.setPointerCapture(event.pointerId);
      this.tell(...this.under(event), 0);
    };
    plot.onpointermove = event => {
      this.tell(...this.under(event), 0);
      if (dragged(event)) this.mark(drag.time, this.under(event)[0]);
    };
    plot.onpointerup = event => {
      if (dragged(event)) {
        this.zoomTo(drag.time, this.under(event)[0]);
        this.leave();
      }
      drag = null;
    };
    plot.onpointercancel = plot.onblur = () => { drag = null; this.leave(); };
    plot.onpointerleave = event => { if (event.pointerType !== "touch") this.leave(); };
    plot.ondblclick = () => zoomAll(null);
    plot.onkeydown = event => {
      const { from, to } = this.range, time = Math.max(from, Math.min(to, this.time ?? to)), stride = event.shiftKey ? 20 : 1;
      const steps = { ArrowLeft: -stride, ArrowRight: stride, Home: -Infinity, End: Infinity, Escape: 0 }[event.key], scale = { "+": 0.5, "=": 0.5, "-": 2 }[event.key];
      if (event.ctrlKey || event.metaKey || event.altKey || steps === undefined && !scale) return;
      event.preventDefault();
      if (scale) this.zoomTo(time - scale * (time - from), time + scale * (to - time));
      if (event.key === "Escape") zoomAll(null), this.leave(); else this.tell(time, NaN, steps ?? 0);
    };
  }
}

const chooser = document.querySelector("#chooser select");
const lead = [...chooser.options].findIndex(option => option.defaultSelected);
const charts = [...document.querySelectorAll("[data-chart]")].map(figure =>
  new Chart(figure, [...data.charts, ...data.rows[lead].charts].find(c => c.name === figure.dataset.chart)));
unzoom.onclick = () => zoomAll(null);
addEventListener("scroll", () => { if (!document.activeElement.matches(":focus-visible")) charts.forEach(chart => chart.leave()); }, { passive: true });
document.getElementById("hint").hidden = false;
