// @ts-check
// A student's answers as one file, made in the browser. It needs no network and holds no script.

import { addressOf, joined } from "./links.js";
import { asText, MARK, record, VERSION } from "./record.js";
import { letter, make, paragraphs, words } from "./text.js";

// Set on each element, since course sites drop a file's style sheet. The colours are theme.css's light ones.
const STYLE = {
  body: "max-width:44em;margin:2em auto;padding:0 1em;background:#fff;color:#1b2430;font:16px/1.5 system-ui,sans-serif;overflow-wrap:anywhere",
  section: "margin-top:1.6em;border-top:1px solid #dfe2e4",
  answer: "padding:.6em .9em;border-left:3px solid #14606e;background:#ecf5f6;white-space:pre-wrap",
  aside: "color:#596475;font-size:.9em",
  figure: "margin:1em 0;break-inside:avoid",
};

/** @typedef {import("./text.js").Step} Step */
/** @typedef {import("./store.js").Answer} Answer */

/**
 * The text of the file, and how many of its pictures could not be drawn.
 * @param {import("./text.js").Lesson} lesson @param {Record<number, Answer>} answers @param {{name: string, browser: string}} student
 * @param {import("./player.js").Source} source @param {{drawing: (step: number) => void, signal: AbortSignal}} progress Once aborted, it draws no more.
 */
export async function handIn(lesson, answers, student, source, { drawing, signal }) {
  const sections = [];
  let missing = 0;
  for (const [index, step] of lesson.steps.entries()) {
    drawing(index);
    const answer = answers[index] ?? {};
    const outcome = answer.sealed ? step.outcome : null;
    const path = answer.picture ?? joined(outcome ?? step.start);
    const picture = signal.aborted ? null : await source.still(path, signal).catch(() => null);
    if (!picture) missing += 1;
    const caption = answer.picture ? "My picture." : outcome ? "What happened." : "The question's picture.";
    // The verdict of a question's picture stays hidden until the question is answered.
    const verdict = picture && (answer.picture || answer.sealed) ? picture.verdict : "";
    const figure = make(
      "figure",
      { style: STYLE.figure },
      picture && make("img", { src: picture.src, alt: verdict || caption, width: picture.width, style: "max-width:100%" }),
      make("figcaption", { style: STYLE.aside }, `${caption} ${verdict} `, source.site && make("a", { href: addressOf(source.site, path) }, "Open it in sinkevo")),
    );
    const heading = make("h2", {}, `${index + 1}. ${step.title}`);
    sections.push(make("section", { style: STYLE.section }, heading, ...paragraphs(step.question), ...given(step, answer), figure));
  }
  const head = make(
    "head",
    {},
    make("meta", { charset: "utf-8" }),
    make("meta", { name: "generator", content: `${MARK} ${VERSION}` }),
    make("meta", { name: "viewport", content: "width=device-width" }),
    make("title", {}, `${student.name}: ${lesson.title}`),
  );
  const when = new Date().toLocaleString(undefined, { dateStyle: "long", timeStyle: "short" });
  const body = make(
    "body",
    { style: STYLE.body },
    make("h1", {}, lesson.title),
    make("p", {}, make("strong", {}, student.name), ` · ${when}`),
    ...sections,
    // Last, so that a file which is cut short has none.
    make("data", { id: "sinkevo-record", value: asText(record(lesson, answers, student, source.site || "/")) }),
  );
  return { text: `<!DOCTYPE html>\n${make("html", { lang: "en" }, head, body).outerHTML}\n`, missing };
}

/** @param {Step} step @param {Answer} answer */
function given(step, { choice = -1, words: written = "", met, hinted }) {
  if (step.challenge) written = `${met ? "I met" : "I did not meet"} the challenge${hinted ? ", with the hint" : ""}.`;
  const chosen = step.choices[choice];
  const mark = chosen && step.choices.some(({ right }) => right) ? (chosen.right ? " (right)" : " (not right)") : "";
  const said = chosen ? [`${letter(choice)}. `, ...words(chosen.text), mark] : [written.trim() || "None given."];
  const choices = step.choices.map(({ text }) => make("li", {}, ...words(text)));
  return [choices.length > 0 && make("ol", { type: "A" }, ...choices), make("p", { style: STYLE.answer }, make("strong", {}, "My answer: "), ...said)];
}
