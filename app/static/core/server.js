// The one line to Python: requests with replies, and topics that the server pushes.

import { notify } from "./notices.js";
import { state, update } from "./store.js";

const waiting = new Map();
let model;
let lastId = 0;

export function connect(panelModel) {
  model = panelModel;
  model.on("msg:custom", receive);
  model.document.on_event("connection_lost", () => {
    for (const { reject } of waiting.values()) reject(new Error("The server has gone."));
    waiting.clear();
    update({ connected: false, playing: false });
  });
  addEventListener("pagehide", () => send("leave"));
  addEventListener("pageshow", (event) => event.persisted && location.reload());
}

/** Resolves with the action's result, or rejects with the server's message. */
export function request(action, values = {}) {
  if (!state.connected) return Promise.reject(new Error("The server has gone. Reload the page."));
  return new Promise((resolve, reject) => {
    waiting.set(++lastId, { resolve, reject });
    model.send_msg({ id: lastId, action, values });
  });
}

/** A request whose failure is shown to the user. Resolves with whether it worked. */
export async function send(action, values) {
  try {
    await request(action, values);
    return true;
  } catch (error) {
    notify(error.message, "error");
    return false;
  }
}

function receive({ topics, notices, reply }) {
  if (topics) {
    const decode = ([name, value]) => [name, typeof value === "string" ? JSON.parse(value) : value];
    update(Object.fromEntries(Object.entries(topics).map(decode)));
  }
  for (const [text, level] of notices ?? []) notify(text, level);
  if (!waiting.has(reply?.id)) return;
  const { resolve, reject } = waiting.get(reply.id);
  waiting.delete(reply.id);
  if (reply.error) reject(new Error(reply.error));
  else resolve(reply.result);
}
