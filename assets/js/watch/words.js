// @ts-check
// A frame in words: for the labels of the scene, and for those who cannot see it.

export const MOST_NAMED = 6; // Places.
const NEWS_S = 4; // Of play, for which news stays up.

/** @typedef {import("./film.js").Film} Film */

const SUPERSCRIPTS = /** @type {Record<string, string>} */ (Object.fromEntries([..."0123456789-"].map((sign, i) => [sign, "⁰¹²³⁴⁵⁶⁷⁸⁹⁻"[i]])));

/** @param {number} value */
export function figure(value) {
  if (value && (value >= 1e7 || value < 1e-3)) {
    const [mantissa, power] = value.toExponential(1).split("e");
    return `${mantissa === "1.0" ? "" : `${mantissa} × `}10${[...String(Number(power))].map((sign) => SUPERSCRIPTS[sign]).join("")}`;
  }
  return (value >= 100 ? Math.round(value) : Number(value.toPrecision(3))).toLocaleString("en", { maximumFractionDigits: 5 });
}

/** @param {Film} film @param {number} frame */
export const clockText = (film, frame) => `${film.clock[0].toUpperCase()}${film.clock.slice(1)} ${Math.floor(film.times[frame]).toLocaleString("en")}`;

/** What a kind is called. Among patches it is a state of a patch. @param {Film} film @param {number} kind */
export function kindName(film, kind) {
  const { name, species } = film.kinds[kind];
  return film.layout !== "patches" || !species.length ? name : species.length > 1 ? `with ${name} too` : `with ${name} alone`;
}

/** @param {Film} film @param {number} frame */
export function scaleText(film, frame) {
  const unit = film.unit(frame);
  const [mark, one, many] = film.layout === "patches" ? ["disc", "patch", "patches"] : ["mark", "animal", "animals"];
  if (!film.whole) return `one ${mark}: ${film.layout === "patches" ? "a share" : "a density"} of ${figure(unit)}`;
  return `one ${mark}: ${unit === 1 ? `one ${one}` : `${figure(unit)} ${many}`}`;
}

/** The latest intervention or extinction, while it is fresh. An extinction stays. @param {Film} film @param {number} frame */
export function newsText(film, frame) {
  const now = film.times[frame];
  const cue = film.cues.filter(({ time }) => time <= now).pop();
  return cue && (!cue.name || now < cue.time + NEWS_S * film.pace) ? cue.news : "";
}

/** @param {Film} film @param {number} frame */
export function spoken(film, frame) {
  const listed = (/** @type {(kind: number) => number} */ count) => film.kinds.map((_, kind) => `${figure(count(kind))} ${kindName(film, kind)}`).join(", ");
  const apart = film.layout === "habitats" && film.places.length <= MOST_NAMED;
  const counts = apart
    ? film.places.map(({ name }, place) => {
        const weather = film.badness(frame, place) ? `, ${film.badYear}` : "";
        return `${name}${weather}: ${film.isShut(frame, place) ? "closed" : listed((kind) => film.count(frame, kind, place))}`;
      })
    : [`${film.layout === "patches" ? "Patches: " : ""}${listed((kind) => film.total(frame, kind))}`];
  return `${[clockText(film, frame), newsText(film, frame), ...counts].filter(Boolean).join(". ")}.`;
}
