// Messages in the corner. Errors and warnings stay until they are dismissed.

import { h, iconButton } from "./dom.js";

const SHOWN_MS = 6000;

export const notices = h("div.notices");

export const clearNotices = () => notices.replaceChildren();

export function notify(text, level = "info") {
  [...notices.children].find((notice) => notice.textContent === text)?.remove();
  const notice = h(
    `div.notice.${level}`,
    { role: level === "error" ? "alert" : null },
    h("p", text),
    iconButton("close", "Dismiss", () => notice.remove()),
  );
  notices.append(notice);
  if (level === "info") setTimeout(() => notice.remove(), SHOWN_MS);
}
