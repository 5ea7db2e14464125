// Requests to the server. Addresses are relative, so that a proxy may put the page under any path.

import {recall, remember} from "./memory.js";

let key = recall("key");

/** The `status` is 0 if no whole answer came. */
export class Refusal extends Error {
  constructor(status, message) {
    super(message);
    this.status = status;
  }
}

export const hasKey = () => Boolean(key);

export function useKey(given) {
  key = given;
  remember("key", key);
}

export async function voices() {
  return (await ask("voices")).json();
}

/** The blocks of an answer, as they come. */
export async function* blocksOf(route, fields, signal) {
  const reader = (await ask(route, fields, signal)).body.getReader();
  for (;;) {
    const {value, done} = await reader.read().catch(unanswered);
    if (done) return;
    yield value;
  }
}

export async function* sentencesOf(fields, signal) {
  const decoder = new TextDecoder();
  let held = "";
  for await (const block of blocksOf("sentences", fields, signal)) {
    const lines = (held + decoder.decode(block, {stream: true})).split("\n");
    held = lines.pop();
    for (const line of lines) {
      const sentence = JSON.parse(line);
      if (sentence.error) throw new Refusal(400, sentence.error.message);
      yield sentence;
    }
  }
}

export async function samplesOf(fields) {
  const response = await ask("speech", {...fields, response_format: "pcm"});
  return new Int16Array(await response.arrayBuffer().catch(unanswered));
}

async function ask(route, fields, signal) {
  const response = await fetch(`v1/audio/${route}`, {
    method: fields ? "POST" : "GET",
    headers: {"Content-Type": "application/json", ...(key && {Authorization: `Bearer ${key}`})},
    body: fields && JSON.stringify(fields),
    signal,
  }).catch(unanswered);
  if (response.ok) return response;
  // A proxy's refusal, or a full server's, is not JSON.
  const answer = await response.json().catch(() => null);
  throw new Refusal(response.status, answer?.error?.message ?? `HTTP ${response.status}`);
}

function unanswered(error) {
  throw error.name === "AbortError" ? error : new Refusal(0, error.message);
}
