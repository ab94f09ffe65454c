// Files to the server, in pieces that fit a websocket message, and files from it.

import { h } from "./dom.js";
import { clearNotices, notify } from "./notices.js";
import { request, send } from "./server.js";
import { state, update } from "./store.js";

const PIECE_BYTES = 3e6;
const FILES_AT_ONCE = 4;

export const LABEL_FILES = { accept: ".csv,.tsv,.txt,.eaf,.boris,.c3d,.zip" };
export const VIDEO_FILES = { accept: "video/*,.mkv,.mov,.avi", multiple: false };

let drops = 0;
let queue = Promise.resolve();

/** A hidden file input, to be clicked. `purpose` is as in app/session/drops.py. */
export function fileInput(label, purpose, attributes = {}) {
  const onchange = () => {
    const files = [...input.files].map((file) => ({
      file,
      name: file.webkitRelativePath || file.name,
    }));
    input.value = "";
    upload(input.webkitdirectory ? files.filter(isWanted) : files, purpose);
  };
  const fixed = { type: "file", multiple: true, hidden: true, "aria-label": label, onchange };
  const input = h("input", { ...fixed, ...attributes });
  return input;
}

/** Let the user pick files at once. */
export const chooseFiles = (purpose, attributes) => fileInput("Files", purpose, attributes).click();

/** Take files and folders that are dropped anywhere on `element`. */
export function acceptDrops(element) {
  const hasFiles = (event) => event.dataTransfer.types.includes("Files");
  element.addEventListener("dragover", (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    element.classList.add("dropping");
  });
  element.addEventListener("dragleave", (event) => {
    if (!event.relatedTarget) element.classList.remove("dropping");
  });
  element.addEventListener("drop", async (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    element.classList.remove("dropping");
    const items = [...event.dataTransfer.items].filter((item) => item.kind === "file");
    const found = items.map((item) => {
      const [entry, file] = [item.webkitGetAsEntry(), item.getAsFile()];
      return entry?.isDirectory ? filesBelow(entry) : [{ file, name: file.name }];
    });
    upload((await Promise.all(found)).flat(), "takes");
  });
}

/** In a folder, what is hidden or is of no known kind is passed over in silence. */
const isWanted = ({ name }) =>
  state.suffixes.some((suffix) => name.toLowerCase().endsWith(suffix)) &&
  !/(^|\/)(\.|~\$|__MACOSX)/.test(name);

async function filesBelow(folder) {
  const [reader, found] = [folder.createReader(), []];
  const more = () => new Promise((resolve) => reader.readEntries(resolve, () => resolve([])));
  for (let entries = await more(); entries.length; entries = await more()) {
    for (const entry of entries) {
      const name = entry.fullPath.slice(1);
      if (entry.isDirectory) found.push(...(await filesBelow(entry)));
      else if (isWanted({ name }))
        found.push({ name, file: await new Promise((got) => entry.file(got)) });
    }
  }
  return found;
}

function upload(files, purpose) {
  const take = state.takes[state.take]?.name ?? null; // a long upload must not follow the playhead
  queue = queue.then(() => sendFiles(files, purpose, take));
}

async function sendFiles(files, purpose, take) {
  clearNotices();
  if (!files.length) return notify("That folder holds no file that mocapseg can read.", "error");
  const [drop, names, left] = [++drops, [], [...files]];
  const total = files.reduce((sum, { file }) => sum + file.size, 0);
  let sent = 0;
  const progress = (bytes) => update({ upload: { share: (sent += bytes) / (total || 1) } });
  const sendSome = async () => {
    for (let next = left.shift(); next; next = left.shift()) {
      try {
        await sendFile(drop, next, progress);
        names.push(next.name);
      } catch (error) {
        notify(error.message, "error");
      }
    }
  };
  progress(0);
  await Promise.all(Array.from({ length: FILES_AT_ONCE }, sendSome));
  names.sort((a, b) => a.localeCompare(b, "en", { numeric: true }));
  if (names.length) await send("add_dropped", { drop, names, purpose, take });
  update({ upload: null });
}

async function sendFile(drop, { file, name }, progress) {
  const limit = state.project.uploadLimit;
  if (file.size > limit) throw new Error(`${name}: it is over the limit of ${limit / 1e6} MB.`);
  for (let offset = 0; offset === 0 || offset < file.size; offset += PIECE_BYTES) {
    const piece = file.slice(offset, offset + PIECE_BYTES);
    await request("upload", { drop, name, offset, data: await inBase64(piece, name) });
    progress(piece.size);
  }
}

function inBase64(blob, name) {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(reader.result.split(",")[1] ?? "");
    reader.onerror = () => reject(new Error(`${name}: the browser cannot read it; drop it again.`));
    reader.readAsDataURL(blob);
  });
}

export async function download(action, values) {
  const answer = await send(action, values);
  if (!answer) return;
  const href = URL.createObjectURL(new Blob([answer.result.content]));
  h("a", { href, download: answer.result.name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
