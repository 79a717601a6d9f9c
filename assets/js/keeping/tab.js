// @ts-check
// A store that lasts as long as this tab, whichever pages it visits. No other tab sees it.

import { recall, remember } from "../memory.js";

/** Where storage is blocked or full, the history entry stands in: that still outlasts a reload and Back. @type {import("./versions.js").Store} */
export const tab = {
  load(key) {
    try {
      return JSON.parse(sessionStorage.getItem(`sinkevo-${key}`) ?? "");
    } catch {
      return recall(key);
    }
  },

  save(key, value) {
    try {
      sessionStorage.removeItem(`sinkevo-${key}`); // If there is no room, the old value must not pass for the new.
      sessionStorage.setItem(`sinkevo-${key}`, JSON.stringify(value));
    } catch {
      remember(key, value);
    }
  },
};
