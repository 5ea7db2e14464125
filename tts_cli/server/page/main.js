// Joins the parts of the page: what each control and each event leads to.

import {byId} from "./dom.js";
import {Editor} from "./editor.js";
import {switchLanguage, translate, write} from "./language.js";
import {Lesson} from "./lesson.js";
import {Player} from "./player.js";
import {save} from "./saving.js";
import {Score} from "./score.js";
import {useKey, voices} from "./server.js";
import {currentFields, offer, restoreText, showValues} from "./settings.js";
import {complain, showSummary, showWork, tell} from "./status.js";
import {onwards, phrase, wholeSentence, word} from "./stretches.js";

const TYPING_REST_MS = 400;
const BEGINNING = {number: 0, index: 0};

const lesson = new Lesson();
const player = new Player();
const score = new Score(lesson);
const editor = new Editor(lesson, score);
let isConnected = false;
let isReadingOn = false;  // the player is going through the text, and not sounding one part of it
let typingTimer;

async function connect() {
  offer(await voices());
  isConnected = true;
  byId("key-form").hidden = true;
  refresh();
}

/** Read the text anew. If it is the same, the voice goes on from where it was. */
function refresh() {
  clearTimeout(typingTimer);
  if (!isConnected) return;
  const fields = currentFields();
  const isSameText = fields.input === lesson.fields?.input;
  const place = isSameText && isReadingOn && player.state === "playing" && player.place;
  player.stop();
  if (!isSameText) score.choose(null);
  tell("");
  lesson.load(fields).catch(complain);
  if (place) play(onwards(lesson, place), true);
}

function play(stretches, goesOn = false) {
  isReadingOn = goesOn;
  if (!lesson.hasFailed) tell("");
  return player.play(stretches).catch(complain);
}

async function speak() {
  if (!isConnected) return connect().then(speak, complain);
  player.stop();
  refresh();  // even if nothing here has changed, the server's dictionary may have
  await play(onwards(lesson, BEGINNING), true);
  const isMute = !lesson.isLoading && !lesson.sentences.some(each => each.syllables.length);
  if (isMute && !lesson.hasFailed) tell("nothingToSay");
}

async function saveAs(extension) {
  const buttons = byId("save").querySelectorAll("button");
  byId("save").open = false;
  byId("save").firstElementChild.focus();
  if (!isConnected) return;
  if (lesson.hasFailed || byId("text").value !== lesson.fields.input) refresh();
  for (const button of buttons) button.disabled = true;
  await lesson.sentence(Infinity);
  if (!lesson.hasFailed) await save(lesson, extension).catch(complain);
  for (const button of buttons) button.disabled = false;
}

function showLesson() {
  const {sentences, readyCount, isLoading, fields} = lesson;
  showWork("loading", isLoading ? (sentences[readyCount - 1]?.start ?? NaN) / fields.input.length : null);
  if (isLoading) return;
  showSummary(sentences);
  byId("undo").disabled = !lesson.canUndo;
  byId("reset-all").disabled = !lesson.hasEdits;
}

function onKey(event) {
  if (event.isComposing) return;
  const isCommand = event.ctrlKey || event.metaKey;
  const isTyping = event.target.matches("textarea, .fields input, #key");
  if (isCommand && event.key === "Enter") speak();
  else if (isCommand && event.key === "z" && !event.shiftKey && !isTyping) lesson.undo().catch(complain);
  else if (event.key !== "Escape") return;
  else if (byId("save").open) byId("save").open = false;
  else if (player.state !== "stopped") player.stop();
  else if (score.chosen) score.choose(null, {focus: true});
  event.preventDefault();
}

lesson.addEventListener("change", showLesson);
player.addEventListener("place", () => score.showHeard(player.place));
player.addEventListener("state", () => {
  write(byId("play"), (isReadingOn && {playing: "pause", paused: "resume"}[player.state]) || "play");
  byId("stop").disabled = player.state === "stopped";
});
score.addEventListener("word", () => play(word(lesson, score.chosen)));
score.addEventListener("sentence", ({detail}) => play(wholeSentence(lesson, detail)));
editor.addEventListener("edit", ({detail}) => play(phrase(lesson, detail)));

byId("play").onclick = () => {
  if (!isReadingOn || player.state === "stopped") speak();
  else if (player.state === "playing") player.pause();
  else player.resume();
};
byId("stop").onclick = () => player.stop();
byId("play-word").onclick = () => play(word(lesson, score.chosen));
byId("play-sentence").onclick = () => play(wholeSentence(lesson, score.chosen.number));
byId("play-on").onclick = () => play(onwards(lesson, score.chosen), true);
byId("undo").onclick = () => lesson.undo().catch(complain);
byId("reset-all").onclick = () => lesson.resetAll().catch(complain);
byId("language").onclick = switchLanguage;
byId("settings").oninput = showValues;
byId("settings").onchange = refresh;
for (const name of ["input", "compositionend"]) {
  byId("text").addEventListener(name, event => {
    clearTimeout(typingTimer);
    // The letters in an input method's window are not yet text.
    if (!event.isComposing) typingTimer = setTimeout(refresh, TYPING_REST_MS);
  });
}
byId("key-form").onsubmit = event => {
  event.preventDefault();
  useKey(byId("key").value.trim());
  connect().catch(complain);
};
addEventListener("keydown", onKey);
addEventListener("click", ({target}) => {
  if (target.dataset?.save) saveAs(target.dataset.save);
  else if (!byId("save").contains(target)) byId("save").open = false;
});

translate();
restoreText();
connect().catch(complain);
