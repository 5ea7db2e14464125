// What the page is doing, and what went wrong.

import {byId} from "./dom.js";
import {write} from "./language.js";
import {hasKey, Refusal} from "./server.js";

const PATIENCE_MS = 250;  // quicker work shows no bar, which would only flicker
const tasks = new Map();  // the share done of each, by its wording's name
let timer;

/** `share` is from 0 to 1, NaN when it is not known, and null when the work is over. */
export function showWork(name, share) {
  if (!tasks.size && share !== null) timer = setTimeout(() => (byId("work").hidden = false), PATIENCE_MS);
  if (share === null) tasks.delete(name);
  else tasks.set(name, share);
  const [first] = tasks;
  if (!first) {
    clearTimeout(timer);
    byId("work").hidden = true;
    return;
  }
  if (byId("work-name").dataset.text !== first[0]) write(byId("work-name"), first[0]);
  if (Number.isNaN(first[1])) byId("progress").removeAttribute("value");
  else byId("progress").value = first[1];
}

export function tell(...wording) {
  write(byId("message"), ...wording);
}

export function complain(error) {
  if (!(error instanceof Refusal)) throw error;
  if (error.status !== 401) return tell({0: "unreachable", 413: "tooLong"}[error.status] ?? "refused", error.message);
  tell(hasKey() ? "wrongKey" : "");
  byId("key-form").hidden = false;
  byId("key").select();
}

export function showSummary(sentences) {
  const syllables = sentences.reduce((sum, each) => sum + each.syllables.length, 0);
  const seconds = Math.round(durationMsOf(sentences) / 1000);
  write(byId("summary"), "summary", syllables, `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, "0")}`);
  const unread = [...new Set(sentences.flatMap(each => each.unread))];
  write(byId("unread"), unread.length ? "unread" : "", unread.join(" "));
}

export const durationMsOf = sentences => sentences.reduce((sum, each) => sum + each.duration_ms, 0);
