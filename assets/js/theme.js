// Light and dark. The system's choice holds until the user makes one.

import { onAction, root } from "./dom.js";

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
    try {
      localStorage.setItem("sinkevo-theme", root.dataset.theme);
    } catch {
      // Storage can be blocked; the choice then lasts for this page.
    }
    announce();
  });
  announce();
}
