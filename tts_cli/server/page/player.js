// Plays stretches of sentences end to end, fetching each while the one before it sounds.

import {samplesOf} from "./server.js";

export const RATE_HZ = 24000;
const FADE_S = 0.006;  // so that a word cut from its sentence does not click
const LEAD_S = 0.03;

/** Its events are "state", and "place" when another syllable sounds. */
export class Player extends EventTarget {
  state = "stopped";  // or "playing" or "paused"
  place = null;  // {number, index}
  #context;
  #run = null;  // what the current call of play() has scheduled
  #latest = {};  // the last sentence fetched and its sound, which is often played again

  async play(stretches) {
    this.stop();
    // Otherwise an iPhone's silent switch mutes Web Audio.
    if (navigator.audioSession) navigator.audioSession.type = "playback";
    this.#context ??= new AudioContext();
    const run = (this.#run = []);
    this.resume();
    this.#follow(run);
    try {
      for await (const stretch of stretches) {
        const sound = await this.#soundOf(stretch.sentence);
        if (run !== this.#run) return;
        run.push(this.#schedule(stretch, sound, run.at(-1)?.endS ?? 0));
        if (run.length > 1) {
          await run[0].ended;
          run.shift();
        }
        if (run !== this.#run) return;
      }
      await run.at(-1)?.ended;
    } finally {
      if (run === this.#run) this.stop();
    }
  }

  pause() {
    this.#context.suspend();
    this.#setState("paused");
  }

  resume() {
    this.#context.resume();
    this.#setState("playing");
  }

  stop() {
    for (const {source} of this.#run ?? []) source.stop();
    this.#run = null;
    this.#setPlace(null);
    this.#setState("stopped");
  }

  async #soundOf(sentence) {
    if (this.#latest.sentence === sentence) return this.#latest.sound;
    const samples = await samplesOf(sentence.request);
    const sound = this.#context.createBuffer(1, samples.length || 1, RATE_HZ);
    const channel = sound.getChannelData(0);
    for (let at = 0; at < samples.length; at++) channel[at] = samples[at] / 32768;
    this.#latest = {sentence, sound};
    return sound;
  }

  #schedule(stretch, buffer, earliestS) {
    const context = this.#context;
    const startS = Math.max(earliestS, context.currentTime + LEAD_S);
    const endS = startS + Math.max((stretch.toMs - stretch.fromMs) / 1000, 2 * FADE_S);
    const source = new AudioBufferSourceNode(context, {buffer});
    const fader = new GainNode(context, {gain: 0});
    fader.gain.setValueAtTime(0, startS).linearRampToValueAtTime(1, startS + FADE_S);
    fader.gain.setValueAtTime(1, endS - FADE_S).linearRampToValueAtTime(0, endS);
    source.connect(fader).connect(context.destination);
    source.start(startS, stretch.fromMs / 1000, endS - startS);
    const ended = new Promise(resolve => (source.onended = resolve)).then(() => fader.disconnect());
    return {...stretch, source, startS, endS, ended};
  }

  #follow(run) {
    if (run !== this.#run) return;
    const nowS = this.#context.currentTime - (this.#context.outputLatency ?? 0);
    const own = run.findLast(each => each.startS <= nowS);
    if (own) {
      const nowMs = Math.min(own.fromMs + 1000 * (nowS - own.startS), own.toMs - 1);
      const index = own.sentence.syllables.findLastIndex(each => each.start_ms <= nowMs);
      if (index >= 0) this.#setPlace({number: own.number, index});
    }
    requestAnimationFrame(() => this.#follow(run));
  }

  #setPlace(place) {
    if (place?.number === this.place?.number && place?.index === this.place?.index) return;
    this.place = place;
    this.dispatchEvent(new Event("place"));
  }

  #setState(state) {
    this.state = state;
    this.dispatchEvent(new Event("state"));
  }
}
