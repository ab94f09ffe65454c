// Line icons on a 16-unit grid, inline so that the page needs no icon font.

const FILLED = {
  play: "M4.5 2.8v10.4L13 8z",
  pause: "M4.2 3h2.2v10H4.2zM9.6 3h2.2v10H9.6z",
  step: "M3.5 3.5v9L10 8zM12.3 3.5v9",
  stop: "M4 4h8v8H4z",
};

const OUTLINED = {
  undo: "M5.5 3 2.5 6l3 3M2.5 6h7a3.5 3.5 0 0 1 0 7H7",
  redo: "M10.5 3l3 3-3 3M13.5 6h-7a3.5 3.5 0 0 0 0 7H9",
  download: "M8 2.5v8M4.8 7.5 8 10.7l3.2-3.2M3 13.5h10",
  upload: "M8 11V3M4.8 6 8 2.8 11.2 6M3 13.5h10",
  folder: "M2 4h4l1.5 1.7H14V13H2z",
  close: "M4 4l8 8M12 4l-8 8",
  check: "M3 8.5 6.5 12 13 4.5",
  plus: "M8 3.5v9M3.5 8h9",
  minus: "M3.5 8h9",
  tag: "M2.5 2.5h5l6 6-5 5-6-6zM5.5 5.5v.1",
  ignore: "M8 2.5a5.5 5.5 0 1 0 0 11 5.5 5.5 0 0 0 0-11M4.2 11.8l7.6-7.6",
  loop: "M3 8V7a2.5 2.5 0 0 1 2.5-2.5H13l-2-2M13 8v1a2.5 2.5 0 0 1-2.5 2.5H3l2 2",
  left: "M10 3.5 5.5 8l4.5 4.5",
  right: "M6 3.5 10.5 8 6 12.5",
  more: "M3.5 8v.1M8 8v.1M12.5 8v.1",
  pencil: "M3 13l.6-2.8 7.2-7.2L13 5.2l-7.2 7.2zM9.3 4.5l2.2 2.2",
  enlarge: "M9.5 2.5h4v4M13.5 2.5 9 7M6.5 13.5h-4v-4M2.5 13.5 7 9",
  shrink: "M13 7H9V3M9 7l4.5-4.5M3 9h4v4M7 9l-4.5 4.5",
  sidebar: "M2.5 3h11v10h-11zM6.3 3v10",
  search: "M7 2.5a4.5 4.5 0 1 0 0 9 4.5 4.5 0 0 0 0-9M10.3 10.3l3.2 3.2",
  video: "M2 4.5h8.5v7H2zM10.5 7 14 5v6l-3.5-2",
  flag: "M4 14V2.5h8.5L10.5 5.5l2 3H4",
  comment: "M2.5 3h11v7.5H7.5L4.5 13.5v-3h-2z",
  layers: "M8 2.5 14 6 8 9.5 2 6zM2 9.5 8 13l6-3.5",
  trash: "M3 4.5h10M6.5 4.5v-2h3v2M4.3 4.5l.6 9h6.2l.6-9",
};

/** `name` is one of the above, or the data of an outlined path. */
export function icon(name) {
  const create = (tag) => document.createElementNS("http://www.w3.org/2000/svg", tag);
  const [svg, path] = [create("svg"), create("path")];
  svg.setAttribute("viewBox", "0 0 16 16");
  svg.setAttribute("aria-hidden", "true");
  svg.classList.add("icon");
  if (name === "more") svg.classList.add("icon-more");
  if (name in FILLED) svg.classList.add("filled");
  path.setAttribute("d", FILLED[name] ?? OUTLINED[name] ?? name);
  svg.append(path);
  return svg;
}
