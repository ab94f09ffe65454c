// Every command of the page, gathered for the one list in which they are searched.

// Groups that are not named here come last.
const ORDER = ["Label", "Ethogram", "Move", "Events", "Tiers", "Checking", "View", "Sampler"];

const sources = [];
const place = ({ group }) => (ORDER.includes(group) ? ORDER.indexOf(group) : ORDER.length);

/**
 * List the menu items that `listItems` gives under `group`. An item may also have `keys`, as they
 * are shown. With `tab`, its commands act on that tab, which is opened for them.
 */
export const addCommands = (group, listItems, tab) => sources.push({ group, listItems, tab });

/** The commands as they stand now. A menu's heading becomes the `topic` of the items under it. */
export function allCommands() {
  const found = new Map();
  for (const { group, listItems, tab } of sources) {
    let topic = "";
    for (const item of listItems().filter(Boolean)) {
      if (typeof item === "string") topic = item;
      else if (!found.has(item.label)) found.set(item.label, { group, topic, tab, ...item });
    }
  }
  return [...found.values()].sort((a, b) => place(a) - place(b));
}

const plain = (text) => text.toLowerCase().replaceAll("our", "or"); // either spelling is found

/** The commands that hold every word of `query`: first by key, then by name, then by the rest. */
export function matching(commands, query) {
  const words = plain(query).split(/\s+/).filter(Boolean);
  if (!words.length) return commands;
  const holds = (...texts) => words.every((word) => plain(texts.join(" ")).includes(word));
  const rank = ({ label, keys = [], hint, group, topic }) =>
    [
      plain(keys.join(" ")) === words.join(" ").replace(/(?<=\w)\+/g, " "),
      plain(label).startsWith(words.join(" ")),
      holds(label),
      holds(label, hint, group, topic),
    ].indexOf(true);
  return commands.filter((command) => rank(command) >= 0).sort((a, b) => rank(a) - rank(b));
}

/** A command that turns something on or off. */
export const switchItem = (label, isOn, set) => ({
  label,
  hint: isOn ? "on" : "off",
  action: () => set(!isOn),
});
