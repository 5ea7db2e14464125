// One sentence as elements: its text, with pinyin and a contour over each syllable.

import {pathOf, spanOf, staffOf} from "./contours.js";
import {element, shape} from "./dom.js";
import {say} from "./language.js";
import {isPolyphone, labelOf, toneOf} from "./pinyin.js";

const OPENING_MARKS = /[“‘「『（(《〈【[]*$/;
const LONGEST_KEPT_MARKS = 3;

/** `field` is the spelling to write: "spoken" or "pinyin". */
export function rowOf(sentence, field) {
  const [least, most] = spanOf(sentence.syllables, 0.6);
  const yOf = level => (100 * (most - level)) / (most - least);
  let index = 0;
  const pieceOf = ({text, syllables}) => {
    const sounds = syllables.map(() => syllableOf(sentence, index++, field, yOf));
    const node = element("span", {class: "piece"}, element("span", {class: "written"}, text));
    if (sounds.length) node.prepend(element("span", {class: "sounds"}, ...sounds));
    node.classList.toggle("polyphone", sounds.length === 1 && isPolyphone(readingsOf(sentence, text)));
    return node;
  };
  const clusters = clustered(sentence.pieces).map(own => element("span", {class: "cluster"}, ...own.map(pieceOf)));
  const play = element("button", {
    class: "play-row", tabindex: -1, "data-label": "playSentence", "aria-label": say("playSentence"),
  });
  play.disabled = !sentence.syllables.length;
  return [play, element("div", {class: "line"}, ...clusters)];
}

export function readingsOf({readings}, text) {
  return Object.hasOwn(readings, text) ? readings[text] : [];
}

/** Punctuation keeps to its character, so that no line starts with a comma or ends with “. */
function clustered(pieces) {
  const clusters = [];
  let opening = [];
  for (const piece of pieces) {
    if (piece.syllables.length) {
      clusters.push([...opening, piece]);
      opening = [];
      continue;
    }
    const marks = piece === pieces.at(-1) ? "" : piece.text.match(OPENING_MARKS)[0];
    const text = piece.text.slice(0, piece.text.length - marks.length);
    if (text && clusters.length && text.length <= LONGEST_KEPT_MARKS) clusters.at(-1).push({...piece, text});
    else if (text) clusters.push([{...piece, text}]);
    if (marks) opening.push({...piece, text: marks});
  }
  return clusters;
}

function syllableOf(sentence, index, field, yOf) {
  const [syllable, edit] = [sentence.syllables[index], sentence.edits?.[index]];
  const {start_ms, onset_ms, end_ms, levels} = syllable;
  const label = labelOf(syllable, field);
  const onset = (80 * (onset_ms - start_ms)) / (end_ms - start_ms);
  const drawing = shape(
    "svg", {viewBox: "0 0 100 100", preserveAspectRatio: "none", "aria-hidden": true},
    shape("path", {class: "staff", d: staffOf(0, 100, yOf)}),
    shape("path", {class: "curve", d: pathOf(levels, 10 + onset, 90, yOf)}),
  );
  const node = element("button", {
    class: "syllable", tabindex: -1, "aria-label": `${syllable.text} ${label}`, "data-index": index,
    "data-tone": field === "spoken" ? toneOf(syllable) : toneOf({...syllable, spoken: syllable.pinyin}),
  }, drawing, element("span", {}, label));
  node.classList.toggle("has-sandhi", !edit?.spoken && syllable.pinyin.at(-1) !== syllable.spoken.at(-1));
  node.classList.toggle("is-edited", Boolean(edit));
  return node;
}
