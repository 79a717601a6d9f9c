// @ts-check
// A lesson on paper: pictures, room to write, QR codes, and an answer key if it is wanted.

import { lost } from "../api.js";
import { localAdvice } from "../share.js";
import { addressOf, joined } from "./links.js";
import { qrCode, SITE, still } from "./pictures.js";
import { button, find, letter, make, paragraphs, words } from "./text.js";

const SIZE = { width: 480, height: 330 };
const LONGEST_CODE = 400; // A longer link makes squares too small to scan at the printed size.
const LINES = { choice: 2, written: 5 };

/** @typedef {import("./text.js").Step} Step */
/** @typedef {import("./text.js").Link} Link */

/** Show the worksheet in place of the page, until Back is pressed, its own or the browser's. @param {import("./text.js").Lesson} lesson */
export function showWorksheet(lesson) {
  const [desk, sheet] = [find("#desk"), find("#worksheet")];
  const opener = /** @type {HTMLElement} */ (document.activeElement);
  const left = new AbortController();
  /** What is still to be drawn. One at a time is kinder to a shared server. @type {(() => Promise<unknown>)[]} */
  const jobs = [];
  /** @type {typeof jobs} */
  const failed = [];
  const status = make("span", { role: "status" });
  const print = button("Print", () => window.print(), "primary");

  const again = button("Try again", draw);

  async function draw() {
    print.disabled = withKey.disabled = again.hidden = true;
    jobs.push(...failed.splice(0));
    for (let done = 0; jobs.length && !left.signal.aborted; done += 1) {
      status.textContent = `Drawing: ${Math.round((100 * done) / (done + jobs.length))}%`;
      const [job] = jobs.splice(0, 1);
      await job().catch(() => failed.push(job));
    }
    print.disabled = withKey.disabled = false;
    again.hidden = !failed.length;
    status.textContent = failed.length ? `Incomplete: ${failed.length} of its pictures and codes could not be drawn.` : "Ready, for A4 or Letter.";
  }

  /** @param {Link} link @param {boolean} telling Whether its verdict goes with it. */
  function figure(link, telling) {
    const made = make("figure");
    jobs.push(async () => {
      try {
        const { src, verdict, width } = await still(joined(link), { ...SIZE, signal: left.signal });
        made.classList.toggle("wide", width > SIZE.width);
        made.replaceChildren(make("img", { src, alt: telling ? "The outcome" : "The question's picture" }), telling ? make("figcaption", {}, verdict) : "");
      } catch (error) {
        made.replaceChildren(make("p", { class: "caution" }, `This picture could not be drawn. ${lost(error)}`));
        throw error;
      }
    });
    return made;
  }

  /** @param {Link} link @param {string} caption */
  function code(link, caption) {
    const href = addressOf(SITE, joined(link));
    const made = make("a", { class: "code", href }, caption);
    jobs.push(async () => made.prepend((href.length <= LONGEST_CODE && (await qrCode(href, "QR code:"))) || "No QR code, as its link is too long. "));
    return made;
  }

  /** @param {Step} step @param {number} index */
  function question(step, index) {
    const choices = step.choices.map(({ text }, place) => make("li", {}, `${letter(place)}. `, ...words(text)));
    const lines = Array.from({ length: choices.length ? LINES.choice : LINES.written }, (_, line) => make("div", { class: "rule" }, !line && choices.length > 0 && "Why?"));
    return make(
      "section",
      {},
      make("h2", {}, `${index + 1}. ${step.title}`),
      figure(step.start, false),
      make(
        "div",
        {},
        ...paragraphs(step.question),
        choices.length > 0 && make("ul", {}, ...choices),
        make("div", { class: "codes" }, code(step.start, "This picture"), step.outcome && !step.challenge && code(step.outcome, `After answering: ${step.outcome.label || "what happens"}`)),
      ),
      make("div", { class: "rules" }, ...lines),
    );
  }

  /** @param {Step} step @param {number} index */
  function answer(step, index) {
    const right = step.choices.map(({ text, right }, place) => right && make("p", {}, make("strong", {}, `✓ ${letter(place)}. `, ...words(text))));
    const replies = step.choices.map(({ reply }, place) => reply.length > 0 && make("p", {}, make("em", {}, `To those who chose ${letter(place)}: `), ...words(reply.flat())));
    const told = make("div", {}, ...right, ...paragraphs(step.explanation), ...replies);
    return make("section", {}, make("h2", {}, `${index + 1}. ${step.title}`), figure(step.outcome ?? step.start, true), told);
  }

  const key = make("div", { class: "paper-sheet answer-key", hidden: true });
  const withKey = make("input", { type: "checkbox" });
  withKey.addEventListener("change", () => {
    key.hidden = !withKey.checked;
    if (!key.childElementCount) key.append(make("h1", {}, `Answer key: ${lesson.title}`), ...lesson.steps.map(answer));
    draw();
  });

  function close() {
    left.abort();
    sheet.replaceChildren();
    [desk.hidden, sheet.hidden] = [false, true];
    opener.focus();
  }
  history.pushState(history.state, "", "#print");
  document.addEventListener("traversed", close, { once: true });
  const back = button("Back", () => ((back.disabled = true), history.back()));
  const advice = localAdvice() && make("p", { class: "caution" }, `About the QR codes: ${localAdvice()}`);
  sheet.replaceChildren(
    make("div", { class: "row sheet-tools" }, back, print, make("label", {}, withKey, " Add the answer key"), status, again, advice),
    make(
      "div",
      { class: "paper-sheet" },
      make("div", { class: "who" }, make("div", { class: "rule" }, "Name"), make("div", { class: "rule" }, "Date")),
      make("h1", {}, lesson.title),
      ...paragraphs(lesson.introduction),
      ...lesson.steps.map(question),
    ),
    key,
  );
  [desk.hidden, sheet.hidden] = [true, false];
  back.focus();
  draw();
}
