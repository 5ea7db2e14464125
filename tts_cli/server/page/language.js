// The page's language. Elements name their wording, so that a switch can say everything anew.

import {recall, remember} from "./memory.js";
import {WORDING} from "./wording.js";

let isChinese = recall("isChinese") ?? navigator.language.startsWith("zh");

export function say(name, ...values) {
  const wording = WORDING[name]?.[Number(isChinese)] ?? name;
  return wording.replace(/\{(\d)\}/g, (_, place) => values[place]);
}

/** Have an element say something, in whichever language is chosen now or later; "" clears it. */
export function write(node, name, ...values) {
  node.dataset.text = name;
  node.dataset.values = JSON.stringify(values);
  node.textContent = say(name, ...values);
}

export function translate() {
  document.documentElement.lang = isChinese ? "zh-Hans" : "en";
  for (const node of document.querySelectorAll("[data-text], [data-label]")) {
    const {text, label, placeholder} = node.dataset;
    const values = JSON.parse(node.dataset.values ?? "[]");
    if (text) node.textContent = say(text, ...values);
    if (label) node.setAttribute("aria-label", say(label, ...values));
    if (placeholder) node.placeholder = say(placeholder);
  }
}

export function switchLanguage() {
  isChinese = !isChinese;
  remember("isChinese", isChinese);
  translate();
}
