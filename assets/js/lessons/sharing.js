// @ts-check
// The dialog that shares a lesson: as a link, a QR code, a frame or a file, with or without its answers.

import { copy, frameAdvice, localAdvice } from "../share.js";
import { fragment } from "./beats.js";
import { qrCode, SITE } from "./pictures.js";
import { button, make, saveText } from "./text.js";

/** @param {import("./text.js").Lesson} lesson @param {string} name What stands for it in a link. */
export const lessonLink = (lesson, name, step = 0, mode = "") => `${SITE}${lesson.steps[step].start.slug}${mode}${fragment(name, { step, told: false })}`;

/** @param {import("./desk.js").Read} read */
export function share({ lesson, full, homework }) {
  const bare = make("input", { type: "checkbox", id: "share-homework", onchange: fill });
  const step = make("select", { id: "share-step", onchange: fill }, ...lesson.steps.map(({ title }, index) => make("option", { value: index }, `step ${index + 1}${title && `: ${title}`}`)));
  const status = make("p", { id: "share-status", role: "status" });
  const qr = make("div", { id: "qr" });
  const [link, frame] = ["share-link", "share-frame"].map((id) => make("textarea", { id, readonly: true, rows: 3 }));
  const form = () => (bare.checked ? homework : full);

  /** @param {string} label @param {HTMLTextAreaElement} box */
  function field(label, box) {
    const onclick = async () => (status.textContent = `${(await copy(box)) ? "Copied." : "Select the text and copy it."} ${localAdvice()}`);
    return make("div", { class: "share-field" }, make("label", { for: box.id }, label), box, make("button", { type: "button", class: "button", "aria-label": `Copy: ${label}`, onclick }, "Copy"));
  }

  async function fill() {
    const { refusal } = form();
    status.textContent = refusal ?? localAdvice();
    dialog.classList.toggle("refused", Boolean(refusal));
    if (refusal) return void (link.value = frame.value = "");
    const address = (link.value = lessonLink(lesson, form().name, Number(step.value)));
    const src = lessonLink(lesson, form().name, Number(step.value), "?embed=1");
    frame.value = make("iframe", { src, title: lesson.title, width: "100%", height: 680, style: "border:0" }).outerHTML;
    qr.replaceChildren();
    const code = await qrCode(address, "QR code of the link").catch(() => undefined);
    if (address !== link.value) return;
    if (code === undefined) return qr.replaceChildren("The QR code could not be made: the server did not answer.");
    // A long link makes a fine code, which a room can scan only when it fills the screen.
    const enlarge = () => dialog.classList.toggle("scanning");
    code?.addEventListener("click", enlarge);
    qr.replaceChildren(...(code ? [code, button("Larger or smaller", enlarge, "quiet")] : ["This lesson is too long for a QR code. Put its link on your course page, or send it by mail."]));
  }

  const dialog = make(
    "dialog",
    { id: "share", "aria-labelledby": "share-title", onclose: () => dialog.remove() },
    make("div", { class: "dialog-top" }, make("h2", { id: "share-title" }, `Share “${lesson.title}”`), button("Close", () => dialog.close(), "")),
    make(
      "div",
      { class: "row share-options" },
      make("label", {}, bare, " Homework: leave the answers out"),
      make("span", {}, make("label", { for: step.id }, "Open at "), step),
    ),
    status,
    make(
      "div",
      { class: "share-body" },
      qr,
      make(
        "div",
        {},
        field("Link", link),
        field("For a course page", frame),
        make("p", { id: "frame-warning" }, frameAdvice()),
        make("p", { class: "adding" }, button("Save as a Markdown file", () => saveText(form().text, `${lesson.title}${bare.checked ? " without answers" : ""}`, "md"))),
      ),
    ),
  );
  document.body.append(dialog);
  dialog.showModal();
  fill();
}
