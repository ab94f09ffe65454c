// The Project and Export menus.

import { addCommands } from "../core/commands.js";
import { button } from "../core/dom.js";
import { download, fileInput, LABEL_FILES } from "../core/files.js";
import { count } from "../core/format.js";
import { askForText, extraItems, menuButton } from "../core/overlays.js";
import { send } from "../core/server.js";
import { state, watch } from "../core/store.js";
import { queuedStart } from "../core/turns.js";
import { raterItem } from "./identity.js";
import { checkedOnlyItems } from "./results.js";

const MAX_RECENT = 8;
const WHEN = new Intl.DateTimeFormat(undefined, { dateStyle: "medium", timeStyle: "short" });

const downloadProject = queuedStart(() => download("download_project"));

const inputs = {
  project: fileInput("Project file", "takes", { accept: ".mocapseg", multiple: false }),
  labels: fileInput("Label files", "labels", LABEL_FILES),
};

/** They go after the sidebar's, so that the page's first file input is the one for takes. */
export const projectInputs = Object.values(inputs);

function projectItems() {
  const { shared, canBrowse } = state.project;
  const disabled = !state.takes.length;
  return [
    { label: "New project", action: () => send("new_project") },
    { label: "Open a project file…", action: () => inputs.project.click() },
    canBrowse && { label: "Open by path…", hint: "takes, a folder or a project", action: askForPath },
    !shared && { label: "Save as…", disabled, action: saveAs },
    { label: "Download a copy", disabled, action: downloadProject },
    raterItem(),
    {
      label: "Import labels…",
      hint: "CSV, ELAN or BORIS",
      disabled,
      action: () => inputs.labels.click(),
    },
    ...extraItems("Project"),
  ];
}

addCommands("Project", () => (state.project ? projectItems() : []));

export function projectMenu() {
  const items = async () => [...projectItems(), ...(await recentItems())];
  return menuButton("Project", items, { symbol: "folder" });
}

async function recentItems() {
  const recent = ((await send("list_recent"))?.result ?? []).slice(0, MAX_RECENT);
  const items = recent.map(({ path, title, takes, modified }) => ({
    label: title,
    hint: `${count(takes, "take")} · ${WHEN.format(1000 * modified)}`,
    disabled: path === state.project.path,
    action: () => send("open_project", { path }),
  }));
  return items.length ? ["Recent projects", ...items] : [];
}

function askForPath() {
  askForText({
    title: "Open by path",
    label: "A take, a folder of takes or a project",
    hint: "On the computer that runs mocapseg. Takes are added to this project.",
    verb: "Open",
    accept: (path) => send("add_path", { path }),
  });
}

function saveAs() {
  askForText({
    title: "Save as",
    label: "File name",
    value: "labels.mocapseg",
    hint: "A name alone goes in the folder where mocapseg was started. Every later change is saved there.",
    verb: "Save",
    accept: (path) => send("save_as", { path }),
  });
}

/** Another way to keep work that cannot be saved where it is. */
export function rescueButton() {
  return state.project.shared
    ? button("Download a copy", downloadProject)
    : button("Save as…", saveAs);
}

const hasResults = () =>
  [state.behaviors, state.otherTiers, ...Object.values(state.marks)].some((list) => list.length);

const exportItems = () => [
  ...Object.entries(state.project?.exports ?? {}).map(([format, label]) => {
    return { label, action: queuedStart(() => download("export", { format })) };
  }),
  ...extraItems("Export"),
];

addCommands("Export", () => [
  ...exportItems().map((item) => item && { ...item, disabled: item.disabled || !hasResults() }),
  ...checkedOnlyItems(() => null),
]);

export function exportMenu() {
  const items = () => [...checkedOnlyItems(() => menu.click()), ...exportItems()];
  const menu = menuButton("Export", items, { symbol: "download" });
  watch(["behaviors", "otherTiers", "marks"], () => (menu.disabled = !hasResults()));
  return menu;
}
