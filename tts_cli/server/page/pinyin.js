// From the server's spelling of a syllable, "lv4", to the one in textbooks, "lǜ".

const MARKS = ["", "\u0304", "\u0301", "\u030c", "\u0300", ""];

export const baseOf = syllable => syllable.slice(0, -1);
export const hasTone = written => /[0-5\u0300\u0301\u0304\u0306\u030c]/.test(written.normalize("NFD"));

/** 0 for a consonant that stands alone in an English word. */
export const toneOf = ({spoken, is_bare}) => (is_bare ? "0" : spoken.at(-1));

export function marked(syllable) {
  const letters = baseOf(syllable).replace("v", "ü");
  // The mark goes on a or e, on the o of ou, else on the last vowel; a hum has it on its nasal.
  const bearer = [/[ae]/, /o(?=u)/, /[iouü](?=[^iouü]*$)/, /[mn]/].find(each => each.test(letters));
  return letters.replace(bearer, `$&${MARKS[syllable.at(-1)]}`).normalize("NFC");
}

export function labelOf(syllable, field = "spoken") {
  return syllable.is_bare ? syllable.spoken.match(/^[^aeiouv]*/)[0] || marked(syllable.spoken) : marked(syllable[field]);
}

/** Whether its common readings differ by more than a tone going neutral, as in 家 and 人家. */
export function isPolyphone(readings = []) {
  const common = readings.filter(each => each.is_common).map(each => each.pinyin);
  return new Set(common.map(baseOf)).size > 1 || common.filter(each => !each.endsWith("5")).length > 1;
}
