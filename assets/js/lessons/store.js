// @ts-check
// Answers and drafts stay in this browser. Where storage is blocked, they last as long as the tab.

const VERSION = 1;
const IN_TAB = "sinkevo:";

/** @typedef {{choice?: number, words?: string, picture?: string, met?: boolean, hinted?: boolean, sealed?: boolean}} Answer `sealed`: its outcome was shown, so it is final. `met` is false for a challenge that was given up. */

// A window's name outlives its pages, and no setting blocks it.
/** @returns {Record<string, string>} */
const inTab = () => (window.name.startsWith(IN_TAB) ? JSON.parse(window.name.slice(IN_TAB.length)) : {});

/** Whether what is saved will outlast the tab. */
export function lasting() {
  try {
    localStorage.setItem("sinkevo-probe", "1");
    localStorage.removeItem("sinkevo-probe");
    return !Object.keys(inTab()).length;
  } catch {
    return false;
  }
}

/** What to tell whoever is saving `what`, if it may not last. @param {string} what */
export function storageWarning(what) {
  if (lasting()) return "";
  // A frame's name, unlike a tab's, goes when the page around it is loaded again.
  return `This browser blocks storage, so ${what} will be lost when ${window.top === window.self ? "this tab closes" : "the course page is reloaded or left"}.`;
}

/** Safari, and so every browser on an iPhone or iPad, does not keep them for long. @param {string} what */
export const expiryWarning = (what) => navigator.vendor?.startsWith("Apple") && `This browser erases ${what} after seven days without a visit.`;

/** What was saved under `key`, unless it is damaged or in a later format. @param {string} key @returns {any} */
export function load(key) {
  try {
    const { version, saved } = JSON.parse(inTab()[key] ?? localStorage.getItem(`sinkevo-${key}`));
    return version === VERSION ? saved : undefined;
  } catch {
    return undefined;
  }
}

/** @param {string} key @param {unknown} saved */
export function save(key, saved) {
  const text = JSON.stringify({ version: VERSION, saved });
  try {
    localStorage.setItem(`sinkevo-${key}`, text);
    keepInTab(Object.entries(inTab()).filter(([name]) => name !== key));
  } catch {
    keepInTab(Object.entries({ ...inTab(), [key]: text }));
  }
}

/** Forget all that was saved under keys that begin with `start`. @param {string} start */
export function forget(start) {
  keepInTab(Object.entries(inTab()).filter(([name]) => !name.startsWith(start)));
  try {
    for (const key of Object.keys(localStorage)) if (key.startsWith(`sinkevo-${start}`)) localStorage.removeItem(key);
  } catch {
    // Blocked storage holds nothing.
  }
}

/** @param {[string, string][]} entries */
function keepInTab(entries) {
  if (entries.length) window.name = IN_TAB + JSON.stringify(Object.fromEntries(entries));
  else if (window.name.startsWith(IN_TAB)) window.name = "";
}

/** By the step's index. @param {string} lesson Its id. @returns {Record<number, Answer>} */
export const answersTo = (lesson) => load(`answers-${lesson}`) ?? {};

/** @param {string} lesson @param {number} step @param {Answer} answer */
export const saveAnswer = (lesson, step, answer) => save(`answers-${lesson}`, { ...answersTo(lesson), [step]: answer });

/** @param {import("./text.js").Step} step @param {Answer} answer */
export const isGiven = (step, answer) => (step.challenge ? answer.met !== undefined : step.choices.length ? answer.choice !== undefined : Boolean(answer.words?.trim() || answer.picture));
