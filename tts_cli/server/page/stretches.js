// The parts of a lesson that can be played: each is a sentence, its number, and two times in it.

const BREATH_MS = 90;  // a longer gap ends a phrase

export function wholeSentence(lesson, number) {
  const sentence = lesson.sentences[number];
  return [{sentence, number, fromMs: 0, toMs: sentence.duration_ms}];
}

export const word = (lesson, place) => around(lesson, place, (_, syllable) => syllable.starts_word);

export const phrase = (lesson, place) =>
  around(lesson, place, (before, syllable) => syllable.start_ms - before.end_ms > BREATH_MS);

/** From a syllable to the end of the text, which may still be on its way. */
export async function* onwards(lesson, {number, index}) {
  for (let sentence; (sentence = await lesson.sentence(number)); number++, index = 0) {
    const fromMs = (index && sentence.syllables[index]?.start_ms) || 0;
    const isSpoken = sentence.syllables.length || (sentence.duration_ms && !sentence.unread.length);
    if (isSpoken) yield {sentence, number, fromMs, toMs: sentence.duration_ms};
  }
}

function around(lesson, {number, index}, isParted) {
  const sentence = lesson.sentences[number];
  const {syllables} = sentence;
  let [first, last] = [index, index];
  while (first > 0 && !isParted(syllables[first - 1], syllables[first])) first--;
  while (last + 1 < syllables.length && !isParted(syllables[last], syllables[last + 1])) last++;
  return [{sentence, number, fromMs: syllables[first].start_ms, toMs: syllables[last].end_ms}];
}
