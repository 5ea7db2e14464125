// The list of sentences, in which one syllable is chosen and one is heard.
//
// A row is drawn when it nears the screen, so that a long text costs no more than a page of it.

import {byId, element} from "./dom.js";
import {rowOf} from "./row.js";

const ROWS_DRAWN_AT_ONCE = 12;
const GROWTH_REST_MS = 500;  // rows are added in batches, since each addition lays out the whole list
const HANDS_OFF_MS = 4000;  // after the user scrolls, before the page follows the voice again

/** Its events are "choose", "word" when the chosen one is to be heard, and "sentence" with a number. */
export class Score extends EventTarget {
  chosen = null;  // {number, index}
  #lesson;
  #list = byId("score");
  #rows = [];
  #stale = new Set();  // the numbers of rows yet to be drawn
  #watcher;
  #growthTimer = null;
  #tabStop = null;
  #heard = null;
  #scrolledAtMs = -Infinity;

  constructor(lesson) {
    super();
    this.#lesson = lesson;
    this.#watcher = new IntersectionObserver(entries => {
      for (const entry of entries) if (entry.isIntersecting) this.#draw(Number(entry.target.dataset.number));
    }, {rootMargin: "800px"});
    lesson.addEventListener("sentence", ({detail}) => this.#renew(detail));
    lesson.addEventListener("change", () => this.#trim());
    byId("dictionary-tones").onchange = () => this.#rows.forEach((_, number) => this.#renew(number));
    this.#list.onclick = event => this.#onClick(event);
    this.#list.onkeydown = event => this.#onKey(event);
    addEventListener("beforeprint", () => [...this.#stale].forEach(number => this.#draw(number)));
    for (const name of ["wheel", "touchmove"]) {
      addEventListener(name, () => (this.#scrolledAtMs = performance.now()), {passive: true});
    }
  }

  choose(place, {focus = false} = {}) {
    this.#list.querySelector("[aria-current]")?.removeAttribute("aria-current");
    this.chosen = place;
    const node = place && this.#nodeAt(place);
    if (node) this.#markChosen(node);
    this.dispatchEvent(new Event("choose"));
    if (focus) (node ?? this.#tabStop)?.focus({preventScroll: true});
    node?.closest(".piece").scrollIntoView({block: "nearest"});
  }

  /** The syllable before (-1) or after (1), in whichever sentence. */
  beside({number, index}, step) {
    const isInside = this.#lesson.sentences[number].syllables[index + step];
    return isInside ? {number, index: index + step} : this.#sentenceBeside(number, step, step < 0);
  }

  showHeard(place) {
    this.#heard?.classList.remove("now");
    this.#heard = place && this.#nodeAt(place);
    this.#heard?.classList.add("now");
    const isBusy = document.activeElement === byId("text") || performance.now() - this.#scrolledAtMs < HANDS_OFF_MS;
    if (!isBusy) this.#heard?.closest(".piece").scrollIntoView({block: "nearest"});
  }

  #sentenceBeside(number, step, atItsEnd) {
    for (let sentence; (sentence = this.#lesson.sentences[(number += step)]);) {
      if (sentence.syllables.length) return {number, index: atItsEnd ? sentence.syllables.length - 1 : 0};
    }
    return null;
  }

  #renew(number) {
    this.#stale.add(number);
    if (number < ROWS_DRAWN_AT_ONCE || number === this.chosen?.number) this.#draw(number);
    else if (this.#rows[number]) this.#watcher.observe(this.#rows[number]);
    else this.#growthTimer ??= setTimeout(() => this.#grow(), GROWTH_REST_MS);
  }

  /** Give each sentence a row. */
  #grow() {
    clearTimeout(this.#growthTimer);
    this.#growthTimer = null;
    for (let number = this.#rows.length; number < this.#lesson.sentences.length; number++) {
      this.#rows.push(this.#list.appendChild(element("li", {"data-number": number})));
      this.#watcher.observe(this.#rows[number]);
    }
  }

  #trim() {
    const {sentences} = this.#lesson;
    for (const row of this.#rows.splice(sentences.length)) {
      this.#watcher.unobserve(row);
      row.remove();
    }
    if (this.chosen && !sentences[this.chosen.number]?.syllables[this.chosen.index]) this.choose(null);
    if (!this.#tabStop?.isConnected) this.#setTabStop(this.#list.querySelector(".syllable"));
  }

  #draw(number) {
    if (!this.#stale.delete(number) || !this.#lesson.sentences[number]) return;
    if (!this.#rows[number]) this.#grow();
    const row = this.#rows[number];
    const focused = row.contains(document.activeElement) && document.activeElement.dataset.index;
    const field = byId("dictionary-tones").checked ? "pinyin" : "spoken";
    this.#watcher.unobserve(row);
    row.replaceChildren(...rowOf(this.#lesson.sentences[number], field));
    const chosen = number === this.chosen?.number && this.#nodeAt(this.chosen);
    if (chosen) this.#markChosen(chosen);
    if (focused) this.#nodeAt({number, index: focused})?.focus({preventScroll: true});
    if (!this.#tabStop?.isConnected) this.#setTabStop(row.querySelector(".syllable"));
  }

  #nodeAt({number, index}) {
    this.#draw(number);
    return this.#rows[number]?.querySelector(`[data-index="${index}"]`);
  }

  #markChosen(node) {
    node.setAttribute("aria-current", true);
    this.#setTabStop(node);
  }

  /** The whole text is one stop for Tab; the arrows move inside it. */
  #setTabStop(node) {
    if (this.#tabStop) this.#tabStop.tabIndex = -1;
    this.#tabStop = node;
    if (node) node.tabIndex = 0;
  }

  #onClick({target}) {
    const node = target.closest(".syllable") ?? target.closest(".piece")?.querySelector(".syllable");
    if (node) {
      this.choose(placeOf(node), {focus: true});
      this.dispatchEvent(new Event("word"));
    } else if (target.matches(".play-row")) {
      this.dispatchEvent(new CustomEvent("sentence", {detail: Number(target.parentNode.dataset.number)}));
    }
  }

  #onKey(event) {
    if (!event.target.matches(".syllable") || event.altKey || event.ctrlKey || event.metaKey) return;
    const place = placeOf(event.target);
    const move = {
      ArrowLeft: () => this.beside(place, -1),
      ArrowRight: () => this.beside(place, 1),
      ArrowUp: () => this.#sentenceBeside(place.number, -1, false),
      ArrowDown: () => this.#sentenceBeside(place.number, 1, false),
      Home: () => this.#sentenceBeside(-1, 1, false),
      End: () => this.#sentenceBeside(this.#lesson.sentences.length, -1, true),
    }[event.key];
    if (!move) return;
    event.preventDefault();
    this.choose(move() ?? place, {focus: true});
  }
}

function placeOf(node) {
  return {number: Number(node.closest("li").dataset.number), index: Number(node.dataset.index)};
}
