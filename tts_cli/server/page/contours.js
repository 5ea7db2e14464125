// The geometry that the small drawings and the large chart share. Heights are on the five-level scale.

export const LEVELS = [1, 2, 3, 4, 5];

/** The lowest and the highest level to draw: the scale and a margin, or more if the voice needs it. */
export function spanOf(syllables, margin) {
  const levels = syllables.flatMap(each => each.levels);
  return [
    levels.reduce((least, level) => Math.min(least, level - margin / 2), 1 - margin),
    levels.reduce((most, level) => Math.max(most, level + margin / 2), 5 + margin),
  ];
}

export function pathOf(levels, left, right, yOf) {
  const step = (right - left) / (levels.length - 1);
  return levels.map((level, at) => `${at ? "L" : "M"}${(left + at * step).toFixed(1)} ${yOf(level).toFixed(1)}`).join("");
}

export function staffOf(left, right, yOf) {
  return LEVELS.map(level => `M${left} ${yOf(level).toFixed(1)}H${right}`).join("");
}

/** Some evenly spaced points of a contour. */
export function sampled(levels, count) {
  const step = (levels.length - 1) / (count - 1);
  return levels.length ? Array.from({length: count}, (_, at) => levels[Math.round(at * step)]) : [];
}
