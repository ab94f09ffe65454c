// Messages in the corner. Errors and warnings stay until they are dismissed.

import { button, h, iconButton } from "./dom.js";

const SHOWN_MS = 6000;

export const notices = h("div.notices");

export const clearNotices = () => notices.replaceChildren();

/** An `offer`, {label, action}, gets a button, and its notice stays too. */
export function notify(text, level = "info", offer = null) {
  const accept = () => {
    notice.remove();
    offer.action();
  };
  [...notices.children].find((notice) => notice.firstChild.textContent === text)?.remove();
  const notice = h(
    `div.notice.${level}`,
    { role: level === "error" ? "alert" : null },
    h("p", text),
    offer && button(offer.label, accept),
    iconButton("close", "Dismiss", () => notice.remove()),
  );
  notices.append(notice);
  if (level === "info" && !offer) setTimeout(() => notice.remove(), SHOWN_MS);
}
