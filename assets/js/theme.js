// Light and dark. The system's choice holds until the user makes one.

import { onAction, root } from "./dom.js";
import { savePreference } from "./memory.js";

const system = matchMedia("(prefers-color-scheme: dark)");

export const isDark = () => (root.dataset.theme ? root.dataset.theme === "dark" : system.matches);

export function startTheme() {
  const announce = () => {
    root.classList.toggle("dark", isDark());
    document.dispatchEvent(new Event("look"));
  };
  system.addEventListener("change", announce);
  onAction("theme", () => {
    root.dataset.theme = isDark() ? "light" : "dark";
    savePreference("theme", root.dataset.theme);
    announce();
  });
  announce();
}
