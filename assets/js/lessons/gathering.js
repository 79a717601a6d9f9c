// @ts-check
// The files in what a course site hands over: loose ones, folders and zips. As in lessons/gathering.py.

const MOST_BYTES = 40 * 2 ** 20; // Of one hand-in.
const MOST_FILES = 2000; // In one zip, with any zips inside it.
const MOST_UNPACKED = 10 ** 9;
const [END, END_64, ENTRY] = [0x06054b50, 0x06064b50, 0x02014b50]; // The signatures of a zip's records.

/** @typedef {{path: string, file: Blob}} Given A file, with the folders that it was in. */
/** @typedef {{name: string, locked: boolean, method: number, size: number, packed: number, at: number}} Entry */

const isZip = (/** @type {string} */ name) => /\.zip$/i.test(name);
const isClutter = (/** @type {string} */ name) => /(^|\/)(\.|__MACOSX)/.test(name);
const byName = (/** @type {string} */ a, /** @type {string} */ b) => Number(a > b) - Number(a < b);
const reason = (/** @type {unknown} */ error) => /** @type {Error} */ (error).message;

/** @param {File[]} files @returns {Given[]} */
export const picked = (files) => files.map((file) => ({ path: file.webkitRelativePath || file.name, file }));

/** What was dropped, with its folders opened. Call it before the event is over. @param {DataTransfer} transfer @returns {Promise<Given[]>} */
export async function dropped({ items, files }) {
  const entries = [...items].flatMap((item) => item.webkitGetAsEntry() ?? []);
  return entries.some(({ isDirectory }) => isDirectory) ? (await Promise.all(entries.map(walk))).flat() : picked([...files]);
}

/** @param {any} entry @returns {Promise<Given[]>} */
async function walk(entry) {
  if (!entry.isDirectory) return [{ path: entry.fullPath.slice(1), file: await new Promise((take) => entry.file(take, () => take(new Blob()))) }];
  const reader = entry.createReader();
  const found = [];
  for (let batch; (batch = await new Promise((take, fail) => reader.readEntries(take, fail))).length; ) found.push(...batch);
  return (await Promise.all(found.map(walk))).flat();
}

/**
 * Each file's name and text. Course sites name them all alike, so a name holds its folders.
 * @param {Given[]} given @param {(note: string) => void} say @returns {AsyncGenerator<[string, string]>}
 */
export async function* gather(given, say) {
  const alone = new Set(given.map(({ path }) => path.split("/")[0])).size === 1;
  for (const { path, file } of [...given].sort((a, b) => byName(a.path, b.path))) {
    const within = path.split("/").slice(1).join("/");
    const name = alone ? within : path;
    if (isClutter(within)) continue;
    try {
      if (isZip(path)) yield* unzip(file, name && `${name}/`, { files: 0, bytes: 0 }, say);
      else yield [name || path, file.size > MOST_BYTES ? "" : await file.text().catch(() => Promise.reject(new Error("cannot be read.")))];
    } catch (error) {
      say(`${path} ${reason(error)}`);
    }
  }
}

/**
 * One zip, and the zips in which students have wrapped their files.
 * @param {Blob} zip @param {string} prefix @param {{files: number, bytes: number}} used @param {(note: string) => void} say @returns {AsyncGenerator<[string, string]>}
 */
async function* unzip(zip, prefix, used, say) {
  const outermost = used.files === 0;
  const listed = await directory(zip).catch(() => Promise.reject(new Error("is a damaged zip. Download it again.")));
  const entries = listed.filter(({ name }) => !name.endsWith("/") && !isClutter(name)).sort((a, b) => byName(a.name, b.name));
  const [files, bytes] = [used.files + entries.length, entries.reduce((sum, { size }) => sum + (size > MOST_BYTES ? 0 : size), used.bytes)];
  if (files > MOST_FILES || bytes > MOST_UNPACKED) {
    throw new Error(`was not opened: a zip may hold ${MOST_FILES.toLocaleString("en")} files, and ${MOST_UNPACKED / 10 ** 9} GB once unpacked. Unpack it, and give its folder.`);
  }
  Object.assign(used, { files, bytes });
  for (const entry of entries) {
    try {
      if (entry.size > MOST_BYTES) throw new Error(`is too large: a hand-in may take ${MOST_BYTES / 2 ** 20} MB.`);
      const file = await unpack(zip, entry).catch(() => Promise.reject(new Error("cannot be unpacked here. Unpack the zip yourself, and give its folder.")));
      if (isZip(entry.name) && outermost) yield* unzip(file, `${prefix}${entry.name}/`, used, say);
      else yield [prefix + entry.name, await file.text()];
    } catch (error) {
      say(`${prefix}${entry.name} ${reason(error)}`);
    }
  }
}

/** @param {Blob} zip @param {number} start @param {number} [end] */
const view = async (zip, start, end) => new DataView(await zip.slice(start, end).arrayBuffer());

/** The central directory, as in PKWARE's APPNOTE. Sites that stream a download use its 64-bit fields. @param {Blob} zip */
async function directory(zip) {
  const tail = await view(zip, Math.max(0, zip.size - 66_000));
  let end = tail.byteLength - 22;
  while (tail.getUint32(end, true) !== END) end -= 1; // Throws if there is none.
  const wide = end >= 76 && tail.getUint32(end - 76, true) === END_64;
  const [length, start] = wide ? [36, 28].map((back) => Number(tail.getBigUint64(end - back, true))) : [12, 16].map((on) => tail.getUint32(end + on, true));
  const list = await view(zip, start, start + Math.min(length, MOST_BYTES));
  /** @type {Entry[]} */
  const entries = [];
  for (let at = 0; at < length; ) {
    if (list.getUint32(at, true) !== ENTRY) throw new Error();
    const [flags, method, nameLength, extraLength, commentLength] = [8, 10, 28, 30, 32].map((on) => list.getUint16(at + on, true));
    let extra = at + 46 + nameLength;
    const last = extra + extraLength;
    while (extra < last && list.getUint16(extra, true) !== 1) extra += 4 + list.getUint16(extra + 2, true);
    let taken = 0;
    const field = (/** @type {number} */ narrow) => (narrow === 0xffffffff ? Number(list.getBigUint64(extra + 4 + 8 * taken++, true)) : narrow);
    const [size, packed, offset] = [24, 20, 42].map((on) => field(list.getUint32(at + on, true)));
    const name = new TextDecoder().decode(list.buffer.slice(at + 46, at + 46 + nameLength)).replaceAll("\\", "/");
    entries.push({ name, locked: Boolean(flags & 1), method, size, packed, at: offset });
    at = last + commentLength;
  }
  return entries;
}

/** No more than the entry's stated size is ever unpacked. @param {Blob} zip @param {Entry} entry */
async function unpack(zip, { locked, method, size, packed, at }) {
  if (locked || ![0, 8].includes(method)) throw new Error();
  const header = await view(zip, at, at + 30);
  const start = at + 30 + header.getUint16(26, true) + header.getUint16(28, true);
  if (!method) return zip.slice(start, start + size);
  const reader = zip.slice(start, start + packed).stream().pipeThrough(new DecompressionStream("deflate-raw")).getReader();
  const parts = [];
  for (let read, length = 0; !(read = await reader.read()).done; parts.push(read.value)) {
    length += read.value.length;
    if (length > size) throw (await reader.cancel(), new Error());
  }
  return new Blob(parts);
}
