// One syllable's contour, large and among its neighbours, to drag and to stretch.

import {LEVELS, pathOf, sampled, spanOf, staffOf} from "./contours.js";
import {byId, setAttributes, shape} from "./dom.js";
import {LENGTH_LIMITS_MS, within} from "./lesson.js";
import {labelOf, toneOf} from "./pinyin.js";

// In the units of the viewBox.
const [WIDTH, TOP, BOTTOM, START_X, NAMES_Y] = [360, 6, 162, 72, 181];
const [LARGEST_OWN_WIDTH, USUAL_UNITS_PER_MS] = [210, 0.75];
const POINTS = 5;
const [LEVEL_STEP, LENGTH_STEP_MS] = [0.25, 10];
const KEY_REST_MS = 350;  // after the last arrow key, before the change is sent
const STEPS = {ArrowUp: 1, ArrowRight: 1, ArrowDown: -1, ArrowLeft: -1};

export class Chart {
  #svg = byId("chart");
  #points = Array.from({length: POINTS}, (_, at) => pointShape(at));
  #send;
  #view;  // the sentence and the syllable's index, with the axes
  #draft = null;  // {levels} or {lengthMs}, while the user is still at it
  #keyTimer;

  /** `send(sentence, index, change)` takes each finished change. */
  constructor(send) {
    this.#send = send;
    byId("points").append(...this.#points);
    setAttributes(byId("edge"), {"aria-valuemin": LENGTH_LIMITS_MS[0], "aria-valuemax": LENGTH_LIMITS_MS[1]});
    this.#svg.onpointerdown = event => this.#startDrag(event);
    this.#svg.onkeydown = event => this.#onKey(event);
  }

  show(sentence, index) {
    const isSame = sentence.key === this.#view?.sentence.key && index === this.#view.index;
    if (this.#draft && isSame) return;  // the answer to an earlier change must not undo this one
    this.#finish();
    const {start_ms, end_ms, levels} = sentence.syllables[index];
    const lengthMs = Math.round(end_ms - start_ms);
    this.#view = {
      sentence, index, levels, lengthMs,
      // From the unedited sentence where it can be, so that the scale holds still under the hand.
      span: widened(spanOf(sentence.plain.syllables, 1), levels),
      unitsPerMs: Math.min(USUAL_UNITS_PER_MS, LARGEST_OWN_WIDTH / lengthMs),
    };
    this.#draw();
  }

  #draw() {
    const {sentence, index, span, unitsPerMs, levels, lengthMs} = {...this.#view, ...this.#draft};
    const own = sentence.syllables[index];
    const yOf = level => TOP + ((BOTTOM - TOP) * (span[1] - level)) / (span[1] - span[0]);
    const right = START_X + lengthMs * unitsPerMs;
    const left = START_X + Math.min(own.onset_ms - own.start_ms, 0.8 * lengthMs) * unitsPerMs;
    const neighbours = sentence.syllables.flatMap((each, at) => {
      if (Math.abs(at - index) > 8 || at === index) return [];
      const xOf = ms => (at < index ? START_X + (ms - own.start_ms) * unitsPerMs : right + (ms - own.end_ms) * unitsPerMs);
      const d = pathOf(each.levels, xOf(each.onset_ms), xOf(each.end_ms), yOf);
      const curve = shape("path", {class: "curve", "data-tone": toneOf(each), d});
      return [curve, nameShape(each, xOf((each.start_ms + each.end_ms) / 2))];
    });
    byId("backdrop").replaceChildren(...axes(sentence, yOf), ...neighbours, nameShape(own, (START_X + right) / 2));
    setAttributes(byId("own-time"), {x: START_X, width: right - START_X});
    const isRedrawn = this.#draft?.levels || sentence.edits?.[index]?.levels;
    setAttributes(byId("original"), {d: isRedrawn ? pathOf(sentence.plain.syllables[index].levels, left, right, yOf) : ""});
    for (const id of ["contour", "contour-grip"]) setAttributes(byId(id), {d: pathOf(levels, left, right, yOf)});
    byId("points").toggleAttribute("hidden", !levels.length);
    const gap = (right - left) / (POINTS - 1);
    sampled(levels, POINTS).forEach((level, at) => {
      setAttributes(this.#points[at], {
        transform: `translate(${left + at * gap} ${yOf(level)})`,
        "aria-valuenow": level.toFixed(2), "aria-valuemin": span[0].toFixed(2), "aria-valuemax": span[1].toFixed(2),
      });
      setAttributes(this.#points[at].firstChild, {rx: Math.min(gap / 2, 16)});
    });
    setAttributes(byId("edge"), {transform: `translate(${right} 0)`, "aria-valuenow": lengthMs});
    byId("edge").querySelector("text").textContent = `↔ ${lengthMs} ms`;
  }

  #startDrag(down) {
    const point = this.#points.findIndex(each => each.contains(down.target));
    const isEdge = byId("edge").contains(down.target);
    if (down.button || !down.isPrimary || !(isEdge || point >= 0 || down.target.id === "contour-grip")) return;
    this.#finish();
    const {span, unitsPerMs} = this.#view;
    const unitsPerPixel = 1 / this.#svg.getScreenCTM().a;
    this.#svg.setPointerCapture(down.pointerId);
    const grabbed = this.#view;
    this.#svg.onpointermove = ({clientX, clientY, pointerId}) => {
      const [across, up] = [clientX - down.clientX, down.clientY - clientY];
      if (pointerId !== down.pointerId || (!this.#draft && Math.hypot(across, up) < 3)) return;
      if (isEdge) this.#stretch(grabbed, (across * unitsPerPixel) / unitsPerMs);
      else this.#raise(grabbed, point, (up * unitsPerPixel * (span[1] - span[0])) / (BOTTOM - TOP));
    };
    this.#svg.onlostpointercapture = () => {
      this.#svg.onpointermove = null;
      this.#finish();
    };
  }

