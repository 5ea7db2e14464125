// The text and the controls for voice, style, emotion, pace and pitch, as the fields of a request.

import {byId, element} from "./dom.js";
import {write} from "./language.js";
import {recall, remember} from "./memory.js";
import {RATE_HZ} from "./player.js";

const controls = byId("settings").elements;

/** Offer what the server has, and start from this tab's last choices or the server's defaults. */
export function offer({voices, emotions, defaults, default: voice}) {
  controls.voice.replaceChildren(...voices.map(({id, summary}) => element("option", {value: id, title: summary}, id)));
  controls.emotion.replaceChildren(...emotions.map(name => {
    const option = element("option", {value: name});
    write(option, name);
    return option;
  }));
  const start = {...defaults, voice, ...recall("fields")};
  controls.voice.value = voices.some(({id}) => id === start.voice) ? start.voice : voice;
  for (const name of ["style", "emotion", "pitch"]) controls[name].value = start[name];
  controls.speed.value = Math.log2(start.speed);  // so that half and double are equally far
  showValues();
}

export function restoreText() {
  byId("text").value = recall("fields")?.input ?? byId("text").value;
}

export function currentFields() {
  const fields = {
    input: byId("text").value,
    voice: controls.voice.value,
    style: controls.style.value,
    emotion: controls.emotion.value,
    speed: speed(),
    pitch: Number(controls.pitch.value),
    sample_rate: RATE_HZ,
  };
  remember("fields", fields);
  return fields;
}

export function showValues() {
  const pitch = Number(controls.pitch.value);
  byId("speed-shown").textContent = `${speed()}×`;
  controls.speed.setAttribute("aria-valuetext", `${speed()}×`);
  write(byId("pitch-shown"), "semitones", pitch > 0 ? `+${pitch}` : pitch);
}

const speed = () => Number((2 ** controls.speed.value).toFixed(2));
