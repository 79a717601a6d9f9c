// Share: copies the link, and offers it as a QR code and as a frame for a course page.

import { call } from "./api.js";
import { byId, element, onAction } from "./dom.js";

const LOCAL = /^(localhost|127(\.\d+){3}|\[::1\])$/;

export function startShare(spec, address) {
  const dialog = byId("share");

  async function copy(field) {
    try {
      await navigator.clipboard.writeText(field.value);
      return true;
    } catch {
      // There is no clipboard object on a plain http address, as in many labs.
      field.select();
      return document.execCommand("copy");
    }
  }

  onAction("share", async () => {
    const link = address.link({ present: false, embed: false });
    const frame = element("iframe", { src: address.link({ present: false, embed: true }), title: spec.title, width: "100%", height: "680" });
    frame.setAttribute("style", "border:0");
    byId("share-link").value = link;
    byId("share-frame").value = frame.outerHTML;
    byId("qr").replaceChildren();
    dialog.showModal();

    const notes = [(await copy(byId("share-link"))) ? "The link is copied." : "Copy the link below."];
    for (const name of new Set(address.leftOut())) {
      notes.push(`“${spec.parameters[name].meaning}” is too large for a link: share its file too.`);
    }
    if (LOCAL.test(location.hostname)) notes.push("This address works only on this computer.");
    byId("share-status").textContent = notes.join(" ");

    const { svg } = await call("qr", { text: link }).catch(() => ({}));
    const source = `data:image/svg+xml,${encodeURIComponent(svg)}`;
    byId("qr").replaceChildren(svg ? element("img", { src: source, alt: "QR code of the link" }) : "No QR code could be made for this link.");
  });

  onAction("copy", async ({ dataset }) => {
    byId("share-status").textContent = (await copy(byId(dataset.source))) ? "Copied." : "Select the text and copy it.";
  });
  onAction("close", () => dialog.close());
  dialog.addEventListener("click", ({ target, offsetX, offsetY }) => {
    const outside = offsetX < 0 || offsetY < 0 || offsetX > dialog.offsetWidth || offsetY > dialog.offsetHeight;
    if (target === dialog && outside) dialog.close();
  });
}
