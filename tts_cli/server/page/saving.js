// The sound, the subtitles and the plan as files, with every edit.

import {element} from "./dom.js";
import {RATE_HZ} from "./player.js";
import {blocksOf} from "./server.js";
import {durationMsOf, showWork, tell} from "./status.js";

const KINDS = {
  mp3: {route: "speech", type: "audio/mpeg", bytesPerSample: 1 / 4},
  wav: {route: "speech", type: "audio/wav", bytesPerSample: 2},
  srt: {route: "plan.srt"},
  vtt: {route: "plan.vtt"},
  plan: {route: "plan.tsv"},
};
const WAV_HEADER_BYTES = 44;
const NAME_CHARACTERS = 12;
const LINK_LIFE_MS = 60_000;

export async function save(lesson, extension) {
  // A browser may add .txt to a name whose type is text.
  const {route, type = "application/octet-stream", bytesPerSample} = KINDS[extension];
  showWork("saving", NaN);
  try {
    const fields = {...(await lesson.whole()), response_format: extension};
    const {sentences} = lesson;
    if (!sentences.some(each => each.syllables.length)) return tell("nothingToSay");
    const name = `${nameOf(sentences)}.${extension}`;
    const expectedBytes = (durationMsOf(sentences) * RATE_HZ * bytesPerSample) / 1000;
    const blocks = [];
    let bytes = 0;
    for await (const block of blocksOf(route, fields)) {
      blocks.push(block);
      bytes += block.length;
      showWork("saving", bytes / expectedBytes);
    }
    const file = new Blob(blocks, {type});
    download(extension === "wav" ? await withLengths(file) : file, name);
  } finally {
    showWork("saving", null);
  }
}

/** A streamed WAV states no length, which editors and slide programs mind. */
async function withLengths(file) {
  const header = new DataView(await file.slice(0, WAV_HEADER_BYTES).arrayBuffer());
  header.setUint32(4, file.size - 8, true);
  header.setUint32(WAV_HEADER_BYTES - 4, file.size - WAV_HEADER_BYTES, true);
  return new Blob([header, file.slice(WAV_HEADER_BYTES)], {type: file.type});
}

function nameOf(sentences) {
  const text = sentences.find(each => each.syllables.length).pieces.map(piece => piece.text).join("");
  return (text.match(/[\p{L}\p{N}]/gu) ?? ["speech"]).slice(0, NAME_CHARACTERS).join("");
}

function download(file, name) {
  const href = URL.createObjectURL(file);
  element("a", {href, download: name}).click();
  setTimeout(() => URL.revokeObjectURL(href), LINK_LIFE_MS);
}
