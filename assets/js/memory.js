// What a link cannot hold is kept in this tab's history entry, and so outlives a reload.

export const recall = (key) => history.state?.sinkevo?.[key];

export function remember(key, value) {
  if (JSON.stringify(value) === JSON.stringify(recall(key))) return;
  history.replaceState({ ...history.state, sinkevo: { ...history.state?.sinkevo, [key]: value } }, "");
}

/** The values of a state that its link leaves out, if there are any. */
export function leftOut(state) {
  const names = state?.link.left_out ?? [];
  return names.length ? Object.fromEntries(names.map((name) => [name, state.values[name]])) : undefined;
}
