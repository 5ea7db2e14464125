// The text as the server reads it, and the user's edits. It knows nothing of the screen.
//
// An edit belongs to a sentence's wording, not to its place, so it survives changes to the rest of
// the text. Its length is kept as at a pace of 1, so it follows the pace.

import {recall, remember} from "./memory.js";
import {sentencesOf} from "./server.js";

export const LENGTH_LIMITS_MS = [20, 3000];

export const within = (value, [least, most]) => Math.min(Math.max(value, least), most);

/** Its events are "sentence", with the number of one that is new or changed, and "change". */
export class Lesson extends EventTarget {
  sentences = [];
  fields = null;  // of the latest load
  readyCount = 0;  // the sentences after these are still those of the load before
  isLoading = false;
  hasFailed = false;
  #edits = recall("edits") ?? {};  // by sentence key, then by syllable; replaced, never changed
  #history = [];
  #loading = new AbortController();
  #queue = Promise.resolve();

  get canUndo() {
    return this.#history.length > 0;
  }

  get hasEdits() {
    return this.sentences.some(each => each.edits);
  }

  async load(fields) {
    this.#loading.abort();
    const {signal} = (this.#loading = new AbortController());
    Object.assign(this, {fields, readyCount: 0, isLoading: true, hasFailed: false});
    this.#announce();
    const repeats = new Map();
    try {
      for await (const described of fields.input.trim() ? sentencesOf(fields, signal) : []) {
        const wording = described.pieces.map(piece => piece.text).join("");
        repeats.set(wording, (repeats.get(wording) ?? 0) + 1);
        const plain = prepared(described, fields, `${repeats.get(wording)} ${wording}`);
        await this.#inTurn(async () => {
          const sentence = await withEdits(plain, this.#edits[plain.key]);
          signal.throwIfAborted();
          this.#place(this.readyCount++, sentence);
        });
      }
    } catch (error) {
      if (signal.aborted) return;
      this.hasFailed = true;
      throw error;
    } finally {
      if (!signal.aborted) {
        this.sentences.length = this.readyCount;
        this.isLoading = false;
        this.#announce();
      }
    }
  }

  /** Wait for a sentence of the latest load; undefined if there is no such. */
  async sentence(number) {
    while (this.isLoading && number >= this.readyCount) {
      await new Promise(resolve => this.addEventListener("change", resolve, {once: true}));
    }
    return this.sentences[number];
  }

  /** Add to a syllable's edit, or with null drop it. One that is refused leaves no trace. */
  edit(key, index, change) {
    return this.#inTurn(async () => {
      const {[index]: before, ...others} = this.#edits[key] ?? {};
      const own = change ? {...others, [index]: {...before, ...change}} : others;
      await this.#adopt({...this.#edits, [key]: Object.keys(own).length ? own : undefined});
    });
  }

  resetAll() {
    return this.#inTurn(() => this.#adopt({}));
  }

  undo() {
    return this.#inTurn(async () => {
      if (this.canUndo) await this.#adopt(this.#history.at(-1), this.#history.slice(0, -1));
    });
  }

  /** The request for the whole text, with every edit. All of it must have been read. */
  async whole() {
    await this.#queue;
    let first = 0;
    const edits = this.sentences.flatMap(({request, syllables}) => {
      const own = request.edits.map(edit => ({...edit, index: edit.index + first}));
      first += syllables.length;
      return own;
    });
    return {...this.fields, edits};
  }

  async #adopt(edits, history = [...this.#history, this.#edits]) {
    const changed = [];
    for (const [number, sentence] of this.sentences.entries()) {
      if (sentence.edits !== edits[sentence.key]) {
        changed.push([number, sentence, await withEdits(sentence.plain, edits[sentence.key])]);
      }
    }
    this.#edits = edits;
    this.#history = history;
    remember("edits", edits);
    for (const [number, old, sentence] of changed) {
      if (this.sentences[number] === old) this.#place(number, sentence);
    }
    this.#announce();
  }

  /** One task at a time, so that each builds on the one before. */
  #inTurn(task) {
    const done = this.#queue.then(task);
    this.#queue = done.catch(() => {});
    return done;
  }

  #place(number, sentence) {
    this.sentences[number] = sentence;
    this.dispatchEvent(new CustomEvent("sentence", {detail: number}));
    this.#announce();
  }

  #announce() {
    this.dispatchEvent(new Event("change"));
  }
}

/** With the `request` that gives its sound, and its syllables in one list. */
function prepared(described, fields, key) {
  const syllables = described.pieces.flatMap(piece =>
    piece.syllables.map(each => Object.assign(each, {text: piece.text, isAlone: piece.syllables.length === 1})));
  return {...described, key, syllables, request: {edits: [], ...fields, sentence: described.start}};
}

async function withEdits(plain, edits) {
  if (!edits) return {...plain, plain};
  const listed = Object.entries(edits)
    .filter(([index]) => index < plain.syllables.length)
    .map(([index, {usualMs, ...edit}]) => ({
      ...edit,
      index: Number(index),
      duration_ms: usualMs && within(Math.round(usualMs / plain.request.speed), LENGTH_LIMITS_MS),
    }));
  const request = {...plain.request, edits: listed};
  let described;
  for await (described of sentencesOf(request));
  return {...prepared(described, request, plain.key), plain, edits};
}