  #onKey(event) {
    const step = STEPS[event.key];
    if (!step) return;
    event.preventDefault();
    const now = {...this.#view, ...this.#draft};
    if (event.target === byId("edge")) this.#stretch(now, step * LENGTH_STEP_MS * (event.shiftKey ? 10 : 1));
    else this.#raise(now, event.shiftKey ? -1 : this.#points.indexOf(event.target), step * LEVEL_STEP);
    clearTimeout(this.#keyTimer);
    this.#keyTimer = setTimeout(() => this.#finish(), KEY_REST_MS);
  }

  /** One point, or with -1 all of them, which then keep their shape. */
  #raise({levels, span}, point, by) {
    const moved = point < 0 ? levels : sampled(levels, POINTS);
    const own = point < 0 ? moved : [moved[point]];
    const rise = within(by, [span[0] - Math.min(...own), span[1] - Math.max(...own)]);
    this.#sketch({levels: moved.map((level, at) => (point < 0 || at === point ? level + rise : level))});
  }

  #stretch({lengthMs}, byMs) {
    this.#sketch({lengthMs: within(Math.round(lengthMs + byMs), LENGTH_LIMITS_MS)});
  }

  #sketch(change) {
    this.#draft = {...this.#draft, ...change};
    this.#draw();
  }

  #finish() {
    clearTimeout(this.#keyTimer);
    if (!this.#draft) return;
    const draft = this.#draft;
    this.#view = {...this.#view, ...draft};
    this.#draft = null;
    this.#send(this.#view.sentence, this.#view.index, draft);
  }
}

function widened([least, most], levels) {
  return [Math.min(least, ...levels), Math.max(most, ...levels)];
}

function pointShape(at) {
  return shape(
    "g", {tabindex: 0, role: "slider", "aria-orientation": "vertical", "data-label": "point", "data-values": `[${at + 1}]`},
    shape("ellipse", {class: "reach", ry: 18}),
    shape("circle", {class: "knob", r: 6}),
  );
}

function nameShape(syllable, x) {
  return shape("text", {class: "name", x, y: NAMES_Y}, labelOf(syllable));
}

function axes({low_hz, high_hz}, yOf) {
  return [
    shape("path", {class: "staff", d: staffOf(16, WIDTH, yOf)}),
    ...LEVELS.map(level => shape("text", {x: 5, y: yOf(level) + 4}, level)),
    shape("text", {class: "hertz", x: WIDTH - 4, y: yOf(5) - 4}, `${Math.round(high_hz)} Hz`),
    shape("text", {class: "hertz", x: WIDTH - 4, y: yOf(1) + 13}, `${Math.round(low_hz)} Hz`),
  ];
}
