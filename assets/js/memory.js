// What a link cannot hold is kept in this tab's history entry, and so outlives a reload.
// Preferences are kept in the browser's storage.

export const recall = (key) => history.state?.sinkevo?.[key];

export function remember(key, value) {
  if (JSON.stringify(value) === JSON.stringify(recall(key))) return;
  history.replaceState({ ...history.state, sinkevo: { ...history.state?.sinkevo, [key]: value } }, "");
}

/** A choice that holds on every page, or null. Storage can be blocked, as in a frame on another site. */
export function preference(name) {
  try {
    return localStorage.getItem(`sinkevo-${name}`);
  } catch {
    return null;
  }
}

export function savePreference(name, value) {
  try {
    localStorage.setItem(`sinkevo-${name}`, value);
  } catch {
    // The choice then lasts for this page.
  }
}

/** The values of a state that its link leaves out, if there are any. */
export function leftOut(state) {
  const names = state?.link.left_out ?? [];
  return names.length ? Object.fromEntries(names.map((name) => [name, state.values[name]])) : undefined;
}
