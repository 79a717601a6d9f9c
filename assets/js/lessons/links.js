// @ts-check
// Links to pictures, as lessons and answers keep them: from the site's root, with every value in full.

const LONGEST_VALUE = 1500; // As in engine/links.py.
const LONGEST_QUERY = 3000; // Servers refuse a request line of about 4,000 characters.

/** @param {string} path */
export function split(path) {
  const [, slug, query] = /^\/?([^?#]*)\??([^#]*)/.exec(path) ?? [];
  return { slug, query };
}

/** A query without its long values, and those values, as the server takes them. @param {string} whole @returns {[string, Record<string, string>]} */
export function lighten(whole) {
  const query = new URLSearchParams(whole);
  const long = [...query].filter(([, value]) => value.length > LONGEST_VALUE);
  if (!long.length) return [whole, {}];
  for (const [name] of long) query.delete(name);
  query.set("left_out", long.map(([name]) => name).join(" "));
  return [String(query), Object.fromEntries(long)];
}

/** The address that opens a picture. Settings too long for a query go in the fragment. @param {string} site @param {string} path */
export function addressOf(site, path) {
  const { slug, query } = split(path);
  if (query.length > LONGEST_QUERY) return `${site}${slug}#${new URLSearchParams({ picture: query })}`;
  return `${site}${slug}${query && "?"}${query}`;
}

/**
 * What an address from any sinkevo stands for: a picture's link, or else a lesson and the fragment that names its step.
 * @param {string} address
 */
export function pasted(address) {
  const [, slug, search, hash = ""] = /^(?:[^?#]*\/(?=[^/?#]))?([^/?#]*)\/*(?:\?([^#]*))?(#.*)?$/s.exec(address.trim()) ?? [];
  const named = new URLSearchParams(hash.slice(1));
  const query = named.get("picture") ?? (search ?? "").split("&").filter((pair) => !/^(embed|present|theme)=/.test(pair)).join("&");
  return { path: slug && `/${slug}${query && "?"}${query}`, lesson: query ? null : named.get("lesson"), hash };
}

/** @param {import("./text.js").Link} link */
export const joined = ({ slug, query }) => `/${slug}?${query}`;

/** A picture's link with `point` in place of its points; with none, if that is empty. @param {string} path @param {string} point */
export function pointing(path, point) {
  const { slug, query } = split(path);
  const kept = query.split("&").filter((pair) => pair && !pair.startsWith("point="));
  return `/${slug}?${[...kept, ...(point ? [`point=${point}`] : [])].join("&")}`;
}
