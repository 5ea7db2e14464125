// The panel for the chosen syllable: its readings, tones, contour and length.

import {Chart} from "./chart.js";
import {sampled} from "./contours.js";
import {byId, element} from "./dom.js";
import {write} from "./language.js";
import {LENGTH_LIMITS_MS, within} from "./lesson.js";
import {baseOf, hasTone, labelOf, marked, toneOf} from "./pinyin.js";
import {readingsOf} from "./row.js";
import {complain} from "./status.js";

const FIELDS = ["reading", "levels", "length"];
// A new reading is to be heard with its own tone, and not under a contour drawn for the old one.
const NO_READING = {pinyin: undefined, spoken: undefined, levels: undefined};

/** Its event is "edit", with the place of a syllable that has been changed. */
export class Editor extends EventTarget {
  #lesson;
  #score;
  #chart = new Chart((...change) => this.#change(...change));
  #shown = {};  // the sentence, and the index and the syllable in it

  constructor(lesson, score) {
    super();
    this.#lesson = lesson;
    this.#score = score;
    score.addEventListener("choose", () => this.#show());
    lesson.addEventListener("sentence", ({detail}) => detail === score.chosen?.number && this.#show());
    [byId("length").min, byId("length").max] = LENGTH_LIMITS_MS;
    byId("reading").onchange = ({target}) => this.#onReading(target);
    byId("levels").onchange = ({target}) => this.#onLevels(target);
    byId("length").onchange = ({target}) => this.#onLength(target);
    byId("reset").onclick = () => this.#changeShown(null);
    byId("close").onclick = () => score.choose(null, {focus: true});
    for (const [id, step] of [["previous", -1], ["next", 1]]) {
      byId(id).onclick = () => score.choose(score.beside(score.chosen, step) ?? score.chosen);
    }
  }

  #show() {
    const {number, index} = this.#score.chosen ?? {};
    const sentence = this.#lesson.sentences[number];
    const syllable = sentence?.syllables[index];
    byId("help").hidden = Boolean(syllable);
    byId("editor").hidden = !syllable;
    if (!syllable) return;
    const isOther = sentence.key !== this.#shown.sentence?.key || index !== this.#shown.index;
    this.#shown = {sentence, index, syllable};
    const edit = sentence.edits?.[index];
    byId("editor").dataset.tone = toneOf(syllable);
    byId("character").textContent = syllable.text;
    byId("spoken").textContent = labelOf(syllable);
    write(byId("sandhi"), syllable.pinyin === syllable.spoken ? "" : "dictionaryTone", marked(syllable.pinyin));
    byId("reset").disabled = !edit;
    this.#showChoices(sentence, syllable);
    this.#showFields(syllable, isOther);
    this.#chart.show(sentence, index);
  }

  #showChoices(sentence, syllable) {
    const readings = syllable.isAlone ? readingsOf(sentence, syllable.text) : [];
    refill(byId("readings"), readings.map(({pinyin, words, is_common}) => {
      const note = element("small", {}, words.join(" "));
      if (!is_common) write(note, "rare");
      const button = this.#choice(pinyin, pinyin === syllable.pinyin, {pinyin});
      button.classList.toggle("rare", !is_common);
      button.append(note);
      return button;
    }));
    const tones = [..."12345"].map(tone => baseOf(syllable.spoken) + tone);
    refill(byId("tones"), tones.map(spoken => this.#choice(spoken, spoken === syllable.spoken && !syllable.is_bare, {spoken})));
  }

  #choice(syllable, isCurrent, change) {
    const attributes = {"data-tone": syllable.at(-1), "aria-pressed": isCurrent, value: syllable};
    const button = element("button", attributes, marked(syllable));
    button.onclick = () => this.#changeShown({...NO_READING, ...change});
    return button;
  }

  #showFields(syllable, isOther) {
    const values = {
      reading: marked(syllable.spoken),
      levels: digitsOf(syllable.levels),
      length: Math.round(syllable.end_ms - syllable.start_ms),
    };
    for (const id of FIELDS) {
      const field = byId(id);
      // An answer may come while the user is typing in the next field.
      const isBeingTyped = field === document.activeElement && field.value !== field.dataset.settled;
      if (isOther || !isBeingTyped) field.value = field.dataset.settled = values[id];
      field.removeAttribute("aria-invalid");
    }
    byId("levels").disabled = !syllable.levels.length;
    write(byId("edit-message"), "");
  }

  #onReading(field) {
    const written = settle(field);
    const spoken = hasTone(written) ? written : written + this.#shown.syllable.spoken.at(-1);
    this.#changeShown({...NO_READING, spoken}, () => refuse(field, "badReading", written));
  }

  #onLevels(field) {
    const digits = settle(field).normalize("NFKC");
    if (/^[1-5]+$/.test(digits)) this.#changeShown({levels: [...digits].map(Number)});
    else if (digits) refuse(field, "badLevels");
    else this.#changeShown({levels: undefined});
  }

  #onLength(field) {
    const lengthMs = Number(settle(field));
    if (lengthMs === within(lengthMs, LENGTH_LIMITS_MS)) this.#changeShown({lengthMs});
    else refuse(field, "badLength", ...LENGTH_LIMITS_MS);
  }

  #changeShown(change, onRefused) {
    this.#change(this.#shown.sentence, this.#shown.index, change, onRefused);
  }

  async #change({key, request}, index, change, onRefused) {
    const {lengthMs, ...edit} = change ?? {};
    if (lengthMs) edit.usualMs = lengthMs * request.speed;
    try {
      await this.#lesson.edit(key, index, change && edit);
    } catch (error) {
      if (error.status === 400 && onRefused) return onRefused();
      this.#show();
      return complain(error);
    }
    const number = this.#lesson.sentences.findIndex(each => each.key === key);
    if (number >= 0) this.dispatchEvent(new CustomEvent("edit", {detail: {number, index}}));
  }
}

/** As a phonetician would write the contour: two digits, or three if it turns. */
function digitsOf(levels) {
  if (!levels.length) return "";
  const digit = level => within(Math.round(level), [1, 5]);
  const [first, last] = sampled(levels, 2).map(digit);
  const [lowest, highest] = [digit(Math.min(...levels)), digit(Math.max(...levels))];
  const turn = lowest < Math.min(first, last) ? lowest : highest > Math.max(first, last) ? highest : "";
  return `${first}${turn}${last}`;
}

function settle(field) {
  field.dataset.settled = field.value;
  return field.value.trim();
}

function refuse(field, ...wording) {
  field.setAttribute("aria-invalid", true);
  write(byId("edit-message"), ...wording);
  byId("edit-message").scrollIntoView({block: "nearest"});
}

/** The keyboard's focus stays in its place. */
function refill(group, buttons) {
  const focused = [...group.children].indexOf(document.activeElement);
  group.replaceChildren(...buttons);
  buttons[focused]?.focus();
}
